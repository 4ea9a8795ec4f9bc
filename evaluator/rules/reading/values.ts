import { isRecord } from "../../../util/json.js";
import { datesIn } from "../text/dates.js";
import { isNumberWord, readNumberWords } from "../text/number-words.js";
import { keysOf, tokenize } from "../text/tokens.js";

/** One cell of gold or of a tool result, in the forms in which an answer might give it. */
export interface Value {
  /** Equal for values that mean the same, such as 5, 5.0 and "5". */
  id: string;
  text: string;
  keys: string[];
  number?: number;
  date?: string;
  /** The day of a date with a time. */
  day?: string;
  truth?: boolean;
}

const NUMERIC_TEXT = /^-?[$€£]?(0|[1-9]\d{0,2}(,\d{3})+|[1-9]\d*)(\.\d+)?%?$/;
const LONGEST_EXACT_NUMBER = 15;

/** Undefined for a null or blank cell, which an answer need not give. */
export function toValue(cell: unknown): Value | undefined {
  const text = String(cell ?? "").trim();
  if (text === "") return undefined;
  const digits = typeof cell === "string" && NUMERIC_TEXT.test(text) ? text.replace(/[^-\d.]/g, "") : undefined;
  if (typeof cell === "number" || (digits && digits.replace(/\..*/, "").length <= LONGEST_EXACT_NUMBER)) {
    const number = Number(digits ?? cell);
    return {
      id: `#${Number.isInteger(number) ? number : Number(number.toPrecision(10))}`,
      text,
      keys: [],
      number,
    };
  }
  const keys = keysOf(text);
  if (/^(yes|true|no|false)$/i.test(text)) {
    const truth = /^[yt]/i.test(text);
    return { id: `?${truth}`, text, keys, truth };
  }
  const inWords =
    keys.length <= 4 && isNumberWord(keys[0] ?? "") ? readNumberWords(tokenize(text), 0) : undefined;
  if (inWords?.end === keys.length) return { id: `#${inWords.value}`, text, keys: [], number: inWords.value };
  const date = /\d{4}|-\d\d$/.test(text) && keys.length <= 7 ? wholeDate(text) : undefined;
  const day = date ? undefined : /^(\d{4}-\d\d-\d\d)[ T]\d\d:\d\d/.exec(text)?.[1];
  return { id: date ? `@${date}` : keys.join(" ") || text, text, keys, date, day };
}

function wholeDate(text: string): string | undefined {
  const tokens = tokenize(text.replace(/[ T]00:00(:00(\.0+)?)?Z?$/, ""));
  const [date] = datesIn(tokens);
  const isWhole = date?.start === 0 && date.end === tokens.length - 1;
  return isWhole && date.readings.length === 1 ? date.readings[0] : undefined;
}

export type ValueKind = "number" | "date" | "text";

export const kindOf = (value: Value): ValueKind =>
  value.number !== undefined ? "number" : value.date ? "date" : "text";

export interface GoldTable {
  /** Distinct rows, without their blank cells. Equal cells are the same object. */
  rows: Value[][];
  values: Value[];
  /** How many rows there are with duplicates and blank rows counted. */
  fullLength: number;
}

export function cellsOf(row: unknown): unknown[] {
  if (Array.isArray(row)) return row.flatMap(cellsOf);
  return isRecord(row) ? Object.values(row).flatMap(cellsOf) : [row];
}

/** A gold answer, which is a scalar, a list or a list of rows. */
export function toGoldTable(answer: unknown): GoldTable {
  const givenRows = Array.isArray(answer) ? answer : [answer];
  const values = new Map<string, Value>();
  const rows = new Map<string, Value[]>();
  for (const given of givenRows) {
    const row = cellsOf(given).flatMap((cell) => {
      const value = toValue(cell);
      if (value && !values.has(value.id)) values.set(value.id, value);
      return (value && values.get(value.id)) ?? [];
    });
    if (row.length > 0) rows.set(row.map(({ id }) => id).join("\n"), row);
  }
  return { rows: [...rows.values()], values: [...values.values()], fullLength: givenRows.length };
}
