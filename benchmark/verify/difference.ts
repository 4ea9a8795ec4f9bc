import { isRecord, parseJson } from "../../util/json.js";
import { fieldPath } from "../../util/json-file.js";
import { isHiddenFormOf } from "../../util/secrets.js";

/** A way in which a run is not what it claims to be. It ends the check. */
export class Discrepancy extends Error {}

/** What keeps a run from being checked. It says nothing against the run. */
export class Unverifiable extends Error {}

export interface Leniency {
  /** Keys that are not compared, at any depth. */
  ignored?: readonly string[];
  /** For a file of another build, which lacks the keys that were added since. */
  onlyStoredKeys?: boolean;
  /** For a report, in whose texts a secret may have been hidden. */
  mayHide?: boolean;
}

const SHOWN_CHARACTERS = 80;
const NEVER_HIDDEN: PropertyKey[] = ["status", "cause", "uuid", "domain", "scoring"];

/** A value as it would be read back from a file, where a big number becomes text. */
export const asRead = (value: unknown): unknown => parseJson(JSON.stringify(value));

/** @throws Discrepancy at the first place where a stored JSON value is not the expected one. */
export function requireSame(
  stored: unknown,
  expected: unknown,
  where: { file: string; source: string },
  leniency: Leniency = {},
): void {
  const found = firstDifference(stored, expected, leniency, []);
  if (!found) return;
  const field = fieldPath(found.path) || "it";
  const [is, should] = excerpts(found.stored, found.expected);
  throw new Discrepancy(`${where.file} differs from ${where.source}: ${field} is ${is}, not ${should}.`);
}

interface Difference {
  path: PropertyKey[];
  stored: unknown;
  expected: unknown;
}

function firstDifference(
  stored: unknown,
  expected: unknown,
  leniency: Leniency,
  path: PropertyKey[],
): Difference | undefined {
  const keys = keysToCompare(stored, expected, leniency);
  if (!keys) {
    const isText = typeof stored === "string" && typeof expected === "string";
    const mayHide = leniency.mayHide && !NEVER_HIDDEN.includes(path.at(-1) ?? "");
    const isSame = stored === expected || (isText && mayHide && isHiddenFormOf(stored, expected));
    return isSame ? undefined : { path, stored, expected };
  }
  const at = (value: unknown, key: string | number): unknown => (value as Record<string, unknown>)[key];
  for (const key of keys) {
    const found = firstDifference(at(stored, key), at(expected, key), leniency, [...path, key]);
    if (found) return found;
  }
  return undefined;
}

/** Undefined unless both are lists, or both objects. */
function keysToCompare(
  stored: unknown,
  expected: unknown,
  { ignored = [], onlyStoredKeys }: Leniency,
): Iterable<string | number> | undefined {
  if (Array.isArray(stored) && Array.isArray(expected))
    return (stored.length > expected.length ? stored : expected).keys();
  if (!isRecord(stored) || !isRecord(expected)) return undefined;
  return Object.keys(onlyStoredKeys ? stored : { ...expected, ...stored }).filter(
    (key) => !ignored.includes(key),
  );
}

/** Two values as JSON, each from just before where they part. */
export function excerpts(...values: [unknown, unknown]): [string, string] {
  const [left = "", right = ""] = values.map((value) => JSON.stringify(value) ?? "missing");
  let same = 0;
  while (same < left.length && left[same] === right[same]) same++;
  const from = same < SHOWN_CHARACTERS - 10 ? 0 : same - 30;
  const cut = (text: string): string =>
    (from > 0 ? "…" : "") +
    text.slice(from, from + SHOWN_CHARACTERS) +
    (text.length > from + SHOWN_CHARACTERS ? "…" : "");
  return [cut(left), cut(right)];
}
