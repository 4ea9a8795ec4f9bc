import { shownAnswer, shownCalls, shownDialogue } from "../../evaluator/report/shown.js";
import type { Score } from "../../evaluator/score.js";
import type { ToolUse } from "../../evaluator/scorer.js";
import type { RecordedCall, TaskEntry } from "../../formats/journal.js";
import type { TaskReport } from "../../formats/report.js";
import type { Task } from "../../formats/task.js";
import { excerpt } from "../../formats/tools.js";

const MAX_STATE_CHARACTERS = 4000;

/** A call that got no result counts as one with an empty text. */
export function asPlayed({ name, arguments: args, result }: RecordedCall): ToolUse["calls"][number] {
  return { name, arguments: args, text: result?.text ?? "", isError: result?.is_error ?? false };
}

/** Undefined stands for a task that was never attempted. */
export function toTaskReport(task: Task, entry: TaskEntry | undefined, score: Score): TaskReport {
  const { status, cause, reason, checks = {}, value, metrics, gold } = score;
  const calls = entry?.calls ?? [];
  const answered = calls.map((call) => (call.result ? asPlayed(call) : undefined));
  return {
    domain: task.domain,
    uuid: task.uuid,
    status,
    cause,
    reason,
    ...shownDialogue(task, entry?.answer ?? ""),
    calls: shownCalls(calls, answered),
    gold: { answer: shownAnswer(gold?.answer), calls: shownCalls(gold?.calls ?? []) },
    first_difference: null,
    checks,
    value,
    metrics,
    state: entry?.state === undefined ? undefined : excerpt(JSON.stringify(entry.state), MAX_STATE_CHARACTERS),
    usage: entry?.usage,
    duration_s: entry?.duration_s,
  };
}

/** The task as results.json has it. An unscored task's score is null. */
export function toDialogue({ uuid, status, cause, reason, checks, value, metrics }: TaskReport): object {
  const score = status === "unscored" ? null : Number(status === "passed");
  return { uuid, score, status, cause, reason, checks, value, metrics };
}
