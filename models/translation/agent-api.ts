import type { ToolDefinition } from "../../formats/tools.js";
import type { ApiName } from "../api-name.js";
import type { ChatReply, ChatRequest } from "../chat.js";
import { type Body, recordOf, recordsOf, stringOf } from "../loose-json.js";

export interface ReadRequest extends Omit<ChatRequest, "native"> {
  /** The first thing in it that has no counterpart in another API. */
  untranslatable?: string;
}

export interface ReplyHead {
  /** Unique within a task. Each API puts its own prefix before it. */
  id: string;
  model: string;
}

/** An API from the server's side: how an agent's request is read, and how it is answered. */
export interface AgentApi {
  name: ApiName;
  /** The fields that hold the conversation. A request needs the first. */
  historyFields: [string, ...string[]];
  read(body: Body): ReadRequest;
  write(reply: ChatReply, head: ReplyHead): Body;
  /** A whole reply as the text of its stream. */
  stream(reply: Body, request: Body): string;
  error(status: number, code: string, message: string): Body;
}

const TEXT_PARTS = ["text", "input_text", "output_text", "refusal"];

/** Names the first part of a message's content that is not text, nor of one of the `known` types. */
export function foreignPart(content: unknown, known: string[] = []): string | undefined {
  const part = recordsOf(content).find(({ type }) => ![...TEXT_PARTS, ...known].includes(stringOf(type)));
  return part && `content of the type "${stringOf(part.type).slice(0, 60)}"`;
}

/** Names the first tool that the provider would run itself, such as a web search. */
export function foreignTool(tools: Body[], isFunction: (tool: Body) => boolean): string | undefined {
  const tool = tools.find((candidate) => !isFunction(candidate));
  return tool && `a tool of the type "${stringOf(tool.type).slice(0, 60)}"`;
}

export function toolOf(name: unknown, description: unknown, schema: unknown): ToolDefinition {
  return {
    name: stringOf(name),
    description: stringOf(description),
    inputSchema: { type: "object", properties: {}, ...recordOf(schema) },
  };
}

export function openAiToolChoice(choice: unknown): ChatRequest["toolChoice"] {
  if (choice === "auto" || choice === "none" || choice === "required") return choice;
  const name = stringOf(recordOf(choice).name ?? recordOf(recordOf(choice).function).name);
  return name ? { name } : undefined;
}

export const stopsOf = (stop: unknown): string[] | undefined =>
  stop == null ? undefined : [stop].flat().map(stringOf);

export const openAiError: AgentApi["error"] = (_status, code, message) => ({
  error: { message, type: code, param: null, code },
});

/** The text with the model's thoughts left in, as it would be with no translation. */
export const contentOf = ({ wire, message }: ChatReply): string => wire?.content ?? message.content;

export const namedEvents = (events: Body[]): string =>
  events.map((event) => `event: ${event.type}\ndata: ${JSON.stringify(event)}\n\n`).join("");
