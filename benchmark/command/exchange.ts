// What a command is told of its task, and what is made of what it prints.
import {
  type AgentContext,
  type AgentResponse,
  type Message,
  questionOf,
} from "../../agents/agent-interface.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import { hasStatedFields } from "../../formats/stated-answer.js";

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

/** What a process printed is its answer, unless it ends with a JSON object that has the answer's fields. */
export function responseIn(stdout: string): AgentResponse {
  const lastLine = stdout.slice(stdout.lastIndexOf("\n") + 1);
  // An object over several lines opens the last line that has no indent.
  const lastObject = stdout.slice(stdout.lastIndexOf("\n{") + 1);
  return responseOf(lastLine) ?? responseOf(lastObject) ?? responseOf(stdout) ?? { content: stdout };
}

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
