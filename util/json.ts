import { createHash } from "node:crypto";

export const MAX_JSON_DEPTH = 200;

const MAY_NEED_REWRITE = /(?<![.\d])\d{16}|NaN|Infinity/;
const BARE_TOKEN = /"|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|NaN|-?Infinity/g;

/**
 * Parses JSON as Python writes it, losing nothing: `NaN` and `Infinity` become null, and an integer
 * too large for a double becomes a string of its digits.
 */
export function parseJson(text: string): unknown {
  if (!MAY_NEED_REWRITE.test(text)) return JSON.parse(text);
  return JSON.parse(
    rewriteBareTokens(text, (token) => {
      if (/[NI]/.test(token)) return "null";
      return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
    }),
  );
}

/** Maps every number, `NaN` and `Infinity` that stands outside a string. */
export function rewriteBareTokens(text: string, rewrite: (token: string) => string): string {
  let result = "";
  let copiedUpTo = 0;
  BARE_TOKEN.lastIndex = 0;
  for (let match = BARE_TOKEN.exec(text); match; match = BARE_TOKEN.exec(text)) {
    if (match[0] === '"') {
      BARE_TOKEN.lastIndex = endOfString(text, match.index);
      continue;
    }
    const replacement = rewrite(match[0]);
    if (replacement === match[0]) continue;
    result += text.slice(copiedUpTo, match.index) + replacement;
    copiedUpTo = BARE_TOKEN.lastIndex;
  }
  return result + text.slice(copiedUpTo);
}

function endOfString(text: string, opening: number): number {
  for (let at = opening + 1; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit === 0x5c) at++;
    else if (unit === 0x22) return at + 1;
  }
  return text.length;
}

/** The parsed value, or undefined when the text is not JSON. */
export function tryParseJson(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

/** Every top-level JSON object in a text that may also hold prose or code fences. */
export function findJsonObjects(text: string): Record<string, unknown>[] {
  return locateJsonObjects(text).map(({ value }) => value);
}

export interface LocatedObject {
  value: Record<string, unknown>;
  start: number;
  end: number;
}

export function locateJsonObjects(text: string): LocatedObject[] {
  const found: LocatedObject[] = [];
  // Unbalanced braces make each start a scan to the end, so the number of misses is bounded.
  let misses = 0;
  for (let start = text.indexOf("{"); start >= 0 && misses < 200; ) {
    const end = endOfObject(text, start);
    const value = tryParseJson(text.slice(start, end));
    if (isRecord(value)) found.push({ value, start, end });
    else misses++;
    start = text.indexOf("{", isRecord(value) ? end : start + 1);
  }
  return found;
}

function endOfObject(text: string, opening: number): number {
  let depth = 0;
  for (let at = opening; at < text.length; at++) {
    if (text[at] === '"') at = endOfString(text, at) - 1;
    else if (text[at] === "{") depth++;
    else if (text[at] === "}" && --depth === 0) return at + 1;
  }
  return text.length;
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isTooDeep(value: unknown, levelsLeft: number = MAX_JSON_DEPTH): boolean {
  if (typeof value !== "object" || value === null) return false;
  if (levelsLeft === 0) return true;
  return (Array.isArray(value) ? value : Object.values(value)).some((item) => isTooDeep(item, levelsLeft - 1));
}

/** Compact JSON with sorted keys, so that equal values give equal text. */
export function canonicalJson(value: unknown): string {
  if (typeof value !== "object" || value === null) return JSON.stringify(value) ?? "null";
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(",")}]`;
  // Every model request passes through here with all its tools, so no list is made but that of the keys.
  let members = "";
  for (const key of Object.keys(value).sort()) {
    const item = (value as Record<string, unknown>)[key];
    if (item !== undefined) members += `${members && ","}${JSON.stringify(key)}:${canonicalJson(item)}`;
  }
  return `{${members}}`;
}

export function sha256(content: string | Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}
