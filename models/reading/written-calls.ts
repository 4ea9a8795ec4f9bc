// Calls that a server left in the text, in the forms that open models are trained to write them.

import type { JsonSchema, ToolCall, ToolDefinition } from "../../formats/tools.js";
import { locateJsonObjects, tryParseJson } from "../../util/json.js";
import { type Body, parseArguments, recordOf, recordsOf, stringOf } from "../loose-json.js";

interface Span {
  calls: ToolCall[];
  start: number;
  end: number;
}

type Schemas = Map<string, JsonSchema>;

/** Calls end a reply, so only its end is searched. This also bounds the time that the patterns take. */
const MAX_SEARCHED_CHARACTERS = 20_000;
/** All that may stand between calls, or after them: tags, special tokens, fences and punctuation. */
const WRAPPING = /<[/|｜]?[^<>\s]{1,40}>|\[\/?(?:END_)?TOOL_(?:CALLS?|REQUEST)\]|```\w*|[\s[\],;.]/g;
const TRAILING_WRAPPING = new RegExp(`(?:${WRAPPING.source.replace(",;.", ",")}){1,20}$`);

/** What stands before the arguments where the name is outside them: Llama, Mistral, gpt-oss, Kimi and DeepSeek. */
const NAMED_BEFORE = [
  /<function=([\w.-]+)[>=\s]*$/,
  /(?:\[TOOL_CALLS\]|<tool_call>|^)\s*([\w.-]+)(?:\[ARGS\])?\s*$/,
  /(?:<\|channel\|>)?(?:commentary |analysis )?to=functions\.([\w.-]+?)(?:[\s<][^{}]{0,80}|json)?$/,
  /functions\.([\w.-]+):\d+\s*<\|tool_call_argument_begin\|>\s*$/,
  /(?:function<｜tool▁sep｜>|<｜tool▁call▁begin｜>)([\w.-]+)(?:<｜tool▁sep｜>|\s*```json)\s*$/,
];

/** Qwen's, Claude's and DeepSeek's XML, then GLM's and Gemma's forms: the call, and each parameter in it. */
const TAGGED: [call: RegExp, parameter: RegExp][] = [
  [
    /<(?:function=|(?:｜DSML｜)?invoke name=")([\w.-]+)"?>(?!\s*\{)(.*?)(?:<\/(?:function|(?:｜DSML｜)?invoke)>|$)/gs,
    /<(?:｜DSML｜)?parameter(?:=| name=")([^>"]+)[^>]*>(.*?)(?:<\/(?:｜DSML｜)?parameter>|(?=<parameter)|$)/gs,
  ],
  [
    /<tool_call>\s*([\w.-]+)\s*(<arg_key>.*?|)<\/tool_call>/gs,
    /<arg_key>([^<]*)<\/arg_key>\s*<arg_value>(.*?)<\/arg_value>/gs,
  ],
  [/<\|tool_call>call:([\w.-]+)\{(.*?)\}<tool_call\|>/gs, /(\w+):(<\|"\|>.*?<\|"\|>|\[[^\]]*\]|[^,]*)/gs],
];

const PYTHON_VALUE = `"(?:[^"\\\\]|\\\\.)*"|'(?:[^'\\\\]|\\\\.)*'|\\[[^\\][]*\\]|[\\w.+-]+`;
const PYTHON_ARGUMENT = new RegExp(`(\\w+) ?= ?(${PYTHON_VALUE})`, "g");
const PYTHON_CALL = new RegExp(
  `(?<![\\w.-])(?:print\\()?(?:default_api\\.)?([\\w-]+)\\(((?:${PYTHON_ARGUMENT.source}(?:, ?|(?=\\))))*)\\)\\)?`,
  "g",
);

/**
 * The calls of offered tools with which a text ends, and the text before them.
 * A call that prose follows is only being talked about.
 */
export function findWrittenCalls(
  whole: string,
  tools: ToolDefinition[],
): { calls: ToolCall[]; before: string } | undefined {
  if (!/[{<(]/.test(whole)) return undefined;
  const offset = Math.max(0, whole.length - MAX_SEARCHED_CHARACTERS);
  const text = whole.slice(offset);
  const schemas: Schemas = new Map(tools.map(({ name, inputSchema }) => [name, inputSchema]));
  for (const find of [taggedSpans, jsonSpans, pythonSpans]) {
    const spans = closingSpans(
      text,
      find(text, schemas).filter(
        ({ calls }) => calls.length > 0 && calls.every(({ name }) => schemas.has(name)),
      ),
    );
    if (!spans[0]) continue;
    const before = whole.slice(0, offset + spans[0].start);
    const edge = Math.max(0, before.length - 200);
    const trimmed = before.slice(0, edge) + before.slice(edge).replace(TRAILING_WRAPPING, "");
    return { calls: spans.flatMap(({ calls }) => calls), before: trimmed };
  }
  return undefined;
}

function closingSpans(text: string, spans: Span[]): Span[] {
  const closing: Span[] = [];
  for (const span of spans.toReversed()) {
    const gap = text.slice(span.end, closing[0]?.start);
    if (gap.replace(WRAPPING, "") !== "") break;
    closing.unshift(span);
  }
  return closing;
}

function jsonSpans(text: string): Span[] {
  return locateJsonObjects(text).map(({ value, start, end }) => {
    const lead = text.slice(Math.max(0, start - 200), start);
    const named = NAMED_BEFORE.map((pattern) => pattern.exec(lead)).find(Boolean);
    const wrapped = (Array.isArray(value.tool_calls) ? recordsOf(value.tool_calls) : [value]).flatMap(asCall);
    if (!named || wrapped.some(({ name }) => name !== "" && ("arguments" in value || "parameters" in value)))
      return { calls: wrapped, start, end };
    return { calls: [{ name: named[1] ?? "", arguments: value }], start: start - named[0].length, end };
  });
}

/** An object with any other field, such as a result, is a report of a call. */
const CALL_FIELDS = /^(name|tool|tool_name|function|arguments|parameters|args|input|type|id|index)$/;

function asCall(value: Body): ToolCall[] {
  const call = { ...value, ...recordOf(value.function) };
  const name = stringOf(call.name ?? call.tool ?? call.tool_name ?? call.function);
  const args = parseArguments(call.arguments ?? call.parameters ?? call.args ?? call.input);
  const isOnlyCall = Object.keys(call).every((field) => CALL_FIELDS.test(field));
  return name && args && isOnlyCall ? [{ name: name.replace(/^functions\./, ""), arguments: args }] : [];
}

function taggedSpans(text: string, schemas: Schemas): Span[] {
  return TAGGED.flatMap(([call, parameter]) =>
    [...text.matchAll(call)].map(({ 0: written, 1: name = "", 2: inner = "", index: start }) => {
      const properties = schemas.get(name)?.properties ?? {};
      const entries = [...inner.matchAll(parameter)].map(([, key = "", value = ""]) => [
        key.trim(),
        typed(unquoted(value.trim()), properties[key.trim()]),
      ]);
      return { calls: [{ name, arguments: Object.fromEntries(entries) }], start, end: start + written.length };
    }),
  );
}

/** Gemma has a token of its own for a quotation mark. */
const unquoted = (value: string): string =>
  value.replace(/^<\|"\|>(.*)<\|"\|>$/s, "$1").replaceAll('<|"|>', '"');

/** These forms write every value bare, so only the schema tells 1990 from "1990". */
function typed(value: string, schema: JsonSchema | undefined): unknown {
  const types = [schema, ...recordsOf(schema?.anyOf)].flatMap((choice) => choice?.type ?? []);
  const isText = types.includes("string") && types.every((type) => type === "string" || type === "null");
  return isText ? value : pythonValue(value, value);
}

/** Llama's `[name(key="value")]`, and Gemini's `print(default_api.name(…))`. In prose such a thing may be a citation, so it must begin a line. */
function pythonSpans(text: string): Span[] {
  const spans = [...text.matchAll(PYTHON_CALL)].map(
    ({ 0: written, 1: name = "", 2: inner = "", index: start }) => {
      const entries = [...inner.matchAll(PYTHON_ARGUMENT)].map(([, key, value = ""]) => [
        key,
        pythonValue(value, value.replace(/^'(.*)'$/s, "$1").replaceAll("\\'", "'")),
      ]);
      return { calls: [{ name, arguments: Object.fromEntries(entries) }], start, end: start + written.length };
    },
  );
  const start = closingSpans(text, spans)[0]?.start ?? 0;
  return /(^|\n|\|>|```\w*\n)\[?$/.test(text.slice(Math.max(0, start - 20), start)) ? spans : [];
}

const PYTHON_WORDS = new Map<string, unknown>([
  ["True", true],
  ["False", false],
  ["None", null],
]);

function pythonValue(written: string, otherwise: string): unknown {
  if (PYTHON_WORDS.has(written)) return PYTHON_WORDS.get(written);
  const value = tryParseJson(written.startsWith("['") ? written.replaceAll("'", '"') : written);
  return value === undefined ? otherwise : value;
}
