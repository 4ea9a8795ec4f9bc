// An attempt as reports show it. Long texts are cut, and say so.

import type { TaskEntry } from "../../formats/journal.js";
import type { ShownCall, TaskReport } from "../../formats/report.js";
import { readStatedAnswer } from "../../formats/stated-answer.js";
import { answerText, type Task } from "../../formats/task.js";
import { excerpt, type ToolCall, type ToolResult } from "../../formats/tools.js";
import { withoutKeys } from "../../util/secrets.js";

const MAX_RESULT_CHARACTERS = 1200;
const MAX_ANSWER_CHARACTERS = 4000;
const MAX_CALLS = 50;

export const shownAnswer = (answer: unknown): string => excerpt(answerText(answer), MAX_ANSWER_CHARACTERS);

export function shownDialogue(
  task: Pick<Task, "history" | "query" | "additionalInstructions">,
  answer: string,
): Pick<TaskReport, "history" | "question" | "instructions" | "answer" | "stated"> {
  const stated = readStatedAnswer(answer);
  return {
    history: task.history.map((turn) => ({ query: turn.query, answer: shownAnswer(turn.answer) })),
    question: task.query,
    instructions: task.additionalInstructions,
    answer: shownAnswer(answer),
    stated: stated && excerpt(JSON.stringify(stated.value), MAX_RESULT_CHARACTERS),
  };
}

/** `played` has the calls as they were run, with their results, in the same order. */
export function shownCalls(
  calls: ToolCall[],
  played: ((ToolCall & ToolResult) | undefined)[] = [],
): ShownCall[] {
  return calls.slice(0, MAX_CALLS).map(({ name, arguments: args }, at) => {
    const call = played[at];
    return {
      name,
      arguments: call?.arguments ?? args,
      result: call && excerpt(call.isError ? withoutKeys(call.text) : call.text, MAX_RESULT_CHARACTERS),
      is_error: call?.isError,
    };
  });
}

/** Whether the agent was shown a tool. Undefined where the journal does not say. */
export function offerOf(
  toolLists: Map<string, string[]> | undefined,
  entry: TaskEntry | undefined,
): ((tool: string) => boolean) | undefined {
  const { list = "", offered } = entry?.tools ?? {};
  const names = toolLists?.get(list);
  if (!names) return undefined;
  return (tool) => (offered ? offered.some((position) => names[position] === tool) : names.includes(tool));
}
