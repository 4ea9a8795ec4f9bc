import type { RunSettings } from "../formats/journal.js";
import type { FailureCause, NamedChecks, Status, UnscoredCause } from "../formats/report.js";
import type { ToolCall } from "../formats/tools.js";
import type { ModelJudge } from "./model-judge.js";

/** What a suite makes of one attempt. */
export interface Score {
  status: Status;
  /** One sentence, for a reader. */
  reason: string;
  /** Why it failed, or why it has no score. */
  cause?: FailureCause | UnscoredCause;
  checks?: NamedChecks;
  /** Partial credit, from 0 to 1. It is reported beside the score, which counts only passes. */
  value?: number;
  /** The suite's own figures. The report has the mean of each. */
  metrics?: Record<string, number>;
  /** What a right attempt looks like. Reports show it beside the agent's. */
  gold?: { answer: string; calls: ToolCall[] };
}

export interface ScoringContext {
  /** Absent unless the user chose one. A check that needs it is then undecided. */
  judge?: ModelJudge;
  /** The run's settings, such as its seed. */
  settings: RunSettings;
}

/**
 * The first check that fails decides; failing that, the first that is undecided. With no check there is no score.
 * `causes` gives, by a check's name, the cause under which its failure is counted.
 * @example scoreOfChecks({ balance: { result: "fail", reason: "It is 70, not 60." } }, { balance: "wrong_state" })
 */
export function scoreOfChecks(
  checks: NamedChecks,
  causes: Record<string, FailureCause | undefined> = {},
): Score {
  const verdicts = Object.entries(checks).flatMap(([name, verdict]) => (verdict ? { name, ...verdict } : []));
  if (verdicts.length === 0)
    return { status: "unscored", cause: "invalid_task", reason: "The task has no check.", checks };
  const failed = verdicts.find(({ result }) => result === "fail");
  if (failed) return { status: "failed", cause: causes[failed.name], reason: failed.reason, checks };
  const open = verdicts.find(({ result }) => result !== "pass");
  if (open) return { status: "unscored", cause: "undecided", reason: open.reason, checks };
  return { status: "passed", reason: "Every check passed.", checks };
}
