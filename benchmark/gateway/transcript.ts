import { excerpt } from "../../formats/tools.js";
import type { ChatMessage, ChatRequest } from "../../models/chat.js";
import { type Body, defined } from "../../models/loose-json.js";
import type { AgentApi } from "../../models/translation/agent-api.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import { MAX_JOURNALLED_CHARACTERS } from "../recorded-tools.js";

/** Frameworks reword a reply's text and arguments when they send it back, but keep the ids of its calls. */
function signatureOf(message: ChatMessage): string {
  if (message.role === "tool") return `result ${message.callId}`;
  const ids = message.role === "assistant" ? message.calls?.map(({ id }) => id).join() : undefined;
  return ids ? `calls ${ids}` : `${message.role} ${sha256(message.content.trim())}`;
}

/** Each request repeats the conversation so far. This records every message once. */
export class Transcript {
  private readonly recorded = new Map<string, number>();
  private toolNames = "";

  constructor(private readonly record: (message: unknown) => void) {}

  /** Records the request's new messages, and returns the rest of it, with its tools' names if they have changed. */
  addRequest(api: AgentApi, body: Body, { messages, tools = [] }: ChatRequest): Body {
    this.add(messages, false);
    const names = tools.map(({ name }) => name);
    const listing = canonicalJson(names);
    const areNew = listing !== this.toolNames;
    this.toolNames = listing;
    const omitted = [...api.historyFields, "tools", "model"];
    const parameters = Object.fromEntries(Object.entries(body).filter(([field]) => !omitted.includes(field)));
    return defined({ api: api.name, parameters, messages: messages.length, tools: areNew ? names : undefined });
  }

  add(messages: ChatMessage[], isReply: boolean): void {
    const seen = new Map<string, number>();
    for (const message of messages) {
      const signature = signatureOf(message);
      const recorded = this.recorded.get(signature) ?? 0;
      const occurrence = (isReply ? recorded : (seen.get(signature) ?? 0)) + 1;
      seen.set(signature, occurrence);
      if (occurrence <= recorded) continue;
      this.recorded.set(signature, occurrence);
      this.record({
        ...message,
        content: excerpt(message.content, MAX_JOURNALLED_CHARACTERS),
        original: undefined,
      });
    }
  }
}
