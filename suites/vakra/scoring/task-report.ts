import { shownAnswer, shownCalls, shownDialogue } from "../../../evaluator/report/shown.js";
import type { Outcome, TaskEntry } from "../../../formats/journal.js";
import type { TaskReport } from "../../../formats/report.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { failureCause, firstDifference } from "./failure-cause.js";
import type { TaskScore } from "./score-task.js";

export interface TaskContext {
  domain: string;
  outcome?: Outcome;
  entry?: TaskEntry;
  wasOffered?(tool: string): boolean;
}

export function toTaskReport(
  gold: Gold,
  score: TaskScore,
  { domain, outcome, entry, wasOffered = () => true }: TaskContext,
): TaskReport {
  const { status, reason, checks } = score;
  return {
    domain,
    uuid: gold.uuid,
    template: gold.template,
    status,
    cause: status === "failed" ? failureCause(score, outcome, wasOffered) : score.cause,
    reason,
    ...shownDialogue(gold, score.answer),
    calls: shownCalls(score.calls, score.replay?.calls),
    gold: { answer: shownAnswer(gold.answer), calls: shownCalls(gold.calls, score.goldReplay?.calls) },
    first_difference: firstDifference(score),
    checks,
    usage: entry?.usage,
    duration_s: entry?.duration_s,
  };
}
