// Puts a streamed reply together, so that it is read like any other.
import { createParser } from "eventsource-parser";
import { isRecord, tryParseJson } from "../../util/json.js";
import { type Body, numberOf, recordOf, recordsOf, stringOf, textOf } from "../loose-json.js";
import type { Assembled } from "./api.js";

export const isEventStream = (text: string): boolean => /^\s*(data|event|id|retry)?:/.test(text.slice(0, 4096));

export function parseEvents(text: string): { events: Body[]; hasEndMark: boolean } {
  const events: Body[] = [];
  let hasEndMark = false;
  const parser = createParser({
    onEvent({ event, data }) {
      const value = tryParseJson(data);
      if (data.trim() === "[DONE]") hasEndMark = true;
      else if (event === "error" && !recordOf(value).error) events.push({ error: value ?? data });
      else if (isRecord(value)) events.push(value);
    },
  });
  parser.feed(`${text}\n\n`);
  return { events, hasEndMark };
}

export function assembleChat(chunks: Body[], hasEndMark: boolean): Assembled {
  const head: Body = {};
  const choice: Body = { index: 0 };
  const message: Body = { role: "assistant", content: null };
  const calls = new CallCollector();
  for (const { choices, ...fields } of chunks) {
    // Some servers give running totals of usage with every chunk, so the last one stands.
    assignPresent(head, fields);
    const { delta, ...rest } = recordsOf(choices).find(({ index }) => !index) ?? {};
    assignPresent(choice, rest);
    const { tool_calls, role: _, content, ...others } = recordOf(delta);
    for (const fragment of recordsOf(tool_calls)) calls.add(fragment);
    append(message, { ...others, content: textOf(content) || undefined });
  }
  if (!choice.finish_reason && !hasEndMark) return {};
  if (calls.whole.length > 0) message.tool_calls = calls.whole;
  const body = { ...head, object: "chat.completion", choices: [{ ...choice, message }] };
  return { body, isIrregular: calls.isIrregular || !choice.finish_reason };
}

/** Gemini and Ollama give parallel calls one index, or none. A new id then starts a new call. */
class CallCollector {
  readonly whole: Body[] = [];
  isIrregular = false;
  private readonly byIndex = new Map<number, Body>();

  add({ index, function: target, ...fields }: Body): void {
    const { name, arguments: args } = recordOf(target);
    const open = this.byIndex.get(numberOf(index) ?? 0);
    const known = recordOf(open?.function);
    const hasNewId = Boolean(fields.id && open?.id && fields.id !== open.id);
    const followsWholeCall = Boolean(name && args && known.name && tryParseJson(stringOf(known.arguments)));
    const isNew = !open || (hasNewId && Boolean(name)) || followsWholeCall;
    const call = isNew ? { type: "function", function: { name: "", arguments: "" } } : open;
    if (isNew) this.whole.push(call);
    this.byIndex.set(numberOf(index) ?? 0, call);
    this.isIrregular ||= index === undefined || (isNew && Boolean(open));
    assignPresent(call, { ...fields, id: (call as Body).id || fields.id });
    const joined = recordOf(call.function);
    if (name !== joined.name) append(joined, { name });
    append(joined, { arguments: isRecord(args) ? JSON.stringify(args) : args });
  }
}

export function assembleResponse(events: Body[]): Assembled {
  const last = events.findLast(({ type }) => /^response\.(completed|incomplete|failed)$/.test(stringOf(type)));
  if (!last) return {};
  const response = recordOf(last.response);
  if (recordsOf(response.output).length > 0) return { body: response };
  // Some servers leave the output out of the closing event.
  const output = events.filter(({ type }) => type === "response.output_item.done").map(({ item }) => item);
  return { body: { ...response, output }, isIrregular: output.length > 0 };
}

export function assembleMessage(events: Body[]): Assembled {
  const message: Body = {};
  const usage: Body = {};
  const blocks = new Map<unknown, Body>();
  for (const { type, index, ...event } of events) {
    if (type === "message_start") assignPresent(message, recordOf(event.message));
    if (type === "message_delta") assignPresent(message, recordOf(event.delta));
    // The input is counted at the start, and the output, as a running total, at the end.
    assignPresent(usage, recordOf(event.usage ?? recordOf(event.message).usage));
    if (type === "content_block_start") blocks.set(index, { ...recordOf(event.content_block) });
    const { type: _, ...delta } = recordOf(event.delta);
    if (type === "content_block_delta") append(blocks.get(index) ?? {}, delta);
  }
  if (!events.some(({ type }) => type === "message_stop")) return {};
  const content = [...blocks.values()].map(({ partial_json: json, ...block }) =>
    json ? { ...block, input: tryParseJson(stringOf(json)) ?? json } : block,
  );
  return { body: { ...message, content, usage } };
}

const presentIn = (fields: Body): [string, unknown][] =>
  Object.entries(fields).filter(([key, value]) => value !== null && value !== undefined && key !== "__proto__");

function assignPresent(whole: Body, fields: Body): void {
  for (const [key, value] of presentIn(fields)) whole[key] = value;
}

/** Texts and lists come in pieces. */
function append(whole: Body, pieces: Body): void {
  for (const [key, piece] of presentIn(pieces)) {
    const held = whole[key];
    if (typeof piece === "string") whole[key] = stringOf(held) + piece;
    else if (Array.isArray(piece) && Array.isArray(held)) held.push(...piece);
    else whole[key] = piece;
  }
}
