// What it means for a value to hold another, or to equal it.
import { CONTAINS, EQUALS } from "../../../formats/suite-file/check-expectation.js";
import { canonicalJson, isRecord, tryParseJson } from "../../../util/json.js";
import { pairUp } from "./pair-up.js";
import { mentions } from "./phrases.js";

/**
 * Whether `found` holds at least `wanted`: a mapping's keys, and for each item of a list an item of its own, in any
 * order. An empty list or mapping, and every other value, must be equal.
 */
export function holds(found: unknown, wanted: unknown): boolean {
  if (isRecord(wanted) && EQUALS in wanted) return equals(found, wanted[EQUALS]);
  if (isRecord(wanted) && CONTAINS in wanted)
    return isText(found) && mentions(`${found}`, `${wanted[CONTAINS]}`);
  if (isText(wanted) && isText(found)) return isSameText(found, wanted);
  if (typeof wanted !== "object" || wanted === null) return found === wanted;
  const data = typeof found === "string" ? tryParseJson(found) : found;
  if (Object.keys(wanted).length === 0) return equals(data, wanted);
  if (Array.isArray(wanted))
    return Array.isArray(data) && !pairUp(wanted, data, (want, item) => holds(item, want)).includes(undefined);
  return (
    isRecord(data) &&
    Object.entries(wanted).every(([key, want]) => Object.hasOwn(data, key) && holds(data[key], want))
  );
}

/** A number equals its own digits, as servers and models mix the two. Databases give 12.5 as "12.50". */
function isSameText(left: string | number, right: string | number): boolean {
  if (typeof left === typeof right) return left === right;
  const digits = (value: string | number): string =>
    /^-?\d+\.\d+$/.test(String(value)) ? String(value).replace(/\.?0{1,40}$/, "") : String(value);
  return digits(left) === digits(right);
}

/** The same types, the same keys, and the same items in the same order. */
export const equals = (found: unknown, wanted: unknown): boolean =>
  found !== undefined && canonicalJson(found) === canonicalJson(wanted);

/** A value that is compared by its characters. */
export const isText = (value: unknown): value is string | number =>
  typeof value === "string" || typeof value === "number";

/** A value and all that is inside it, keys included, and inside the JSON that its texts hold. */
export function* partsWithin(value: unknown): Generator<unknown> {
  const waiting = [value];
  while (waiting.length > 0) {
    const part = waiting.pop();
    yield part;
    const data = typeof part === "string" && /^\s*[[{]/.test(part) ? tryParseJson(part) : part;
    if (data !== part && data !== undefined) waiting.push(data);
    else if (Array.isArray(data)) for (const item of data) waiting.push(item);
    else if (isRecord(data)) for (const entry of Object.entries(data)) waiting.push(...entry);
  }
}
