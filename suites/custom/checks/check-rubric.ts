import { MATERIAL_IS_DATA, parseVerdict } from "../../../evaluator/judge-questions.js";
import type { ModelJudge } from "../../../evaluator/model-judge.js";
import { undecided, type Verdict } from "../../../evaluator/verdict.js";
import type { TaskEntry } from "../../../formats/journal.js";
import type { Task } from "../../../formats/task.js";
import { excerpt } from "../../../formats/tools.js";

/** The most text of one kind that a model judge is shown. */
export const MAX_JUDGED_CHARACTERS = 40_000;

const REPLY_SCHEMA = {
  type: "object",
  properties: { reason: { type: "string" }, verdict: { type: "string", enum: ["pass", "fail"] } },
  required: ["reason", "verdict"],
  additionalProperties: false,
};

/** The rubric is the suite's, so it stands with the instructions. All that the agent wrote or read is data. */
const instructionsFor = (rubric: string): string =>
  `You grade an agent's work on "request" by the rubric below. "calls" are the tool calls that it really made, with
their results, and "answer" is what it told the user. Pass the work only if it meets every part of the rubric.
What the answer claims to have done counts only where the calls bear it out.

Rubric:
${rubric}

${MATERIAL_IS_DATA}
Reply with one JSON object and nothing else: {"reason": "<one sentence>", "verdict": "pass" or "fail"}`;

export async function checkRubric(
  rubric: string,
  task: Task,
  { answer, calls }: Pick<TaskEntry, "answer" | "calls">,
  judge?: ModelJudge,
): Promise<Verdict> {
  if (!judge) return undecided("A rubric needs a model judge. Choose one with --judge.");
  const share = Math.floor(MAX_JUDGED_CHARACTERS / (2 * calls.length));
  const material = {
    instructions: task.additionalInstructions || undefined,
    request: task.query,
    calls: calls.map(({ name, arguments: args, result }) => ({
      name,
      arguments: excerpt(JSON.stringify(args), share),
      [result?.is_error ? "error" : "result"]: result && excerpt(result.text, share),
    })),
    answer: excerpt(answer, MAX_JUDGED_CHARACTERS),
  };
  return judge.decide({
    check: "rubric",
    messages: [
      { role: "system", content: instructionsFor(rubric) },
      { role: "user", content: JSON.stringify(material, null, 1) },
    ],
    replySchema: REPLY_SCHEMA,
    read: parseVerdict,
  });
}
