import type { DomainSessions } from "../environment/mcp/sessions.js";
import { isHarnessFault } from "../formats/errors.js";
import type { Prediction } from "../formats/submission.js";
import { answerText, type Gold } from "../formats/tasks.js";
import { excerpt, type ToolCall } from "../formats/tools.js";
import type { ModelJudge } from "./model-judge.js";
import { judgePolicy } from "./policy/check-policy.js";
import { observationsOf, type Replay, type ReplayedCall, replay, replayGold } from "./replay.js";
import { judgeCorrectness, judgeRefusal } from "./rules/correctness.js";
import { Evidence } from "./rules/evidence.js";
import { judgeGrounding } from "./rules/grounding.js";
import { readAnswer } from "./rules/reading.js";
import { isRefusal } from "./rules/stance.js";
import { type GoldTable, toGoldTable } from "./rules/values.js";
import { judgeToolUse, type ToolUseVerdict } from "./tool-use.js";
import { fail, pass, type Verdict } from "./verdict.js";

export type UnscoredCause = "harness_fault" | "not_run" | "invalid_task" | "unknown_policy" | "undecided";

export interface Checks {
  finished?: Verdict;
  policy?: Verdict;
  tool_use?: ToolUseVerdict;
  correct?: Verdict;
  grounded?: Verdict;
}

export interface TaskScore {
  status: "passed" | "failed" | "unscored";
  /** Why an unscored task has no score. */
  cause?: UnscoredCause;
  reason: string;
  /** A check that was not reached is absent. */
  checks: Checks;
  answer: string;
  calls: ToolCall[];
}

export interface Scorer {
  sessions: DomainSessions;
  judge?: ModelJudge;
  /** The domain's topic, for policies that name one. */
  topic?: string;
}

const GATES = ["finished", "policy", "correct", "grounded"] as const;
/** The most text of one kind that a model judge is shown. */
const MAX_JUDGED_CHARACTERS = 40_000;

export function unscored(cause: UnscoredCause, reason: string): TaskScore {
  return { status: "unscored", cause, reason, checks: {}, answer: "", calls: [] };
}

/** Scores one task strictly. Undefined stands for a prediction that the submission lacks. */
export async function scoreTask(
  gold: Gold,
  prediction: Prediction | undefined,
  scorer: Scorer,
): Promise<TaskScore> {
  if (prediction?.outcome === "harness_fault") return unscored("harness_fault", prediction.error);
  const turn = prediction?.turns.findLast(({ turnId }) => turnId === gold.turnId);
  const attempt = { answer: turn?.answer ?? "", calls: turn?.calls ?? [] };
  try {
    const table = toGoldTable(isRefusal(gold.answer) ? [] : gold.answer);
    const goldReplay = isRefusal(gold.answer) ? { calls: [] } : await replayGold(scorer.sessions, gold);
    const flaw = isRefusal(gold.answer) ? undefined : goldFlaw(table, goldReplay.calls);
    if (flaw) return { ...unscored("invalid_task", flaw), ...attempt };

    const finished = judgeFinished(gold, prediction, turn?.answer);
    const policy = judgePolicy(gold, attempt.calls, scorer.topic);
    // A task that has already failed is not worth a model's verdict.
    const judge = policy?.result === "fail" ? undefined : scorer.judge;
    const checks =
      finished.result === "pass"
        ? await judgeAttempt(gold, table, goldReplay, attempt, { ...scorer, judge })
        : {};
    return { ...conclude({ finished, policy, ...checks }), ...attempt };
  } catch (error) {
    if (isHarnessFault(error))
      return { ...unscored("harness_fault", `Replay failed. ${error.message}`), ...attempt };
    throw error;
  }
}

/** Gold that fails or is empty would match anything, so such a task is not scored at all. */
function goldFlaw(table: GoldTable, calls: ReplayedCall[]): string | undefined {
  const failed = calls.find(({ isError }) => isError);
  if (failed) return `The gold call ${failed.name} fails: ${failed.text.slice(0, 200)}`;
  if (table.values.length === 0) return "The gold answer is empty.";
  const last = calls.at(-1);
  return last && new Evidence(observationsOf([last])).isEmpty
    ? `The gold call ${last.name} returns nothing.`
    : undefined;
}

function judgeFinished(gold: Gold, prediction: Prediction | undefined, answer: string | undefined): Verdict {
  if (!prediction) return fail("The submission has no record for this task.");
  if (prediction.outcome !== "answered") return fail(prediction.error || "The agent ended with an error.");
  if (answer === undefined) return fail(`The record has no turn ${gold.turnId}, which is the one scored.`);
  return answer.trim() === "" ? fail("The answer is empty.") : pass("The agent answered within its limits.");
}

async function judgeAttempt(
  gold: Gold,
  table: GoldTable,
  goldReplay: Replay,
  { answer, calls }: { answer: string; calls: ToolCall[] },
  { sessions, judge }: Scorer,
): Promise<Checks> {
  const replayed = await replay(sessions, gold.uuid, calls);
  const evidence = new Evidence(observationsOf([replayed.start, ...replayed.calls]));
  const tool_use = judgeToolUse(goldReplay, gold.passages, replayed.calls, evidence);
  const earlierQuestions = gold.history.map(({ query }) => query).join("\n");
  const reading = readAnswer({ question: gold.query, earlierQuestions, gold: table, answer, evidence });
  const declining = isRefusal(gold.answer);

  let correct = declining ? judgeRefusal(reading) : judgeCorrectness(reading);
  if (correct.result === "fail") return { tool_use, correct };
  const dialogue = new Evidence(
    gold.history.map((turn) => ({ name: "dialogue", arguments: {}, data: turn.answer })),
  );
  const hasGoldEvidence = goldReplay.calls.length > 0 && tool_use.result === "pass";
  let grounded = declining
    ? pass("A refusal states nothing.")
    : judgeGrounding(reading, { dialogue, hasGoldEvidence });
  if (!judge || grounded.result === "fail") return { tool_use, correct, grounded };

  const shown = (text: string): string => excerpt(text, MAX_JUDGED_CHARACTERS);
  const common = {
    dialogue: shown(gold.history.map((turn) => `Q: ${turn.query}\nA: ${answerText(turn.answer)}`).join("\n")),
    question: gold.query,
    answer: shown(answer),
  };
  if (correct.result === "undecided") {
    correct = await judge.judge("correct", { ...common, gold: shown(JSON.stringify(gold.answer)) });
  }
  if (grounded.result === "undecided" && correct.result !== "fail") {
    const observations = evidence.observations.map((observation) =>
      excerpt(JSON.stringify(observation), Math.floor(MAX_JUDGED_CHARACTERS / evidence.observations.length)),
    );
    grounded = await judge.judge("grounded", { ...common, tool_results: observations });
  }
  return { tool_use, correct, grounded };
}

function conclude(checks: Checks): Omit<TaskScore, "answer" | "calls"> {
  const gates = GATES.flatMap((name) => checks[name] ?? []);
  const failed = gates.find(({ result }) => result === "fail");
  if (failed) return { status: "failed", reason: failed.reason, checks };
  const open = gates.find(({ result }) => result === "undecided");
  if (open)
    return {
      status: "unscored",
      cause: open === checks.policy ? "unknown_policy" : "undecided",
      reason: open.reason,
      checks,
    };
  return { status: "passed", reason: "Every check passed.", checks };
}
