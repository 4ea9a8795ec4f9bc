import type { Usage } from "../../formats/journal.js";
import type { ToolDefinition } from "../../formats/tools.js";
import type { SendOptions } from "../agent-interface.js";

export interface RequestedCall {
  id: string;
  name: string;
  /** As the model gave them: an object, or text that may or may not be JSON. */
  arguments: unknown;
}

export interface AssistantMessage {
  role: "assistant";
  content: string;
  calls?: RequestedCall[];
  /** The provider's own form, sent back untouched because it may hold signatures or thinking blocks. */
  original?: unknown;
}

export type ChatMessage =
  | { role: "system" | "user"; content: string }
  | AssistantMessage
  | { role: "tool"; callId: string; name: string; content: string; isError: boolean };

export interface ChatRequest extends SendOptions {
  messages: ChatMessage[];
  tools?: ToolDefinition[];
  /** Asks the provider to hold the reply to this JSON Schema. */
  replySchema?: Record<string, unknown>;
  signal?: AbortSignal;
}

export interface ChatReply {
  message: AssistantMessage;
  usage: Usage;
}

/** One request to one provider. It fails with an error that has `status` and `headers`, as the SDKs' do. */
export type Completion = (request: ChatRequest) => Promise<ChatReply>;

/** What a provider's module needs to make its `Completion`. */
export interface Endpoint {
  model: string;
  baseUrl: string;
  apiKey: string | undefined;
  /** Null leaves it to the provider. */
  temperature: number | null;
}

/** A model with retries. Its server's failures are harness faults. */
export interface ChatModel {
  provider: string;
  model: string;
  temperature: number | null;
  maxTools?: number;
  complete: Completion;
}

export function usageOfOneCall(inputTokens: number | undefined, outputTokens: number | undefined): Usage {
  return { input_tokens: inputTokens ?? 0, output_tokens: outputTokens ?? 0, model_calls: 1 };
}

/** The tool format that OpenAI and Ollama share. */
export function asFunctionTool({ name, description, inputSchema }: ToolDefinition): {
  type: "function";
  function: { name: string; description: string; parameters: Record<string, unknown> };
} {
  return { type: "function", function: { name, description, parameters: inputSchema } };
}

/** OpenAI itself has renamed this setting, and other servers with its API have not all followed. */
export function outputLimit(
  baseUrl: string,
  tokens: number | undefined,
): { max_tokens?: number; max_completion_tokens?: number } {
  return { [/\.openai\.(azure\.)?com\b/.test(baseUrl) ? "max_completion_tokens" : "max_tokens"]: tokens };
}
