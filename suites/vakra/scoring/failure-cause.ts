import { isInjectedFault } from "../../../environment/faults.js";
import type { Outcome } from "../../../formats/journal.js";
import { causeOfOutcome, type FailureCause } from "../../../formats/report.js";
import { type ReplayedCall, signature } from "./replay.js";
import type { TaskScore } from "./score-task.js";

/** The first thing that went wrong in a failed task. `wasOffered` knows the task's shortlist, where it was recorded. */
export function failureCause(
  score: TaskScore,
  outcome: Outcome | undefined,
  wasOffered: (tool: string) => boolean,
): FailureCause {
  const { checks, replay, goldReplay } = score;
  if (checks.policy?.result === "fail") return "policy";
  const ending = causeOfOutcome(outcome);
  if (ending) return ending;
  if (checks.grounded?.result === "fail" && checks.correct?.result !== "fail") return "ungrounded";
  const made = withoutFaults(replay?.calls);
  const needed = new Set(goldReplay?.calls.map(signature));
  const had = new Set(made.map(signature));
  const lacking =
    checks.tool_use?.result === "pass"
      ? undefined
      : goldReplay?.calls.find((call) => !had.has(signature(call)));
  if (!lacking) return checks.correct ? "wrong_answer" : "stopped_early";
  const strays = made.filter((call) => !needed.has(signature(call)));
  if (strays.some(({ name }) => name === lacking.name)) return "wrong_argument";
  if (!wasOffered(lacking.name)) return "tool_not_offered";
  return strays.length > 0 ? "wrong_tool" : "stopped_early";
}

const withoutFaults = (calls: ReplayedCall[] = []): ReplayedCall[] =>
  calls.filter(({ text }) => !isInjectedFault(text));

/** The position of the agent's first call that is not gold's next, not counting those that met a fault. */
export function firstDifference({ replay, goldReplay }: TaskScore): number | null {
  if (!replay || !goldReplay) return null;
  const made = withoutFaults(replay.calls);
  const stray = made.find(
    (call, at) => !goldReplay.calls[at] || signature(call) !== signature(goldReplay.calls[at] as ReplayedCall),
  );
  if (stray) return replay.calls.indexOf(stray);
  return made.length < goldReplay.calls.length ? replay.calls.length : null;
}
