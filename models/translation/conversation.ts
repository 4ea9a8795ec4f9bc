// What a provider would remember of one task, and what an agent's own API has no place for.
import { canonicalJson } from "../../util/json.js";
import type { AssistantMessage, ChatMessage, ChatRequest } from "../chat.js";
import { type Body, parseArguments, recordOf, recordsOf, stringOf } from "../loose-json.js";
import type { AgentApi } from "./agent-api.js";
import { inputItems, typeOf } from "./responses.js";

/** Where DeepSeek, OpenRouter, LiteLLM and Gemini keep the reasoning that they demand back. */
const REASONING_FIELDS = ["reasoning_content", "reasoning_details", "thinking_blocks", "extra_content"];

const keyOf = ({ calls = [] }: AssistantMessage): string =>
  canonicalJson(calls.map(({ id, arguments: args }) => [id, parseArguments(args) ?? {}]));

export class Conversation {
  /** The provider's own replies, by their calls. */
  private readonly replies = new Map<string, AssistantMessage>();
  /** For the Responses API, whose requests may name earlier items and responses by id. */
  private readonly items = new Map<string, Body>();
  private readonly histories = new Map<string, Body[]>();

  /** An agent's request, with all put back that the agent left out or referred to. */
  read(api: AgentApi, body: Body, headers: Record<string, string>): ChatRequest {
    const { untranslatable, ...request } = api.read(api.name === "responses" ? this.expanded(body) : body);
    const messages = this.restored(request.messages);
    const passed = api.name === "chat" ? withReasoning(body, messages) : body;
    return { ...request, messages, native: { api: api.name, body: passed, headers, untranslatable } };
  }

  rememberReply(message: AssistantMessage): void {
    if (message.calls?.length) this.replies.set(keyOf(message), message);
  }

  rememberResponse(request: Body, response: Body): void {
    const output = recordsOf(response.output);
    for (const item of output) this.items.set(stringOf(item.id), item);
    this.histories.set(stringOf(response.id), [...inputItems(this.expanded(request)), ...output]);
  }

  private expanded(body: Body): Body {
    const own = inputItems(body).map((item) => {
      const isReference = typeOf(item) === "item_reference";
      return (isReference && this.items.get(stringOf(item.id))) || item;
    });
    const earlier = this.histories.get(stringOf(body.previous_response_id));
    return earlier
      ? { ...body, input: [...earlier, ...own], previous_response_id: undefined }
      : { ...body, input: own };
  }

  private restored(messages: ChatMessage[]): ChatMessage[] {
    const names = new Map<string, string>();
    return messages.map((message) => {
      if (message.role === "tool") return { ...message, name: names.get(message.callId) ?? "" };
      if (message.role !== "assistant") return message;
      for (const { id, name } of message.calls ?? []) names.set(id, name);
      const { original, writtenAs } = this.replies.get(keyOf(message)) ?? {};
      return { ...message, original, writtenAs };
    });
  }
}

/** Most frameworks drop the fields that they do not know, and some providers then refuse the history. */
function withReasoning(body: Body, restored: ChatMessage[]): Body {
  const messages = recordsOf(body.messages).map((message, at) => {
    const known = restored[at];
    if (known?.role !== "assistant" || known.original?.api !== "chat") return message;
    const original = recordOf(known.original.value);
    const reasoning = Object.entries(original).filter(
      ([field, value]) => value && REASONING_FIELDS.includes(field),
    );
    const tool_calls = recordsOf(message.tool_calls).map((call, position) => {
      const { index: _, ...own } = recordsOf(original.tool_calls)[position] ?? {};
      return { ...own, ...call };
    });
    return { ...Object.fromEntries(reasoning), ...message, tool_calls };
  });
  return { ...body, messages };
}
