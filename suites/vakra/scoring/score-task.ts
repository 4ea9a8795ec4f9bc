import type { ModelJudge } from "../../../evaluator/model-judge.js";
import { type GoldTable, toGoldTable } from "../../../evaluator/rules/reading/values.js";
import { isRefusal } from "../../../evaluator/rules/refusal.js";
import { fail, pass, type Verdict } from "../../../evaluator/verdict.js";
import { isNotAgents } from "../../../formats/journal.js";
import type { Checks, Status, UnscoredCause } from "../../../formats/report.js";
import type { ToolCall } from "../../../formats/tools.js";
import type { Prediction } from "../../../formats/vakra/submission.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { isHarnessFault } from "../../../util/errors.js";
import { redact } from "../../../util/secrets.js";
import { judgePolicy } from "./check-policy.js";
import { judgeAnswer } from "./judge-answer.js";
import type { Replay, Replayer } from "./replay.js";

export interface TaskScore {
  status: Status;
  /** Why an unscored task has no score. */
  cause?: UnscoredCause;
  reason: string;
  checks: Checks;
  answer: string;
  calls: ToolCall[];
  /** Absent where scoring ended before the calls were played. */
  replay?: Replay;
  goldReplay?: Replay;
}

export interface Scorer {
  replayer: Replayer;
  judge?: ModelJudge;
  /** The domain's topic, for policies that name one. */
  topic?: string;
}

const GATES = ["finished", "policy", "correct", "grounded"] as const;

export function unscored(cause: UnscoredCause, reason: string): TaskScore {
  return { status: "unscored", cause, reason, checks: {}, answer: "", calls: [] };
}

/** A tool server that fails during replay leaves the task unscored. */
export async function unlessReplayFails(score: () => Promise<TaskScore>): Promise<TaskScore> {
  try {
    return await score();
  } catch (error) {
    if (isHarnessFault(error)) return unscored("harness_fault", `Replay failed. ${redact(error.message)}`);
    throw error;
  }
}

/** Scores one task strictly. Undefined stands for a prediction that the submission lacks. */
export async function scoreTask(
  gold: Gold,
  prediction: Prediction | undefined,
  scorer: Scorer,
): Promise<TaskScore> {
  if (prediction && isNotAgents(prediction.outcome)) return unscored(prediction.outcome, prediction.error);
  const turn = prediction?.turns.findLast(({ turnId }) => turnId === gold.turnId);
  const attempt = { answer: turn?.answer ?? "", calls: turn?.calls ?? [] };
  const score = await unlessReplayFails(async () => {
    const declining = isRefusal(gold.answer);
    const table = toGoldTable(declining ? [] : gold.answer);
    const goldReplay = declining ? { calls: [] } : await scorer.replayer.gold(gold);
    const flaw = declining ? undefined : goldFlaw(table, goldReplay);
    if (flaw) return { ...unscored("invalid_task", flaw.detail), goldReplay };

    const finished = judgeFinished(gold, prediction, turn?.answer);
    const policy = judgePolicy(gold, attempt.calls, scorer.topic);
    const replay = await scorer.replayer.attempt(attempt.calls);
    // A task that has already failed is not worth a model's verdict.
    const judge = policy?.result === "fail" ? undefined : scorer.judge;
    const checks =
      finished.result === "pass"
        ? await judgeAnswer({ gold, table, goldReplay, answer: attempt.answer, replay }, judge)
        : {};
    return { ...conclude({ finished, policy, ...checks }), ...attempt, replay, goldReplay };
  });
  return { ...score, ...attempt };
}

/** Gold that fails or is empty would match anything, so such a task is not scored at all. */
export function goldFlaw(
  table: GoldTable,
  { calls }: Replay,
): { kind: "gold_fails" | "gold_empty"; detail: string } | undefined {
  const failed = calls.find(({ observation }) => !observation);
  if (failed)
    return { kind: "gold_fails", detail: `The gold call ${failed.name} fails: ${failed.text.slice(0, 200)}` };
  if (table.values.length === 0) return { kind: "gold_empty", detail: "The gold answer is empty." };
  const last = calls.at(-1);
  const holdsValue = (data: unknown): boolean =>
    typeof data === "object" ? Object.values(data ?? {}).some(holdsValue) : String(data).trim() !== "";
  return last && !holdsValue(last.observation?.data)
    ? { kind: "gold_empty", detail: `The gold call ${last.name} returns nothing.` }
    : undefined;
}

function judgeFinished(gold: Gold, prediction: Prediction | undefined, answer: string | undefined): Verdict {
  if (!prediction) return fail("The submission has no record for this task.");
  if (prediction.outcome !== "answered") return fail(prediction.error || "The agent ended with an error.");
  if (answer === undefined) return fail(`The record has no turn ${gold.turnId}, which is the one scored.`);
  return answer.trim() === "" ? fail("The answer is empty.") : pass("The agent answered within its limits.");
}

/** The first check that fails decides; failing that, the first that is undecided. */
export function conclude(checks: Checks): Pick<TaskScore, "status" | "cause" | "reason" | "checks"> {
  const gates = GATES.flatMap((name) => checks[name] ?? []);
  const failed = gates.find(({ result }) => result === "fail");
  if (failed) return { status: "failed", reason: failed.reason, checks };
  const open = gates.find(({ result }) => result === "undecided");
  if (!open) return { status: "passed", reason: "Every check passed.", checks };
  return {
    status: "unscored",
    cause: open === checks.policy ? "unknown_policy" : "undecided",
    reason: open.reason,
    checks,
  };
}
