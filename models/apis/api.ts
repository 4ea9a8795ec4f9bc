import type { ApiName } from "../api-name.js";
import type { AssistantMessage, ChatRequest, RequestedCall, Sampling } from "../chat.js";
import type { Body } from "../loose-json.js";
import type { Provider } from "../providers.js";
import type { TokenCounts } from "../reading/usage.js";

/** What a reply says, before any of it is judged or repaired. */
export interface RawReply {
  text: string;
  /** Reasoning that came in a field of its own. */
  thought: string;
  calls: RequestedCall[];
  /** True when it holds something else that its caller asked for, such as a hosted tool's result. */
  hasOtherOutput?: boolean;
  finishReason?: string;
  counts: TokenCounts;
}

export interface Tuning extends Sampling {
  provider: Provider;
  contextWindow?: number;
}

export interface Assembled {
  /** Undefined when the stream stopped before its end. */
  body?: Body;
  /** True when the events break the API's rules, so that a client would misread them. */
  isIrregular?: boolean;
}

/** How to ask a server in one API, and how to take its reply apart. */
export interface Api {
  name: ApiName;
  path: string;
  /** The fields that carry the limit on a reply's tokens. */
  limitFields: string[];
  /** The limit to send where the API demands one. */
  requiredLimit?: number;
  write(request: ChatRequest): Body;
  tune(body: Body, tuning: Tuning): Body;
  limitOf(body: Body): number | undefined;
  withLimit(body: Body, tokens: number | undefined): Body;
  /** Makes the history valid, even where the model's own replies in it were not. */
  mend(body: Body): Body;
  /** Makes a whole reply of a stream's events. */
  assemble(events: Body[], hasEndMark: boolean): Assembled;
  /** The reply with its calls where clients look for them. It is the same object if they already were. */
  regular?(reply: Body, request: Body): Body;
  /** Undefined when the body is no reply of this API. */
  read(body: Body): RawReply | undefined;
  /** The reply with these calls in place of its own, and with `text` in place of its text if that is given. */
  withCalls(body: Body, calls: RequestedCall[], text?: string): Body;
  /** The part of a reply that goes back into the history. */
  historyOf(body: Body): unknown;
}

/** A message's own form, if it came through this API. */
export const originalIn = (api: ApiName, { original }: AssistantMessage): unknown =>
  original?.api === api ? original.value : undefined;

/** A name that every provider takes in a history, for a tool that the model made up. */
export const validName = (name: string, offered: Set<unknown>): string =>
  offered.has(name) ? name : name.replace(/[^\w-]/g, "_").slice(0, 64) || "unnamed";

/** Asks for Claude's prompt to be cached up to the block that has it. */
export const CACHE_MARK = { cache_control: { type: "ephemeral" } };
