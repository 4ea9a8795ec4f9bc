import { checkQuestion } from "../../../evaluator/judge-questions.js";
import type { ModelJudge } from "../../../evaluator/model-judge.js";
import { judgeCorrectness } from "../../../evaluator/rules/correctness.js";
import type { Case } from "../../../evaluator/rules/reading/case.js";
import { Evidence } from "../../../evaluator/rules/reading/evidence.js";
import { readAnswer } from "../../../evaluator/rules/reading/reading.js";
import { toGoldTable } from "../../../evaluator/rules/reading/values.js";
import { isRefusal, judgeRefusal } from "../../../evaluator/rules/refusal.js";
import { judgeStated } from "../../../evaluator/rules/stated/stated.js";
import type { Verdict } from "../../../evaluator/verdict.js";
import type { RecordedCall, TaskEntry } from "../../../formats/journal.js";
import { readStatedAnswer } from "../../../formats/stated-answer.js";
import type { Task } from "../../../formats/task.js";
import { excerpt } from "../../../formats/tools.js";
import { tryParseJson } from "../../../util/json.js";
import { MAX_JUDGED_CHARACTERS } from "./check-rubric.js";
import { shown } from "./shown.js";

type Attempt = Pick<TaskEntry, "answer" | "calls">;

interface Ruled {
  verdict: Verdict;
  /** A review may change only a verdict about prose. */
  isProse: boolean;
}

/** By rule first, and then by the model judge, if there is one, for what the rules leave undecided. */
export async function checkAnswer(
  expected: unknown,
  task: Task,
  attempt: Attempt,
  judge?: ModelJudge,
): Promise<Verdict> {
  const { verdict, isProse } = applyRules(expected, task, attempt);
  const given = readStatedAnswer(attempt.answer)?.value ?? attempt.answer;
  const comparison = `Expected ${shown(expected)}, and got ${shown(given)}.`;
  const question = (): ReturnType<typeof checkQuestion> =>
    checkQuestion("correct", {
      question: task.query,
      answer: excerpt(attempt.answer, MAX_JUDGED_CHARACTERS),
      gold: excerpt(JSON.stringify(expected), MAX_JUDGED_CHARACTERS),
    });
  const settled = judge ? await judge.settle(verdict, question, isProse) : verdict;
  return settled.result === "pass" ? settled : { ...settled, reason: `${comparison} ${settled.reason}` };
}

function applyRules(expected: unknown, task: Task, { answer, calls }: Attempt): Ruled {
  const input: Omit<Case, "answer"> = {
    question: task.query,
    earlierQuestions: task.additionalInstructions,
    gold: toGoldTable(expected),
    evidence: evidenceOf(calls),
  };
  const isDeclining = isRefusal(expected);
  const stated = readStatedAnswer(answer);
  if (!stated) {
    const reading = readAnswer({ ...input, answer });
    return { verdict: isDeclining ? judgeRefusal(reading) : judgeCorrectness(reading), isProse: true };
  }
  const { verdict, isProse } = judgeStated(stated.value, input, isDeclining);
  // Prose beside a right value can still spoil it, but prose cannot mend a wrong one.
  return { verdict, isProse: isProse || (stated.prose.trim() !== "" && verdict.result === "pass") };
}

function evidenceOf(calls: RecordedCall[]): Evidence {
  const observations = calls.flatMap(({ name, arguments: args, result }) =>
    result && !result.is_error ? { name, arguments: args, data: tryParseJson(result.text) ?? result.text } : [],
  );
  return new Evidence(observations);
}
