import type { Outcome, TaskEntry } from "../../../formats/journal.js";
import type { ShownCall, TaskReport } from "../../../formats/report.js";
import { readStatedAnswer } from "../../../formats/stated-answer.js";
import { answerText } from "../../../formats/task.js";
import { excerpt, type ToolCall } from "../../../formats/tools.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { withoutKeys } from "../../../util/secrets.js";
import { failureCause, firstDifference } from "./failure-cause.js";
import type { Replay } from "./replay.js";
import type { TaskScore } from "./score-task.js";

const SHOWN_RESULT = 1200;
const SHOWN_ANSWER = 4000;
const SHOWN_CALLS = 50;

export interface TaskContext {
  domain: string;
  outcome?: Outcome;
  entry?: TaskEntry;
  wasOffered?(tool: string): boolean;
}

export const shownAnswer = (answer: unknown): string => excerpt(answerText(answer), SHOWN_ANSWER);

/** A scored task as reports show it. Long texts are cut, and say so. */
export function toTaskReport(
  gold: Gold,
  score: TaskScore,
  { domain, outcome, entry, wasOffered = () => true }: TaskContext,
): TaskReport {
  const { status, reason, checks } = score;
  const stated = readStatedAnswer(score.answer);
  return {
    domain,
    uuid: gold.uuid,
    template: gold.template,
    status,
    cause: status === "failed" ? failureCause(score, outcome, wasOffered) : score.cause,
    reason,
    history: gold.history.map(({ query, answer }) => ({ query, answer: shownAnswer(answer) })),
    question: gold.query,
    instructions: gold.additionalInstructions,
    answer: shownAnswer(score.answer),
    stated: stated && excerpt(JSON.stringify(stated.value), SHOWN_RESULT),
    calls: shownCalls(score.calls, score.replay),
    gold: { answer: shownAnswer(gold.answer), calls: shownCalls(gold.calls, score.goldReplay) },
    first_difference: firstDifference(score),
    checks,
    usage: entry?.usage,
    duration_s: entry?.duration_s,
  };
}

function shownCalls(calls: ToolCall[], replay: Replay | undefined): ShownCall[] {
  return calls.slice(0, SHOWN_CALLS).map(({ name, arguments: args }, at) => {
    const played = replay?.calls[at];
    return {
      name,
      arguments: played?.arguments ?? args,
      result: played && excerpt(played.isError ? withoutKeys(played.text) : played.text, SHOWN_RESULT),
      is_error: played?.isError,
    };
  });
}
