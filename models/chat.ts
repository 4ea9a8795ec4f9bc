// A request to a model and its reply, in the same terms for every provider and API.

import type { ReplyFacts } from "../formats/model-records.js";
import type { ToolDefinition } from "../formats/tools.js";
import type { Usage } from "../formats/usage.js";
import type { ApiName } from "./api-name.js";
import type { Body } from "./loose-json.js";
import type { ModelSettings } from "./settings.js";

export interface RequestedCall {
  id: string;
  name: string;
  /** As the model gave them: an object, or text that may or may not be JSON. */
  arguments: unknown;
}

export interface AssistantMessage {
  role: "assistant";
  /** Without the model's thoughts. */
  content: string;
  calls?: RequestedCall[];
  /** The text in which the model wrote its calls, where it did not make them through the API. */
  writtenAs?: string;
  /** The provider's own form, sent back whole because it may hold signatures or reasoning. */
  original?: { api: ApiName; value: unknown };
}

export type ChatMessage =
  | { role: "system" | "user"; content: string }
  | AssistantMessage
  | { role: "tool"; callId: string; name: string; content: string; isError: boolean };

export interface Sampling {
  temperature?: number;
  topP?: number;
  seed?: number;
  stop?: string[];
  reasoningEffort?: string;
  thinkingBudget?: number;
}

export interface SendOptions {
  /** The most that the budgets leave room for. Absent while they are far from spent. */
  maxOutputTokens?: number;
  /** To be awaited before each attempt, so that the run's request rate holds. */
  pace?(): Promise<void>;
  /** Waits before another attempt. The time is not the agent's. */
  wait?(milliseconds: number): Promise<void>;
  /** Reports that the latest attempt came to nothing: its time is not the agent's, but its tokens are billed. */
  discard?(usage?: Usage): void;
}

/** An agent's own request to the gateway. It is passed through where the provider speaks the same API. */
export interface NativeRequest {
  api: ApiName;
  /** Absent once it no longer says what `messages` say. */
  body?: Body;
  headers?: Record<string, string>;
  /** The first thing in it that has no counterpart in another API. */
  untranslatable?: string;
}

export interface ChatRequest extends SendOptions {
  messages: ChatMessage[];
  tools?: ToolDefinition[];
  /** The best of `tools`, for a server that takes only so many. */
  fewerTools?(count: number): Promise<ToolDefinition[]>;
  toolChoice?: "auto" | "none" | "required" | { name: string };
  parallelCalls?: boolean;
  /** Asks the provider to hold the reply to this JSON Schema. */
  replySchema?: Record<string, unknown>;
  /** What the caller asks for. The model's own settings override it. */
  sampling?: Sampling;
  /** The caller's own limit on the reply's tokens. */
  outputLimit?: number;
  native?: NativeRequest;
  signal?: AbortSignal;
}

export interface ChatReply {
  message: AssistantMessage;
  usage: Usage;
  facts: ReplyFacts;
  /** What the server sent, for the gateway to pass on. */
  wire?: WireReply;
}

export interface WireReply {
  api: ApiName;
  status: number;
  /** The reply's text with any thoughts left in, less the calls that were taken out of it. */
  content: string;
  /** The whole reply, with its calls repaired. Absent for an error. */
  body?: Body;
  /** The text as it came, where nothing in it was repaired. */
  untouched?: { text: string; isStream: boolean };
}

/** A model with retries. An outage, or a fault in account or settings, is thrown as a `HarnessFault`. */
export interface ChatModel {
  provider: string;
  model: string;
  /** Null leaves it to the provider. */
  temperature: number | null;
  settings: ModelSettings;
  /** The most tools that the provider is known to take. */
  maxTools?: number;
  complete(request: ChatRequest): Promise<ChatReply>;
}
