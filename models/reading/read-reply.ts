// The one reading of a server's reply, for the built-in agent, the gateway, the judge and `generate` alike.

import type { ReplyFacts } from "../../formats/model-records.js";
import type { Usage } from "../../formats/usage.js";
import { isRecord, isTooDeep, tryParseJson } from "../../util/json.js";
import type { Api, RawReply } from "../apis/api.js";
import { isEventStream, parseEvents } from "../apis/streams.js";
import type { AssistantMessage, ChatReply, ChatRequest } from "../chat.js";
import { argumentsText, type Body, defined, parseArguments, recordOf, stringOf } from "../loose-json.js";
import type { Received } from "../transport/transport.js";
import { finishOf } from "./finish.js";
import { describe, outage, type Problem, readProblem } from "./problem.js";
import { callsFromText, type RepairedCalls, repairCalls, seemsToCall, withIds } from "./repair-calls.js";
import { errorWithin } from "./server-error.js";
import { type SplitText, splitThoughts } from "./thoughts.js";
import { toUsage } from "./usage.js";

/** One request as it was sent. */
export interface Sent {
  api: Api;
  body: Body;
  request: ChatRequest;
  repairsCalls: boolean;
}

/** A problem has usage where the server billed for the attempt. */
export type Reading = { reply: ChatReply; problem?: undefined } | { problem: Problem; usage?: Usage };

const sizeOf = ({ body }: Sent): number => JSON.stringify(body).length;

export function readReply(received: Received, sent: Sent): Reading {
  const { status, headers, text } = received;
  if (status >= 300) return { problem: readProblem(status, tryParseJson(text) ?? text, headers) };
  const isStream = isEventStream(text);
  const { body: given, error, isIrregular } = wholeReply(text, sent.api);
  const body = given && (sent.api.regular?.(given, sent.body) ?? given);
  const raw = body && !isTooDeep(body) ? sent.api.read(body) : undefined;
  const billed = raw?.counts.input ? toUsage(raw.counts, () => 0, 0) : undefined;
  if (error) return { problem: readProblem(status, error, headers), usage: billed };
  if (!body || !raw) {
    const what = isStream
      ? "the stream stopped before its end"
      : `the reply cannot be read: ${text.slice(0, 200)}`;
    return { problem: outage(what) };
  }
  const failure = serverFailureIn(raw, sent);
  if (failure) return { problem: outage(failure), usage: billed };
  return { reply: toReply(raw, body, sent, isIrregular || body !== given ? undefined : { text, isStream }) };
}

interface Whole {
  body?: Body;
  error?: unknown;
  isIrregular?: boolean;
}

/** The body of a 200, whether it came as JSON or as a stream, and any error within it. */
export function wholeReply(text: string, api: Api): Whole {
  if (!isEventStream(text)) {
    const value = tryParseJson(text);
    return { body: isRecord(value) ? value : undefined, error: errorWithin(value) };
  }
  const { events, hasEndMark } = parseEvents(text);
  const error = events.map((event) => errorWithin(event) ?? errorWithin(event.response)).find(Boolean);
  return { ...api.assemble(events, hasEndMark), error };
}

/** Why a reply that looks whole is the server's failure, if it is. */
function serverFailureIn(raw: RawReply, { request }: Sent): string | undefined {
  const { text, thought, calls, finishReason, counts, hasOtherOutput } = raw;
  const finish = finishOf(finishReason);
  if (finish === "outage") return `the reply ended with "${finishReason}"`;
  // Only hosted tools pause a turn, and only an agent that asked for them can go on with it.
  if (finishReason === "pause_turn" && !request.native?.untranslatable) return "the turn was paused";
  // Some proxies write their own error as the reply. No model ran, so it has no tokens.
  if (counts.output === 0 && /^\W*(\w+ )?error\b/i.test(text)) return text.slice(0, 200);
  if (calls.length > 0 || hasOtherOutput || (finish && finish !== "complete")) return undefined;
  if (text.trim()) return undefined;
  if (/tool_(calls?|use)/.test(finishReason ?? "") && !callsFromText(thought, request))
    return "the reply announces a tool call, and holds none";
  // Only a model that was run to its end can have chosen to say nothing.
  return finish && (counts.output || thought.trim()) ? undefined : "the reply is empty";
}

function toReply(
  raw: RawReply,
  given: Body,
  sent: Sent,
  untouched: { text: string; isStream: boolean } | undefined,
): ChatReply {
  const { api, request } = sent;
  const split = splitThoughts(raw.text);
  const generated = [
    raw.text,
    raw.thought,
    ...raw.calls.map((call) => call.name + argumentsText(call.arguments)),
  ];
  const usage = toUsage(raw.counts, () => sizeOf(sent), generated.join("").length);
  const finish = finishIn(raw, sent);
  const mayRepair = sent.repairsCalls && (finish === "complete" || finish === "mistake");
  const {
    calls: found,
    repairs,
    before,
  } = mayRepair ? repaired(raw, split, request) : { calls: raw.calls, repairs: [], before: undefined };
  const calls = withIds(found, request);
  const isAmended = calls.some((call, at) => call !== raw.calls[at]);
  const body = isAmended ? api.withCalls(given, calls, before) : given;
  const message: AssistantMessage = defined({
    role: "assistant",
    content: before ?? split.answer,
    calls,
    writtenAs: before === undefined ? undefined : raw.text || raw.thought,
    original: { api: api.name, value: api.historyOf(body) },
  });
  const facts = defined({
    ...endingOf(finish, message, raw, split),
    finish_reason: raw.finishReason?.slice(0, 100),
    repairs: repairs.length > 0 ? repairs : undefined,
    unread_call: (calls.length === 0 && seemsToCall(split.answer, request)) || undefined,
    served_model: stringOf(given.model).slice(0, 200) || undefined,
    service_tier: stringOf(given.service_tier).slice(0, 40) || undefined,
  });
  const wire = { api: api.name, status: 200, content: before ?? raw.text, body };
  return { message, usage, facts, wire: isAmended ? wire : { ...wire, untouched } };
}

function finishIn({ finishReason, counts, calls }: RawReply, { api, body }: Sent): ReplyFacts["ending"] {
  const finish = finishOf(finishReason) ?? "complete";
  // vLLM says "tool_calls" even when the limit cut the call.
  const isAtLimit = (counts.output ?? 0) >= (api.limitOf(body) ?? Infinity);
  const isCutCall =
    isAtLimit && calls.some((call) => Object.keys(recordOf(parseArguments(call.arguments))).length === 0);
  return finish === "outage" || isCutCall ? "cut" : finish;
}

function repaired(raw: RawReply, { answer, unfinished }: SplitText, request: ChatRequest): RepairedCalls {
  if (raw.calls.length > 0) return repairCalls(raw.calls, request);
  const fromThought = (): RepairedCalls | undefined => {
    const found = callsFromText(unfinished ?? raw.thought, request);
    return found && { ...found, before: "" };
  };
  return (answer ? callsFromText(answer, request) : fromThought()) ?? { calls: [], repairs: [] };
}

function endingOf(
  finish: ReplyFacts["ending"],
  { content, calls = [] }: AssistantMessage,
  raw: RawReply,
  split: SplitText,
): ReplyFacts {
  const detail = `it ended with "${raw.finishReason?.slice(0, 100)}"`;
  if (raw.finishReason === "repetition") return { ending: "cut", cut_by: "model", detail };
  if (finish === "cut" || finish === "refused") return { ending: finish, detail };
  if (calls.length > 0 || raw.hasOtherOutput) return { ending: "complete" };
  if (finish === "mistake") return { ending: finish, detail };
  if (content !== "") return { ending: "complete" };
  if (split.unfinished !== undefined)
    return { ending: "cut", cut_by: "model", detail: "it stops inside a thought" };
  if (split.hasThoughts || raw.thought.trim())
    return { ending: "cut", cut_by: "model", detail: "it holds only thoughts" };
  return { ending: "complete" };
}

/** An error that is about this one request, as a reply, so that it is recorded and replayed like one. */
export function replyOfProblem(
  problem: Problem,
  ending: ReplyFacts["ending"],
  received: Received,
  sent: Sent,
): ChatReply {
  const { generated = "" } = problem;
  const found = ending === "mistake" && sent.repairsCalls ? callsFromText(generated, sent.request) : undefined;
  // The model ran, so the request was not free.
  const wasRun = ending === "mistake" || ending === "cut";
  const output = ending === "cut" ? sent.api.limitOf(sent.body) : undefined;
  const usage = wasRun
    ? toUsage({ output }, () => sizeOf(sent), generated.length)
    : { input_tokens: 0, output_tokens: 0, model_calls: 1 };
  const finish_reason = problem.codes.find((code) => !/^(invalid_request_)?error$/.test(code))?.slice(0, 100);
  if (found) {
    const calls = withIds(found.calls, sent.request);
    const message = { role: "assistant", content: "", calls, writtenAs: generated } as const;
    return { message, usage, facts: defined({ ending: "complete", finish_reason, repairs: found.repairs }) };
  }
  return {
    message: { role: "assistant", content: "", calls: [], writtenAs: generated || undefined },
    usage,
    facts: defined({ ending, finish_reason, detail: describe(problem) }),
    wire: {
      api: sent.api.name,
      status: received.status,
      content: "",
      untouched: { text: received.text, isStream: false },
    },
  };
}
