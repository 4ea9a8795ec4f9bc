import type { z } from "zod";
import { InputError, messageOf } from "./errors.js";
import { isRecord, isTooDeep, MAX_JSON_DEPTH, parseJson, tryParseJson } from "./json.js";
import { readTextFile } from "./text-file.js";

export function readJsonFile(path: string): unknown {
  return parseJsonDocument(readTextFile(path), path);
}

/** Parses a whole document, or says where and why it is not JSON. */
export function parseJsonDocument(
  text: string,
  label: string,
  parse: (text: string) => unknown = parseJson,
): unknown {
  let value: unknown;
  try {
    value = parse(text);
  } catch (error) {
    throw new InputError(`${label} is not valid JSON: ${describeSyntaxError(text, error)}`);
  }
  if (isTooDeep(value)) {
    throw new InputError(`${label} nests deeper than ${MAX_JSON_DEPTH} levels.`, "Flatten it.");
  }
  return value;
}

function describeSyntaxError(text: string, error: unknown): string {
  if (text.trim() === "") return "it is empty. Restore or regenerate it.";
  const [first = "", second = ""] = text.trim().split("\n", 2);
  if (isRecord(tryParseJson(first)) && second.trim()) {
    return "it has one object per line (JSON Lines). Put the objects in one array.";
  }
  const position = /position (\d+)/.exec(messageOf(error))?.[1];
  const line = position ? ` (line ${text.slice(0, Number(position)).split("\n").length})` : "";
  const reason = messageOf(error)
    .replace(/( in JSON)? at position.*/, "")
    .replace(/\s+/g, " ");
  return `${reason}${line}. Look for a missing bracket, a trailing comma or a comment.`;
}

/** `output[0].answer` for a path into a value. */
export function fieldPath(path: readonly PropertyKey[]): string {
  return path
    .map((step) => (typeof step === "number" ? `[${step}]` : `.${String(step)}`))
    .join("")
    .replace(/^\./, "");
}

/** Validates outside data, naming the first field that is wrong. */
export function checked<T>(schema: z.ZodType<T>, value: unknown, label: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const issue = result.error.issues[0];
  const field = issue?.path.length ? `, field ${fieldPath(issue.path)}` : "";
  throw new InputError(`${label}${field}: ${issue?.message}.`, "Correct it and try again.");
}

/** Reads a file that holds an array of records, validating each. */
export function readRecords<T>(path: string, schema: z.ZodType<T>): T[] {
  const records = readJsonFile(path);
  if (!Array.isArray(records)) {
    throw new InputError(`${path} does not hold a JSON array.`, "Put its records between [ and ].");
  }
  return records.map((record, index) => checked(schema, record, `${path}, record ${index}`));
}

/** Refuses a file of another kind, or one written by a later release. */
export function checkFormat(value: unknown, format: string, newestVersion: number, label: string): void {
  if (!isRecord(value) || value.format !== format) {
    throw new InputError(`${label} is not a ${format} file.`, "Check the path.");
  }
  if (typeof value.version === "number" && value.version > newestVersion) {
    throw new InputError(
      `${label} has format version ${value.version}, and this release reads up to ${newestVersion}.`,
      "Upgrade Toolgauge.",
    );
  }
}
