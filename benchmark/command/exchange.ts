// What a command is told of its task, and what is made of what it prints.
import {
  type AgentContext,
  type AgentResponse,
  type Message,
  questionOf,
} from "../../agents/agent-interface.js";
import { hasStatedFields, readStatedAnswer } from "../../formats/stated-answer.js";
import { isRecord, tryParseJson } from "../../util/json.js";

export function taskFor(
  input: string | Message[],
  { task, additionalInstructions, initialData, maxIterations }: AgentContext,
): string {
  return JSON.stringify({
    ...task,
    query: questionOf(input),
    messages: typeof input === "string" ? [{ role: "user", content: input }] : input,
    additional_instructions: additionalInstructions,
    initial_data: initialData ?? null,
    max_iterations: maxIterations,
  });
}

/** What a process printed is its answer, unless it has a JSON object with the answer's fields. The last one counts. */
export function responseIn(stdout: string): AgentResponse {
  const lastLine = stdout.slice(stdout.lastIndexOf("\n") + 1);
  // An object over several lines opens the last line that has no indent.
  const lastObject = stdout.slice(stdout.lastIndexOf("\n{") + 1);
  return (
    responseOf(lastLine) ??
    responseOf(lastObject) ??
    responseOf(stdout) ??
    amongLogs(stdout) ?? { content: stdout }
  );
}

/** Logs hold JSON too, so before the end only an `answer`, or a stated answer with a `uuid`, is taken for one. */
function amongLogs(stdout: string): AgentResponse | undefined {
  if (readStatedAnswer(stdout)) return undefined;
  for (const line of stdout.split("\n").reverse()) {
    const json = /"(answer|uuid)"/.test(line) ? objectEnding(line) : "";
    const printed = json && tryParseJson(json);
    if (isRecord(printed) && ("answer" in printed || ("uuid" in printed && hasStatedFields(printed))))
      return responseOf(json);
  }
  return undefined;
}

/** A line from its first brace on, since a log with no line break may stand before a reply. */
export const objectEnding = (line: string): string => (line.includes("{") ? line.slice(line.indexOf("{")) : "");

/** Undefined unless the text is a JSON object with an answer's fields. */
export function responseOf(json: string): AgentResponse | undefined {
  const printed = tryParseJson(json);
  if (!isRecord(printed)) return undefined;
  // Python writes NaN, which is read as null.
  const value = printed.value === null && /"value": ?-?(NaN|Infinity)/.test(json) ? Number.NaN : printed.value;
  const stated = { value, declined: printed.declined as boolean | undefined };
  if (!("answer" in printed || "content" in printed || hasStatedFields(stated))) return undefined;
  const answer = printed.answer ?? printed.content ?? "";
  return { content: typeof answer === "string" ? answer : JSON.stringify(answer), ...stated };
}
