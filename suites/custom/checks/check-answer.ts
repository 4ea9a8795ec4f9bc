import { checkQuestion } from "../../../evaluator/judge-questions.js";
import type { ModelJudge } from "../../../evaluator/model-judge.js";
import { judgeCorrectness } from "../../../evaluator/rules/correctness.js";
import type { Case } from "../../../evaluator/rules/reading/case.js";
import { Evidence } from "../../../evaluator/rules/reading/evidence.js";
import { readAnswer } from "../../../evaluator/rules/reading/reading.js";
import { toGoldTable } from "../../../evaluator/rules/reading/values.js";
import { isRefusal, judgeRefusal } from "../../../evaluator/rules/refusal.js";
import { judgeStated } from "../../../evaluator/rules/stated/stated.js";
import { fail, pass, undecided, type Verdict } from "../../../evaluator/verdict.js";
import type { RecordedCall, TaskEntry } from "../../../formats/journal.js";
import { readStatedAnswer } from "../../../formats/stated-answer.js";
import { answerText, type Task } from "../../../formats/task.js";
import { excerpt } from "../../../formats/tools.js";
import { tryParseJson } from "../../../util/json.js";
import { MAX_JUDGED_CHARACTERS } from "./check-rubric.js";
import { equals } from "./match.js";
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
  // The rules look for each expected word or number, so with none they would pass any text.
  if (!/[\p{L}\p{N}]/u.test(answerText(expected))) return judgeWordless(expected, stated?.value);
  if (!stated) {
    const reading = readAnswer({ ...input, answer });
    return { verdict: isDeclining ? judgeRefusal(reading) : judgeCorrectness(reading), isProse: true };
  }
  const { verdict, isProse } = judgeStated(stated.value, input, isDeclining);
  // Prose beside a right value can still spoil it, but prose cannot mend a wrong one.
  return { verdict, isProse: isProse || (stated.prose.trim() !== "" && verdict.result === "pass") };
}

/** For an empty list, or signs such as "✓". */
function judgeWordless(expected: unknown, stated: unknown): Ruled {
  if (equals(stated, expected))
    return { verdict: pass("The stated answer is the expected one."), isProse: false };
  if (stated === undefined || typeof stated === "string")
    return { verdict: undecided("Only a model judge can tell whether these words say so."), isProse: true };
  return { verdict: fail("The stated answer is another."), isProse: false };
}

function evidenceOf(calls: RecordedCall[]): Evidence {
  const observations = calls.flatMap(({ name, arguments: args, result }) =>
    result && !result.is_error ? { name, arguments: args, data: tryParseJson(result.text) ?? result.text } : [],
  );
  return new Evidence(observations);
}
