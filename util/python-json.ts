import { rewriteBareTokens } from "./json.js";

/** A value as Python sees it: a bigint is an `int` and a number is a `float`. A Map keeps its key order. */
export type PythonValue =
  | null
  | boolean
  | string
  | bigint
  | number
  | PythonValue[]
  | Map<string, PythonValue>
  | { [key: string]: PythonValue };

/** Python's `repr` of a float: `5.0`, `1e-05`, `1e+16`, `nan`. */
export function floatRepr(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e16 || size < 1e-4) return value.toExponential().replace(/e([+-])(\d)$/, "e$10$2");
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

const NEEDS_ESCAPE = /[^ !#-[\]-~]/;
const BEYOND_ASCII = /[\u007f-\uffff]/g;

/** A JSON string with everything outside printable ASCII escaped. */
function asciiString(text: string): string {
  if (!NEEDS_ESCAPE.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(
    BEYOND_ASCII,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** The text of Python's `json.dumps(value)`, or of `json.dumps(value, indent=n)`. */
export function toPythonJson(value: PythonValue, indent?: number): string {
  return indent === undefined ? write(value, "", "") : write(value, "\n", " ".repeat(indent));
}

function write(value: PythonValue, margin: string, step: string): string {
  if (typeof value === "string") return asciiString(value);
  if (typeof value === "number") return Number.isFinite(value) ? floatRepr(value) : String(value);
  if (value === null || typeof value !== "object") return String(value);
  const inner = margin + step;
  const separator = margin ? `,${inner}` : ", ";
  if (Array.isArray(value)) {
    if (value.length === 0) return "[]";
    return `[${inner}${value.map((item) => write(item, inner, step)).join(separator)}${margin}]`;
  }
  const members: string[] = [];
  for (const [key, item] of value instanceof Map ? value : Object.entries(value)) {
    members.push(`${asciiString(key)}: ${write(item, inner, step)}`);
  }
  return members.length === 0 ? "{}" : `{${inner}${members.join(separator)}${margin}}`;
}

/** Python's `str(value)`. */
export function pythonText(value: PythonValue): string {
  return typeof value === "string" ? value : pythonRepr(value);
}

function pythonRepr(value: PythonValue): string {
  if (value === null) return "None";
  if (typeof value === "boolean") return value ? "True" : "False";
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number") return floatRepr(value);
  if (typeof value === "string") {
    const body = JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"');
    return value.includes("'") && !value.includes('"') ? `"${body}"` : `'${body.replaceAll("'", "\\'")}'`;
  }
  if (Array.isArray(value)) return `[${value.map(pythonRepr).join(", ")}]`;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${pythonRepr(key)}: ${pythonRepr(item)}`).join(", ")}}`;
}

/** Parsed JSON as Python would have parsed it: whole numbers become integers. */
export function fromJson(value: unknown): PythonValue {
  if (typeof value === "number") return Number.isSafeInteger(value) ? BigInt(value) : value;
  if (Array.isArray(value)) return value.map(fromJson);
  if (value === undefined || value === null) return null;
  if (typeof value !== "object") return value as PythonValue;
  return new Map(Object.entries(value).map(([key, item]) => [key, fromJson(item)]));
}

/** JSON without spaces or ASCII escapes, as pydantic writes it. */
export function toCompactJson(value: PythonValue): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (value === null || typeof value !== "object") return toPythonJson(value);
  if (Array.isArray(value)) return `[${value.map(toCompactJson)}]`;
  const entries = value instanceof Map ? [...value] : Object.entries(value);
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${toCompactJson(item)}`)}}`;
}

/** Parses JSON and keeps what JavaScript would lose: that `1.0` is a float, and every digit of an integer. */
export function parseTypedJson(text: string): PythonValue {
  const tagged = rewriteBareTokens(text, (token) => `{"\\u0000":"${token}"}`);
  return JSON.parse(tagged, (_key, value) => {
    const token: string | undefined = value?.["\0"];
    return token === undefined ? value : /^-?\d+$/.test(token) ? BigInt(token) : Number(token);
  });
}
