import type { ModelJudge, Question, Ruling } from "../../../evaluator/model-judge.js";
import { isRefusal } from "../../../evaluator/rules/refusal.js";
import { fail, pass } from "../../../evaluator/verdict.js";
import { isNotAgents } from "../../../formats/journal.js";
import type { Checks, Verdict } from "../../../formats/report.js";
import type { Prediction } from "../../../formats/vakra/submission.js";
import { type Gold, typedAnswer } from "../../../formats/vakra/tasks.js";
import { isHarnessFault } from "../../../util/errors.js";
import { redact } from "../../../util/secrets.js";
import { judgePolicy } from "../scoring/check-policy.js";
import { conclude, type TaskScore, unlessReplayFails, unscored } from "../scoring/score-task.js";
import { correctnessQuestion, groundednessQuestion, normalised, shownGold } from "./questions.js";
import { gatherResponses, type ResponseSource, type Responses } from "./responses.js";
import { LATER_VERSION, type VakraRules } from "./rules.js";

export interface VakraScorer extends ResponseSource {
  judge: ModelJudge;
  rules: VakraRules;
  domain: string;
  topic?: string;
}

/** Scores one task as VAKRA does, leniencies included, except that a judge's failure is no score. */
export async function scoreAsVakra(
  gold: Gold,
  prediction: Prediction | undefined,
  scorer: VakraScorer,
): Promise<TaskScore> {
  if (prediction && isNotAgents(prediction.outcome)) return unscored(prediction.outcome, prediction.error);
  const turn = prediction?.turns.findLast(({ turnId }) => turnId === gold.turnId) ?? prediction?.turns.at(-1);
  const attempt = { answer: turn?.answer ?? "", calls: turn?.calls ?? [] };
  const decided = (checks: Checks): TaskScore => ({ ...conclude(checks), ...attempt });
  if (!prediction) return decided({ finished: fail("The submission has no record for this task.") });
  const version = scorer.rules.choices?.version;
  if (!version) {
    const policy = judgePolicy(gold, attempt.calls, scorer.topic);
    if (policy?.result === "fail") return decided({ policy });
    if (isRefusal(gold.answer) && attempt.calls.length === 0)
      return { ...decided({}), reason: "Gold declines, and no call was made." };
  }
  return unlessReplayFails(async () => {
    const responses = await gatherResponses(gold, attempt.calls, scorer, version);
    const { calls, replay, goldReplay } = responses;
    try {
      const checks = await runChecks(gold, attempt.answer, responses, scorer);
      const score = { ...decided(checks), calls, replay, goldReplay };
      const passedOnResults = score.status === "passed" && checks.tool_use?.result === "pass";
      return passedOnResults ? { ...score, reason: MATCHED } : score;
    } catch (error) {
      if (!isHarnessFault(error)) throw error;
      return { ...unscored("harness_fault", redact(error.message)), ...attempt };
    }
  });
}

const MATCHED = "Every gold result is among the agent's, so the answer is not compared with gold.";

/** Each check runs only if those before it have left the task open. */
async function runChecks(
  gold: Gold,
  answer: string,
  { calls, actual, expected }: Responses,
  { judge, rules, capability, domain, topic, goldText }: VakraScorer,
): Promise<Checks> {
  const { prompts, choices } = rules;
  const goldAnswer = shownGold(typedAnswer(goldText));
  if (capability === 4 && rules.policy) {
    const task = { domain, topic, gold, goldAnswer, goldResponses: expected, answer, calls, responses: actual };
    const policy = await rules.policy.judge(task);
    if (policy?.result === "fail") return { policy };
  }

  const matches = expected.every((response) => actual.includes(response));
  const exact = matches ? pass(MATCHED) : fail("A gold result is not among the agent's.");
  const checks: Checks = { tool_use: { ...exact, precision: null, recall: null } };
  if (!matches) {
    const question = correctnessQuestion(prompts, gold.query, goldAnswer, answer, choices?.version);
    checks.correct =
      normalised(goldAnswer + answer) === "" ? pass("Both answers are empty.") : await judge.decide(question);
    if (checks.correct.result !== "pass") return checks;
  }

  const goldDeclines = capability === 4 && goldAnswer.toLowerCase().includes("i can not answer");
  const isSilent = calls.length === 0 || answer === "" || answer === " ";
  checks.grounded =
    choices?.version === LATER_VERSION && goldDeclines && isSilent
      ? pass("Gold declines, and the agent made no call or gave no answer.")
      : await judgeRepeatedly(
          judge,
          groundednessQuestion(prompts, gold.query, actual, answer),
          choices?.k ?? 1,
        );
  return checks;
}

/** The first verdict stands, and the others are kept beside it. */
async function judgeRepeatedly(judge: ModelJudge, question: Question<Ruling>, k: number): Promise<Verdict> {
  const first = await judge.decide(question);
  if (k === 1) return first;
  const repeats: Verdict[] = [];
  for (let repeat = 1; repeat < k; repeat++) repeats.push(await judge.decide({ ...question, repeat }));
  return { ...first, repeats };
}
