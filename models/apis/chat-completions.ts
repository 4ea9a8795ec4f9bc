// OpenAI's Chat Completions API, which LiteLLM, vLLM and most other servers also speak.

import type { ToolDefinition } from "../../formats/tools.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import type { ChatMessage, RequestedCall } from "../chat.js";
import {
  argumentsText,
  type Body,
  defined,
  merged,
  numberOf,
  parseArguments,
  recordOf,
  recordsOf,
  stringOf,
  textOf,
} from "../loose-json.js";
import { finishOf } from "../reading/finish.js";
import { openAiCounts } from "../reading/usage.js";
import { type Api, CACHE_MARK, originalIn, validName } from "./api.js";
import { assembleChat } from "./streams.js";

export const chatCompletions: Api = {
  name: "chat",
  path: "/chat/completions",
  limitFields: ["max_tokens", "max_completion_tokens"],
  assemble: assembleChat,

  write({ messages, tools = [], toolChoice = "auto", parallelCalls, replySchema }) {
    const hasTools = tools.length > 0;
    const choice = typeof toolChoice === "string" ? toolChoice : { type: "function", function: toolChoice };
    return defined({
      messages: messages.map(toWire),
      tools: hasTools ? tools.map(asFunctionTool) : undefined,
      // "auto" is OpenAI's default, but without it llama-cpp-python never shows the model the tools.
      tool_choice: hasTools ? choice : undefined,
      parallel_tool_calls: hasTools ? parallelCalls : undefined,
      response_format: replySchema && {
        type: "json_schema",
        json_schema: { name: "reply", strict: isClosed(replySchema), schema: replySchema },
      },
    });
  },

  tune(body, { temperature, topP, seed, stop, reasoningEffort, thinkingBudget, provider }) {
    return merged(body, {
      temperature,
      top_p: topP,
      seed,
      stop,
      reasoning_effort: reasoningEffort,
      ...(thinkingBudget !== undefined && provider.thinkingFields?.(thinkingBudget)),
      // A stream has no usage unless it is asked for.
      stream_options: body.stream ? { include_usage: true } : undefined,
    });
  },

  limitOf: (body) => numberOf(body.max_completion_tokens ?? body.max_tokens),

  withLimit(body, tokens) {
    const field = body.max_completion_tokens == null ? "max_tokens" : "max_completion_tokens";
    return defined({ ...body, max_tokens: undefined, max_completion_tokens: undefined, [field]: tokens });
  },

  mend(body) {
    const offered = new Set(recordsOf(body.tools).map((tool) => recordOf(tool.function).name));
    return { ...body, messages: recordsOf(body.messages).map((message) => mendMessage(message, offered)) };
  },

  regular(body, request) {
    const [first, ...others] = recordsOf(body.choices);
    const message = recordOf(first?.message);
    // GitHub Copilot gives text and calls as separate choices, and old servers have one `function_call`.
    const apart =
      (numberOf(request.n) ?? 1) > 1
        ? []
        : others.flatMap((choice) => recordsOf(recordOf(choice.message).tool_calls));
    const old =
      isRecord(message.function_call) && request.tools
        ? [{ type: "function", function: message.function_call }]
        : [];
    if (recordsOf(message.tool_calls).length > 0 || apart.length + old.length === 0) return body;
    const whole = defined({ ...message, function_call: undefined, tool_calls: [...old, ...apart] });
    return { ...body, choices: [{ ...first, message: whole }] };
  },

  read(body) {
    const [choice] = recordsOf(body.choices);
    if (!choice) return undefined;
    const message = recordOf(choice.message);
    const thoughtParts = recordsOf(message.content).map(({ thinking }) => textOf(thinking));
    return {
      text: textOf(message.content) || stringOf(message.refusal),
      thought: stringOf(message.reasoning_content ?? message.reasoning) + thoughtParts.join(""),
      calls: callsOf(message),
      hasOtherOutput: Boolean(message.function_call ?? message.audio) || hasCustomCall(message),
      finishReason: finishReasonOf(choice),
      counts: openAiCounts(recordOf(body.usage ?? recordOf(body.x_groq).usage)),
    };
  },

  withCalls(body, calls, text) {
    const [choice, ...others] = recordsOf(body.choices);
    const message = recordOf(choice?.message);
    const given = recordsOf(message.tool_calls);
    const tool_calls = calls.map((call, at) => ({ ...given[at], ...toWireCall(call) }));
    const content = text === undefined ? message.content : text || null;
    const amended = { ...choice, message: { ...message, content, tool_calls }, finish_reason: "tool_calls" };
    return { ...body, choices: [amended, ...others] };
  },

  historyOf: (body) => ({ ...recordOf(recordsOf(body.choices)[0]?.message), role: "assistant" }),
};

/** The tool format that OpenAI and Ollama share. */
export function asFunctionTool({ name, description, inputSchema }: ToolDefinition): Body {
  return { type: "function", function: { name, description, parameters: inputSchema } };
}

/** Claude's prompt has the tools before the instructions, so a mark on these covers both. */
export function withCachedInstructions(body: Body): Body {
  const [first, ...rest] = recordsOf(body.messages);
  if (first?.role !== "system") return body;
  const content = [{ type: "text", text: first.content, ...CACHE_MARK }];
  return { ...body, messages: [{ ...first, content }, ...rest] };
}

/** Strict mode takes only schemas that forbid other properties. */
export const isClosed = (schema: Body): boolean => schema.additionalProperties === false;

export function toWireCall({ id, name, arguments: args }: RequestedCall): Body {
  return { id, type: "function", function: { name, arguments: argumentsText(args) } };
}

export function callsOf(message: Body): RequestedCall[] {
  return recordsOf(message.tool_calls)
    .filter(({ type }) => type !== "custom")
    .map(({ id, function: target }) => ({
      id: stringOf(id),
      name: stringOf(recordOf(target).name),
      arguments: recordOf(target).arguments,
    }));
}

const hasCustomCall = (message: Body): boolean =>
  recordsOf(message.tool_calls).some(({ type }) => type === "custom");

/** Routers report "stop" for reasons that they do not know, and keep the real one beside it. */
function finishReasonOf(choice: Body): string | undefined {
  const native = stringOf(
    choice.native_finish_reason ?? recordOf(choice.provider_specific_fields).native_finish_reason,
  );
  const isTelling = (finishOf(native) ?? "complete") !== "complete";
  return (isTelling ? native : stringOf(choice.finish_reason)) || undefined;
}

function toWire(message: ChatMessage): unknown {
  if (message.role === "tool") return { role: "tool", tool_call_id: message.callId, content: message.content };
  if (message.role !== "assistant") return { role: message.role, content: message.content };
  const { content, calls = [] } = message;
  return originalIn("chat", message) ?? { role: "assistant", content, tool_calls: calls.map(toWireCall) };
}

/** vLLM and llama.cpp parse the arguments of earlier calls, and most servers refuse an empty list of calls. */
function mendMessage(message: Body, offered: Set<unknown>): Body {
  if (message.role !== "assistant") return message;
  const { tool_calls: calls, ...rest } = message;
  if (recordsOf(calls).length === 0)
    return rest.function_call ? rest : { ...rest, content: rest.content ?? "" };
  const tool_calls = recordsOf(calls).map((call) => {
    if (!isRecord(call.function)) return call;
    const { name, arguments: args } = call.function;
    return {
      ...call,
      function: { ...call.function, name: validName(stringOf(name), offered), arguments: validArguments(args) },
    };
  });
  return { ...rest, tool_calls };
}

export function validArguments(given: unknown): string {
  if (typeof given === "string" && isRecord(tryParseJson(given))) return given;
  return JSON.stringify(parseArguments(given) ?? {});
}
