// What an agent hands over, in the form in which it is stored. An agent's own process loads this too, so it stays light.

import { AgentError } from "../agents/agent-errors.js";
import type { AgentResponse, MeteredRequest } from "../agents/agent-interface.js";
import {
  LONG_ANSWER,
  MAX_ARGUMENT_CHARACTERS,
  MAX_TASK_CHARACTERS,
  MAX_TOOL_NAME_CHARACTERS,
} from "../formats/limits.js";
import { hasStatedFields, valueAsJson, withStatedAnswer } from "../formats/stated-answer.js";
import type { ToolCall } from "../formats/tools.js";
import { messageOf } from "../util/errors.js";
import { isRecord, isTooDeep } from "../util/json.js";

/** Well under the limit of the files that will hold the value. */
const MAX_DEPTH = 100;
const MAX_MODEL_NAME_CHARACTERS = 1000;

export interface Stored {
  value: unknown;
  characters: number;
}

/**
 * A copy as JSON would carry it.
 * @throws Error when JSON cannot, or the value is too large.
 */
export function asJson(given: unknown, maxCharacters: number = MAX_TASK_CHARACTERS): Stored {
  const text = stringified(given) ?? "null";
  if (text.length > maxCharacters) throw new Error(`it is over ${maxCharacters} characters long`);
  const value: unknown = JSON.parse(text);
  if (isTooDeep(value, MAX_DEPTH)) throw new Error(`it is over ${MAX_DEPTH} levels deep`);
  return { value, characters: text.length };
}

function stringified(given: unknown): string | undefined {
  try {
    return JSON.stringify(given);
  } catch {
    // A replacer is slow, and only a BigInt needs one.
    return JSON.stringify(given, (_key, item) => (typeof item === "bigint" ? String(item) : item));
  }
}

export function jsonOrNothing(given: unknown): unknown {
  try {
    return asJson(given).value;
  } catch {
    return undefined;
  }
}

/** What is recorded is exactly what is sent. Undefined for what is no call. */
export function storedCall(name: unknown, args: unknown): (ToolCall & { characters: number }) | undefined {
  if (typeof name !== "string" || name.length > MAX_TOOL_NAME_CHARACTERS) return undefined;
  try {
    const { value, characters } = asJson(args ?? {}, MAX_ARGUMENT_CHARACTERS);
    return isRecord(value) ? { name, arguments: value, characters } : undefined;
  } catch {
    return undefined;
  }
}

/** A message may be circular or huge, which must not cost the agent its task. */
export function storedMessage(message: unknown): Stored {
  try {
    return asJson(message);
  } catch (error) {
    return asJson(`The agent's message could not be written as JSON: ${messageOf(error).slice(0, 500)}`);
  }
}

const FULL = `Later messages are left out: a task keeps ${MAX_TASK_CHARACTERS} characters of them.`;

/** A task's messages, up to its limit. */
export class StoredMessages {
  readonly all: unknown[] = [];
  private room = MAX_TASK_CHARACTERS;

  get isFull(): boolean {
    return this.room < 0;
  }

  add(message: unknown): void {
    if (this.isFull) return;
    const { value, characters } = storedMessage(message);
    this.room -= characters;
    this.all.push(this.isFull ? FULL : value);
  }
}

export function storedMessages(messages: unknown[]): unknown[] {
  const stored = new StoredMessages();
  for (const message of messages) {
    if (stored.isFull) break;
    stored.add(message);
  }
  return stored.all;
}

/** @throws Error when the request lacks its model or its text. */
export function storedRequest({ model, content, journalled, fitsLimit }: MeteredRequest): MeteredRequest {
  if (typeof model !== "string" || model.length > MAX_MODEL_NAME_CHARACTERS || typeof content !== "string")
    throw new Error("meter.request needs { model: string, content: string }.");
  const kept = journalled === undefined ? undefined : storedMessage(journalled).value;
  return { model, content, journalled: kept, fitsLimit: Boolean(fitsLimit) };
}

/**
 * A response as plain JSON, for its way from an agent's process to the runner.
 * @throws AgentError when it holds no answer that could be stored.
 */
export function storedResponse(response: AgentResponse): AgentResponse {
  try {
    const content = proseOf(response);
    const { value, declined, usage, messages } = response;
    if (withStatedAnswer(content, { value, declined }).length > MAX_TASK_CHARACTERS)
      throw new Error(LONG_ANSWER);
    return {
      content,
      value: hasStatedFields({ value }) ? JSON.parse(valueAsJson(value)) : undefined,
      declined,
      usage: usage && (jsonOrNothing(usage) as AgentResponse["usage"]),
      messages: Array.isArray(messages) ? storedMessages(messages) : undefined,
    };
  } catch (error) {
    throw new AgentError(messageOf(error));
  }
}

/** @throws Error when the response holds no answer. */
export function proseOf(response: AgentResponse | undefined): string {
  const content: unknown = response?.content;
  if (typeof content === "string" || Number.isFinite(content)) return String(content);
  if ((content === undefined || content === null) && hasStatedFields(response ?? {})) return "";
  throw new Error("The agent's run() must return { content: string }, { value } or { declined: true }.");
}
