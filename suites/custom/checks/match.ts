// What it means for a value to hold another, to equal it, or to have it somewhere inside.
import { CONTAINS, EQUALS } from "../../../formats/suite-file/check-expectation.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import { pairUp } from "./pair-up.js";

/** Scripts that put spaces between words. In the others, a phrase may start anywhere. */
const WORD_CHARACTER = "[\\p{Script=Latin}\\p{Script=Greek}\\p{Script=Cyrillic}\\p{N}_]";
const STARTS_WORD = new RegExp(`^${WORD_CHARACTER}`, "u");
const ENDS_WORD = new RegExp(`${WORD_CHARACTER}$`, "u");
/** A dot or a hyphen joins too, as in 3.5, a.txt.bak and old-notes. */
const JOINS_BEFORE = new RegExp(`${WORD_CHARACTER}[.-]?$`, "u");
const JOINS_AFTER = new RegExp(`^[.-]?${WORD_CHARACTER}`, "u");

/**
 * Whether `found` holds at least `wanted`: a mapping's keys, and for each item of a list an item of its own, in any
 * order. An empty list or mapping, and every other value, must be equal.
 */
export function holds(found: unknown, wanted: unknown): boolean {
  if (isRecord(wanted) && EQUALS in wanted) return equals(found, wanted[EQUALS]);
  if (isRecord(wanted) && CONTAINS in wanted)
    return typeof found === "string" && hasPhrase(found.toLowerCase(), String(wanted[CONTAINS]).toLowerCase());
  if (typeof wanted !== "object" || wanted === null) return equals(found, wanted);
  const data = typeof found === "string" ? tryParseJson(found) : found;
  if (Object.keys(wanted).length === 0) return equals(data, wanted);
  if (Array.isArray(wanted))
    return Array.isArray(data) && !pairUp(wanted, data, (want, item) => holds(item, want)).includes(undefined);
  return (
    isRecord(data) &&
    Object.entries(wanted).every(([key, want]) => Object.hasOwn(data, key) && holds(data[key], want))
  );
}

/** The same keys, and the same items in the same order. A number equals its own digits, as servers mix the two. */
export function equals(found: unknown, wanted: unknown): boolean {
  if (Array.isArray(wanted))
    return (
      Array.isArray(found) &&
      found.length === wanted.length &&
      wanted.every((want, position) => equals(found[position], want))
    );
  if (isRecord(wanted))
    return (
      isRecord(found) &&
      Object.keys(found).length === Object.keys(wanted).length &&
      Object.entries(wanted).every(([key, want]) => Object.hasOwn(found, key) && equals(found[key], want))
    );
  if (typeof wanted === "number" && typeof found === "string") return found === String(wanted);
  if (typeof wanted === "string" && typeof found === "number") return wanted === String(found);
  return found === wanted;
}

/** Whether the phrase stands in the text, and not just as part of a longer word, number or file name. */
export function hasPhrase(text: string, phrase: string): boolean {
  const whole = plain(text);
  const part = plain(phrase);
  for (let start = whole.indexOf(part); start >= 0 && part !== ""; start = whole.indexOf(part, start + 1)) {
    const end = start + part.length;
    const before = whole.slice(Math.max(0, start - 2), start);
    const isNegated = /^\d/.test(part) && before.endsWith("-") && !before.startsWith("--");
    const isCutAtStart = STARTS_WORD.test(part) && (JOINS_BEFORE.test(before) || isNegated);
    const isCutAtEnd = ENDS_WORD.test(part) && JOINS_AFTER.test(whole.slice(end, end + 2));
    if (!isCutAtStart && !isCutAtEnd) return true;
  }
  return false;
}

/** Without what editors and systems vary: line endings, space at the ends, and how accents are encoded. */
export const plain = (text: string): string => text.replaceAll("\r\n", "\n").trim().normalize();

/** A value and all that is inside it, keys included, and inside the JSON that its texts hold. */
export function* partsWithin(value: unknown): Generator<unknown> {
  const waiting = [value];
  while (waiting.length > 0) {
    const part = waiting.pop();
    yield part;
    const data = typeof part === "string" && /^\s*[[{]/.test(part) ? tryParseJson(part) : part;
    if (Array.isArray(data)) for (const item of data) waiting.push(item);
    else if (isRecord(data)) for (const entry of Object.entries(data)) waiting.push(...entry);
  }
}
