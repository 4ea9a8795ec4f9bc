// Each span is described twice: as OpenInference does, which Phoenix reads, and by OpenTelemetry's `gen_ai` names.
import type { Attributes } from "@opentelemetry/api";
import type { RecordedCall, RunSettings, TaskEntry } from "../../formats/journal.js";
import { excerpt } from "../../formats/tools.js";
import { redact } from "../../util/secrets.js";
import type { ModelTurn, TracedMessage } from "./model-turns.js";

const LONGEST_VALUE = 8000;
const MAX_MESSAGES = 100;

/** Where the two conventions have another name for a provider than ours. */
const PROVIDER_NAMES: Record<string, { system: string; provider: string; genAi: string }> = {
  azure: { system: "openai", provider: "azure", genAi: "azure.ai.openai" },
  gemini: { system: "google", provider: "google", genAi: "gcp.gemini" },
  watsonx: { system: "watsonx", provider: "ibm", genAi: "ibm.watsonx.ai" },
};

export const shown = (value: unknown): string =>
  excerpt(redact(typeof value === "string" ? value : JSON.stringify(value ?? null)), LONGEST_VALUE);

export function taskAttributes(task: TaskEntry, { capability, suite, agent }: RunSettings): Attributes {
  return {
    "openinference.span.kind": "AGENT",
    "gen_ai.operation.name": "invoke_agent",
    "gen_ai.agent.name": shown(agent),
    "toolgauge.capability": capability,
    "toolgauge.suite": suite,
    "toolgauge.domain": task.domain,
    "toolgauge.uuid": task.uuid,
    "toolgauge.outcome": task.outcome,
    // Not under the standard names, which a collector would add to those of the model calls.
    "toolgauge.total_tokens": task.usage.input_tokens + task.usage.output_tokens,
    "toolgauge.cost_usd": task.usage.cost_usd,
    "input.value": shown(task.query),
    "output.value": shown(task.answer),
  };
}

export function toolAttributes({ name, arguments: args, result }: RecordedCall): Attributes {
  return {
    "openinference.span.kind": "TOOL",
    "gen_ai.operation.name": "execute_tool",
    "gen_ai.tool.name": shown(name),
    "tool.name": shown(name),
    "input.value": shown(args),
    "output.value": shown(result?.text),
  };
}

export function modelAttributes(turn: ModelTurn, settings: RunSettings): Attributes {
  const { model, usage, served_model, finish_reason } = turn.exchange;
  const ours = settings.provider ?? (turn.api === "messages" ? "anthropic" : "openai");
  const { system = ours, provider = ours, genAi = ours } = PROVIDER_NAMES[ours] ?? {};
  const isEmbedding = turn.api === "embeddings";
  return {
    "openinference.span.kind": isEmbedding ? "EMBEDDING" : "LLM",
    "llm.system": system,
    "llm.provider": provider,
    [isEmbedding ? "embedding.model_name" : "llm.model_name"]: model,
    "llm.finish_reason": finish_reason,
    "llm.invocation_parameters": turn.parameters && shown(turn.parameters),
    "llm.token_count.prompt": usage.input_tokens,
    "llm.token_count.completion": usage.output_tokens,
    "llm.token_count.total": usage.input_tokens + usage.output_tokens,
    "llm.token_count.prompt_details.cache_read": usage.cached_tokens,
    "llm.token_count.prompt_details.cache_write": usage.cache_write_tokens,
    "llm.token_count.completion_details.reasoning": usage.reasoning_tokens,
    "llm.cost.total": usage.cost_usd,
    "gen_ai.operation.name": isEmbedding ? "embeddings" : "chat",
    "gen_ai.provider.name": genAi,
    // Its earlier name, which some collectors still read.
    "gen_ai.system": genAi,
    "gen_ai.request.model": model,
    "gen_ai.response.model": served_model,
    "gen_ai.response.finish_reasons": finish_reason === undefined ? undefined : [finish_reason],
    "gen_ai.usage.input_tokens": usage.input_tokens,
    "gen_ai.usage.output_tokens": usage.output_tokens,
    "gen_ai.usage.cache_read.input_tokens": usage.cached_tokens,
    "gen_ai.usage.cache_creation.input_tokens": usage.cache_write_tokens,
    "gen_ai.usage.reasoning.output_tokens": usage.reasoning_tokens,
    ...(!isEmbedding && conversationAttributes(turn)),
  };
}

function conversationAttributes({ exchange, input, output, isPartial }: ModelTurn): Attributes {
  const isLong = input.length > MAX_MESSAGES;
  const asked = isLong ? [...input.slice(0, 1), ...input.slice(1 - MAX_MESSAGES)] : input;
  const replies = output ? [output] : [];
  const finish_reason = exchange.finish_reason ?? "stop";
  return {
    "toolgauge.messages_left_out": isPartial || isLong || undefined,
    "input.value": asked.at(-1) && shown(asked.at(-1)?.content),
    "output.value": shown(output ? output.content || output.calls || "" : exchange.reply),
    ...flattened("llm.input_messages", asked),
    ...flattened("llm.output_messages", replies),
    "gen_ai.input.messages": JSON.stringify(asked.map(inParts)),
    "gen_ai.output.messages": JSON.stringify(replies.map((reply) => ({ ...inParts(reply), finish_reason }))),
  };
}

/** OpenInference has no nested values: a list's items are numbered in the attribute's name. */
function flattened(list: string, messages: TracedMessage[]): Attributes {
  const attributes: Attributes = {};
  for (const [at, { role, content, calls = [], callId, name }] of messages.entries()) {
    const message = `${list}.${at}.message`;
    attributes[`${message}.role`] = role;
    attributes[`${message}.content`] = shown(content);
    attributes[`${message}.name`] = name && shown(name);
    attributes[`${message}.tool_call_id`] = callId;
    for (const [position, call] of calls.entries()) {
      const toolCall = `${message}.tool_calls.${position}.tool_call`;
      attributes[`${toolCall}.id`] = call.id;
      attributes[`${toolCall}.function.name`] = shown(call.name);
      attributes[`${toolCall}.function.arguments`] = shown(call.arguments);
    }
  }
  return attributes;
}

function inParts({ role, content, calls = [], callId }: TracedMessage): object {
  if (role === "tool")
    return { role, parts: [{ type: "tool_call_response", id: callId, response: shown(content) }] };
  const text = content ? [{ type: "text", content: shown(content) }] : [];
  const requested = calls.map(({ id, name, arguments: args }) => ({
    type: "tool_call",
    id,
    name: shown(name),
    arguments: shown(args),
  }));
  return { role, parts: [...text, ...requested] };
}
