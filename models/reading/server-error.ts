// Finds the error in a reply, wherever the server has put it.
import { isRecord, tryParseJson } from "../../util/json.js";
import { type Body, recordOf, recordsOf, stringOf } from "../loose-json.js";

export interface ServerError {
  message: string;
  /** Every code, type and reason that it has, in lower case. */
  codes: string[];
  /** The HTTP status that the body names, which is the real one under a 200. */
  status?: number;
  /** The parameters that it names in fields of their own, as paths such as `reasoning.effort`. */
  parameters: string[];
  /** The output that the server could not parse. */
  generated?: string;
}

const CODE_FIELDS = ["code", "type", "status", "reason", "error_code", "error_type", "quotaId"];
/** Where proxies and providers nest the cause, or further codes. */
const NESTING_FIELDS = [
  "error",
  "errors",
  "detail",
  "details",
  "innererror",
  "inner_error",
  "metadata",
  "raw",
  "violations",
];
const MAX_DEPTH = 8;

/** Whether the body of a 200, or an event of its stream, holds an error. The part that holds it. */
export function errorWithin(body: unknown): unknown {
  if (Array.isArray(body)) return errorWithin(body[0]);
  const record = recordOf(body);
  if (record.object === "error" || record.type === "error") return record;
  const [choice] = recordsOf(record.choices);
  const status = recordOf(record.base_resp);
  if (status.status_code) return { message: status.status_msg };
  const places = [record.error, record.errors, choice?.error, recordOf(record.x_groq).error];
  return places.find((place) => (isRecord(place) || Array.isArray(place) ? Object.keys(place).length : place));
}

export function readServerError(body: unknown): ServerError {
  const error: ServerError = { message: "", codes: [], parameters: [] };
  const messages = new Set<string>();
  const visit = (value: unknown, depth: number): void => {
    if (depth > MAX_DEPTH) return;
    if (Array.isArray(value)) for (const item of value.slice(0, 20)) visit(item, depth + 1);
    if (typeof value === "string") {
      const inner = /^\s*[[{"]/.test(value) ? tryParseJson(value) : undefined;
      if (inner === undefined) messages.add(value);
      else visit(inner, depth + 1);
    }
    if (!isRecord(value)) return;
    readFields(value, error);
    for (const field of ["message", "errorMessage", ...NESTING_FIELDS]) visit(value[field], depth + 1);
    if (Array.isArray(value.loc)) messages.add(`${value.loc.join(".")}: ${stringOf(value.msg)}`);
    if (typeof value.retryDelay === "string") messages.add(`Retry in ${value.retryDelay}.`);
  };
  visit(body, 0);
  error.message = [...messages].join(" ").trim() || (isRecord(body) ? JSON.stringify(body) : "");
  error.generated ??= /error parsing tool call: raw='(.*)', err=/s.exec(error.message)?.[1];
  return error;
}

function readFields(record: Body, error: ServerError): void {
  for (const field of [...CODE_FIELDS, "status_code"]) {
    const value = record[field];
    if (typeof value !== "string" && typeof value !== "number") continue;
    if (/^[45]\d\d$/.test(String(value))) error.status ??= Number(value);
    else error.codes.push(String(value).toLowerCase());
  }
  // OpenRouter marks its moderation only by this field.
  if (record.flagged_input !== undefined) error.codes.push("moderation");
  if (typeof record.param === "string") error.parameters.push(record.param);
  if (Array.isArray(record.loc)) error.parameters.push(record.loc.filter((part) => part !== "body").join("."));
  if (typeof record.failed_generation === "string") error.generated = record.failed_generation;
}
