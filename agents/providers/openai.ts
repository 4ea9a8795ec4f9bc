import OpenAI, { type ClientOptions } from "openai";
import { messageOf } from "../../formats/errors.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import {
  type AssistantMessage,
  asFunctionTool,
  type ChatMessage,
  type ChatRequest,
  type Completion,
  type Endpoint,
  outputLimit,
  usageOfOneCall,
} from "./chat-model.js";
import { httpFailure } from "./retry.js";

type WireMessage = OpenAI.ChatCompletionMessageParam;
type WireReply = OpenAI.ChatCompletionMessage;
type WireCall = OpenAI.ChatCompletionMessageFunctionToolCall;

/** OpenAI's Chat Completions API, which LiteLLM, vLLM and most other servers also speak. */
export const connect = (endpoint: Endpoint): Completion => connectWith(endpoint, {});

export function connectWith(
  { model, baseUrl, apiKey, temperature }: Endpoint,
  options: ClientOptions,
): Completion {
  const client = new OpenAI({ baseURL: baseUrl, apiKey: apiKey ?? "none", maxRetries: 0, ...options });

  const send = (
    messages: WireMessage[],
    { tools = [], replySchema, maxOutputTokens, signal }: ChatRequest,
  ): Promise<OpenAI.ChatCompletion> =>
    client.chat.completions.create(
      {
        model,
        messages,
        temperature: temperature ?? undefined,
        ...outputLimit(baseUrl, maxOutputTokens),
        tools: tools.length > 0 ? tools.map(asFunctionTool) : undefined,
        // It is OpenAI's default, but without it llama-cpp-python never shows the model the tools.
        tool_choice: tools.length > 0 ? "auto" : undefined,
        response_format: replySchema && {
          type: "json_schema",
          json_schema: { name: "reply", strict: true, schema: replySchema },
        },
      },
      { signal },
    );

  // llama-cpp-python writes `content: null` beside its calls, and then refuses that message.
  let refusesNull = false;
  const asAccepted = (message: WireMessage): WireMessage =>
    refusesNull && message.content == null ? ({ ...message, content: "" } as WireMessage) : message;

  return async (request) => {
    const messages = request.messages.map(toWire).map(asAccepted);
    const completion = await send(messages, request).catch((error) => {
      refusesNull ||= /validation error.*'content'/s.test(messageOf(error));
      // vLLM and llama.cpp parse the arguments of earlier calls, and refuse a history with broken ones.
      const repaired = messages.map(withoutBrokenArguments).map(asAccepted);
      const mayHelp = [400, 500].includes(httpFailure(error).status ?? 0);
      if (!mayHelp || repaired.every((message, index) => message === messages[index])) throw error;
      return send(repaired, request);
    });
    const reply = completion.choices?.[0]?.message;
    if (!reply)
      throw new Error(`the reply is not a chat completion: ${JSON.stringify(completion)?.slice(0, 200)}`);
    return {
      message: fromWire(reply, messages.length),
      usage: usageOfOneCall(completion.usage?.prompt_tokens, completion.usage?.completion_tokens),
    };
  };
}

function toWire(message: ChatMessage): WireMessage {
  if (message.role === "tool") return { role: "tool", tool_call_id: message.callId, content: message.content };
  if (message.role === "assistant" && message.original) return message.original as WireMessage;
  return { role: message.role, content: message.content };
}

function fromWire(reply: WireReply, step: number): AssistantMessage {
  const wireCalls = (reply.tool_calls ?? []) as WireCall[];
  // Some servers leave ids out, or send an empty list of calls, and then refuse their own message.
  wireCalls.forEach((call, index) => {
    call.id ||= `call_${step}_${index}`;
  });
  if (wireCalls.length === 0) delete reply.tool_calls;
  const content: unknown = reply.content ?? reply.refusal ?? "";
  return {
    role: "assistant",
    content: Array.isArray(content) ? content.map((part) => part?.text ?? "").join("") : String(content),
    calls: wireCalls.map(({ id, function: target }) => ({
      id,
      name: target?.name ?? "",
      arguments: target?.arguments,
    })),
    original: reply,
  };
}

function withoutBrokenArguments(message: WireMessage): WireMessage {
  const calls = (message.role === "assistant" ? (message.tool_calls ?? []) : []) as WireCall[];
  const isBroken = (call: WireCall): boolean => !isRecord(tryParseJson(String(call.function?.arguments)));
  if (!calls.some(isBroken)) return message;
  const tool_calls = calls.map((call) =>
    isBroken(call) ? { ...call, function: { ...call.function, arguments: "{}" } } : call,
  );
  return { ...message, tool_calls } as WireMessage;
}
