// Turns what a model plainly meant as a call into one. Each repair is named, so that reports can count them.
import { canonicalJson, isRecord, sha256, tryParseJson } from "../../util/json.js";
import type { ChatRequest, RequestedCall } from "../chat.js";
import { parseArguments } from "../loose-json.js";
import { findWrittenCalls } from "./written-calls.js";

export interface RepairedCalls {
  calls: RequestedCall[];
  repairs: string[];
  /** Where the calls were taken out of a text: the rest of it. */
  before?: string;
}

/** Kimi's form. It repeats from step to step, and the model is confused by any other. */
const COUNTED_ID = /:\d+$/;

const earlierCalls = ({ messages }: ChatRequest): RequestedCall[] =>
  messages.flatMap((message) => (message.role === "assistant" ? (message.calls ?? []) : []));

/** Gives each call an id of its own. A made-up one has nine letters and digits, as Mistral demands. */
export function withIds(calls: RequestedCall[], request: ChatRequest): RequestedCall[] {
  const taken = new Set(earlierCalls(request).flatMap(({ id }) => (COUNTED_ID.test(id) ? [] : id)));
  return calls.map((call, at) => {
    const isUsable = call.id !== "" && !taken.has(call.id);
    taken.add(call.id);
    if (isUsable) return call;
    return { ...call, id: sha256(canonicalJson([request.messages.length, at, call])).slice(0, 9) };
  });
}

export function repairCalls(given: RequestedCall[], { tools = [] }: ChatRequest): RepairedCalls {
  const repairs: string[] = [];
  const isOffered = (name: string): boolean => tools.some((tool) => tool.name === name);
  const calls = given.map((call) => {
    const bare = call.name
      .replace(/<\|.*/s, "")
      .trim()
      .replace(/^(functions?|tools?|default_api)[.:/]/, "");
    const name = !isOffered(call.name) && isOffered(bare) ? bare : call.name;
    const unwrapped = parseArguments(call.arguments) ? undefined : unwrapArguments(call.arguments);
    if (name !== call.name) repairs.push("stray text on a name");
    if (unwrapped) repairs.push("wrapped arguments");
    return name === call.name && !unwrapped ? call : { ...call, name, arguments: unwrapped ?? call.arguments };
  });
  return { calls, repairs };
}

/** Arguments that are whole, but encoded twice, fenced, or followed by a special token. */
function unwrapArguments(given: unknown): Record<string, unknown> | undefined {
  if (typeof given !== "string") return undefined;
  const text = given.trim().replace(/^```\w*|(```|<\|\w+\|>|<\/tool_call>)$/g, "");
  const once = tryParseJson(text);
  const value = typeof once === "string" ? tryParseJson(once) : once;
  return isRecord(value) ? value : undefined;
}

/** A first reply that names a tool among brackets is probably a call, in a form that is not known here. */
export function seemsToCall(text: string, request: ChatRequest): boolean {
  const { tools = [] } = request;
  return (
    /[{<(]/.test(text) && earlierCalls(request).length === 0 && tools.some(({ name }) => text.includes(name))
  );
}

export function callsFromText(text: string, request: ChatRequest): RepairedCalls | undefined {
  const found = request.toolChoice === "none" ? undefined : findWrittenCalls(text, request.tools ?? []);
  if (!found) return undefined;
  const signature = ({ name, arguments: args }: Omit<RequestedCall, "id">): string =>
    canonicalJson([name, parseArguments(args)]);
  const made = new Set(earlierCalls(request).map(signature));
  // An answer may close by quoting the call that it rests on.
  if (found.before.trim() !== "" && found.calls.every((call) => made.has(signature(call)))) return undefined;
  return {
    calls: found.calls.map((call) => ({ id: "", ...call })),
    repairs: found.calls.map(() => "call written as text"),
    before: found.before,
  };
}
