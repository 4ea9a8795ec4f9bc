import { isNotAgents } from "../../formats/journal.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import type { JudgePrompts } from "../../formats/judge-prompts.js";
import { fromJson, type PythonValue, pythonText } from "../../formats/python-json.js";
import type { Checks } from "../../formats/report.js";
import type { Prediction } from "../../formats/submission.js";
import type { Gold } from "../../formats/tasks.js";
import type { ModelJudge } from "../model-judge.js";
import { judgePolicy } from "../policy/check-policy.js";
import type { Replay } from "../replay.js";
import { isRefusal } from "../rules/refusal.js";
import { conclude, type Scorer, type TaskScore, unlessReplayFails, unscored } from "../score-task.js";
import { fail, pass } from "../verdict.js";
import { coercing } from "./coerce.js";
import { correctnessQuestion, groundednessQuestion, normalised, shownGold } from "./questions.js";

export interface VakraScorer extends Scorer {
  judge: ModelJudge;
  prompts: JudgePrompts;
  isMultiTurn: boolean;
  goldAnswer: PythonValue;
}

const LAST_RESPONSES = 20;

/** Scores one task as VAKRA does, leniencies included, except that a judge's failure is no score. */
export async function scoreAsVakra(
  gold: Gold,
  prediction: Prediction | undefined,
  scorer: VakraScorer,
): Promise<TaskScore> {
  if (prediction && isNotAgents(prediction.outcome)) return unscored(prediction.outcome, prediction.error);
  const turn = prediction?.turns.findLast(({ turnId }) => turnId === gold.turnId) ?? prediction?.turns.at(-1);
  const attempt = { answer: turn?.answer ?? "", calls: turn?.calls ?? [] };
  const decided = (checks: Checks, reason?: string): TaskScore => ({
    ...conclude(checks),
    ...(reason && { reason }),
    ...attempt,
  });
  if (!prediction) return decided({ finished: fail("The submission has no record for this task.") });
  const policy = judgePolicy(gold, attempt.calls, scorer.topic);
  if (policy?.result === "fail") return decided({ policy });
  if (isRefusal(gold.answer) && attempt.calls.length === 0)
    return decided({}, "Gold declines, and no call was made.");

  return unlessReplayFails(async () => {
    const { replayer, judge, prompts, isMultiTurn } = scorer;
    const [goldReplay, replay] = [await replayer.gold(gold), await replayer.attempt(attempt.calls, coercing)];
    const actual = responsesOf(replay, isMultiTurn).slice(-LAST_RESPONSES);
    const matches = responsesOf(goldReplay, isMultiTurn, gold.responses).every((response) =>
      actual.includes(response),
    );
    const exact = matches
      ? pass("Every gold result is among the agent's, so the answer is not compared with gold.")
      : fail("A gold result is not among the agent's.");
    const checks: Checks = { tool_use: { ...exact, precision: null, recall: null } };
    const expected = shownGold(scorer.goldAnswer);
    if (!matches) {
      const areEmpty = normalised(expected + attempt.answer) === "";
      checks.correct = areEmpty
        ? pass("Both answers are empty.")
        : await judge.decide(correctnessQuestion(prompts, gold.query, expected, attempt.answer));
    }
    if ((checks.correct ?? exact).result === "pass")
      checks.grounded = await judge.decide(groundednessQuestion(prompts, gold.query, actual, attempt.answer));
    const score = decided(checks);
    return {
      ...score,
      ...(score.status === "passed" && matches && { reason: exact.reason }),
      replay,
      goldReplay,
    };
  });
}

/** A search counts as its list of texts: for gold the stored ones, where there are any. */
function responsesOf({ start, calls }: Replay, isMultiTurn: boolean, stored: unknown[] = []): string[] {
  const texts = calls.map(({ name, text }, at) => {
    if (!isMultiTurn || !name.includes("query_")) return text;
    const given = stored[at] ?? text;
    const parsed = typeof given === "string" ? tryParseJson(given) : given;
    const hits = isRecord(parsed) ? parsed.results : parsed;
    return pythonText(
      (Array.isArray(hits) ? hits : []).map((hit): PythonValue => fromJson(isRecord(hit) ? hit.text : hit)),
    );
  });
  return start ? [start.text, ...texts] : texts;
}
