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
import { isRecord, tryParseJson } from "../../../util/json.js";
import { MAX_JUDGED_CHARACTERS } from "./check-rubric.js";
import { checkExactAnswer, hasSameSigns, plainAnswer } from "./exact-answer.js";
import { equals } from "./match.js";
import { shown } from "./shown.js";

type Attempt = Pick<TaskEntry, "answer" | "calls">;

interface Ruled {
  verdict: Verdict;
  /** A review may change only a verdict about prose. */
  isProse: boolean;
}

const OTHER_SIGNS: Ruled = {
  verdict: undecided("The words are the same, but in a name or a path other signs may mean another thing."),
  isProse: true,
};

const OTHER_DENIAL: Ruled = {
  verdict: undecided('The opening "No" may deny something else than what was asked.'),
  isProse: true,
};

/** By rule first, and then by the model judge, if there is one, for what the rules leave undecided. */
export async function checkAnswer(
  expected: unknown,
  task: Task,
  attempt: Attempt,
  judge?: ModelJudge,
): Promise<Verdict> {
  const given = readStatedAnswer(attempt.answer)?.value ?? attempt.answer.trim();
  const comparison = `Expected ${shown(plainAnswer(expected))}, and got ${shown(given)}.`;
  const explained = (found: Verdict): Verdict =>
    found.result === "pass" ? found : { ...found, reason: `${comparison} ${found.reason}` };
  if (isRecord(expected)) return explained(checkExactAnswer(plainAnswer(expected), attempt.answer));
  const ruled = applyRules(expected, task, attempt);
  const doubt = ruled.verdict.result === "pass" ? doubtAbout(given, expected) : undefined;
  const { verdict, isProse } = doubt ?? ruled;
  const question = (): ReturnType<typeof checkQuestion> =>
    checkQuestion("correct", {
      question: task.query,
      answer: excerpt(attempt.answer, MAX_JUDGED_CHARACTERS),
      gold: excerpt(JSON.stringify(expected), MAX_JUDGED_CHARACTERS),
    });
  return explained(judge ? await judge.settle(verdict, question, isProse) : verdict);
}

/** What the rules pass, but no check of grounding backs up here. "No such tool exists" is not the answer no. */
function doubtAbout(given: unknown, expected: unknown): Ruled | undefined {
  if (!hasSameSigns(given, expected)) return OTHER_SIGNS;
  const expectsNo = /^(no|false)$/i.test(String(expected));
  return expectsNo && /^\W*no +\p{L}/iu.test(String(given)) ? OTHER_DENIAL : undefined;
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
  const saysEmpty = equals(expected, []) && typeof stated === "string" && /^(none|nothing)\.?$/i.test(stated);
  if (saysEmpty || equals(stated, expected))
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
