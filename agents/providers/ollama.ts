import { type Message, Ollama, type Tool } from "ollama";
import { isRecord, tryParseJson } from "../../formats/json.js";
import {
  asFunctionTool,
  type ChatMessage,
  type Completion,
  type Endpoint,
  usageOfOneCall,
} from "./chat-model.js";

/** Ollama's default context would silently cut off a list of 128 tools. */
const CONTEXT_TOKENS = 65_536;

/** The SDK takes no abort signal and drops the headers of a failure, so both are added under it. */
export function ollamaClient({ baseUrl, apiKey }: Endpoint, signal?: AbortSignal): Ollama {
  return new Ollama({
    host: baseUrl,
    headers: apiKey ? { authorization: `Bearer ${apiKey}` } : undefined,
    fetch: async (url, init) => {
      const response = await fetch(url, { ...init, signal });
      if (response.ok) return response;
      const text = await response.text();
      const body = tryParseJson(text);
      const reason = isRecord(body) && typeof body.error === "string" ? body.error : text;
      throw Object.assign(new Error(reason), { status: response.status, headers: response.headers });
    },
  });
}

/** Ollama's own chat API. */
export function connect(endpoint: Endpoint): Completion {
  return async ({ messages, tools = [], replySchema, maxOutputTokens, signal }) => {
    const reply = await ollamaClient(endpoint, signal).chat({
      model: endpoint.model,
      messages: messages.map(toWire),
      tools: tools.length > 0 ? (tools.map(asFunctionTool) as Tool[]) : undefined,
      stream: false,
      format: replySchema,
      options: {
        num_ctx: CONTEXT_TOKENS,
        num_predict: maxOutputTokens,
        temperature: endpoint.temperature ?? undefined,
      },
    });
    if (!reply.message) throw new Error("the reply has no message");
    return {
      message: {
        role: "assistant",
        content: reply.message.content ?? "",
        calls: (reply.message.tool_calls ?? []).map((call, index) => ({
          id: `call_${messages.length}_${index}`,
          name: call.function.name,
          arguments: call.function.arguments,
        })),
        original: reply.message,
      },
      usage: usageOfOneCall(reply.prompt_eval_count, reply.eval_count),
    };
  };
}

function toWire(message: ChatMessage): Message {
  if (message.role === "tool") return { role: "tool", tool_name: message.name, content: message.content };
  if (message.role === "assistant" && message.original) return message.original as Message;
  return { role: message.role, content: message.content };
}
