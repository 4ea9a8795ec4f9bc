import type { Database } from "better-sqlite3";
import { quoteName } from "../../../util/sql-text.js";
import { wordsOf } from "./names.js";

/** What a question can do with a column. A `detail` can be asked for, but not counted, compared or added up. */
export type Role = "id" | "measure" | "year" | "date" | "category" | "detail" | "unusable";

export interface Column {
  name: string;
  words: string;
  readable: boolean;
  role: Role;
  type: "string" | "integer" | "number";
  /** A measure whose cells are not all stored as numbers, such as "$1,200" or "n/a". */
  needsCast: boolean;
  /** Some cells hold an empty text where others would hold NULL. */
  hasBlanks: boolean;
  filled: number;
  distinct: number;
  /** Most values are words, not codes such as `smithho01h`. */
  holdsWords: boolean;
}

type Counts = Record<
  | "filled"
  | "different"
  | "integers"
  | "reals"
  | "texts"
  | "blobs"
  | "numerals"
  | "padded"
  | "dates"
  | "worded",
  number
> &
  Record<"meanLength" | "least" | "most", number>;

const LONGEST_MEAN_TEXT = 100;
const MOSTLY = 0.9;
const ID_WORDS = /\b(id|uuid|guid|key|fk|pk)\b/i;
const CODE_WORDS =
  /\b(zip|postal|postcode|phone|telephone|fax|isbn|ean|code|sku|day|latitude|longitude|date|time|timestamp)\b|\b(number|no|at)$/;
/** "The largest employees" needs "number of", and "the largest sales" does not. */
const COUNTED_WORDS =
  /^(?!number|total|.*(sales|earnings|savings|expenses|taxes|costs|fees|wages|[siu]s)$)([a-z]+s|.* (years|months|weeks|days|hours|minutes|seconds|points))$/;
const KIND_WORDS = /\b(month|status|type|category|class|grade|flag|quarter)$/;

const withoutMarks = (cell: string): string =>
  `REPLACE(REPLACE(REPLACE(REPLACE(${cell}, ',', ''), '$', ''), '€', ''), '£', '')`;

/** Comparing a cast with its text tells whether the whole text is a number. A decimal comma would be misread, so it is none. */
const isNumeral = (cell: string): string =>
  `CAST(${withoutMarks(cell)} AS NUMERIC) = ${withoutMarks(cell)} AND NOT ${cell} || ' ' GLOB '*,[0-9][^0-9]*' AND NOT ${cell} || ' ' GLOB '*,[0-9][0-9][^0-9]*'`;

/** The SQL for a cell's number, or NULL where it holds none. */
export const asNumber = (cell: string): string =>
  `CASE WHEN ${isNumeral(cell)} THEN CAST(${withoutMarks(cell)} AS NUMERIC) END`;

export function profileColumn(database: Database, table: string, name: string): Column {
  // Each different value is looked at once, however many rows hold it.
  const counts = database
    .prepare(
      `SELECT TOTAL(n) AS filled, COUNT(*) AS different, TOTAL(n * (kind = 'integer')) AS integers,
        TOTAL(n * (kind = 'real')) AS reals, TOTAL(n * (kind = 'text')) AS texts, TOTAL(kind = 'blob') AS blobs,
        TOTAL(CASE WHEN kind = 'text' AND ${isNumeral("v")} THEN n END) AS numerals, TOTAL(v GLOB '0[0-9]*') AS padded,
        TOTAL(n * (v GLOB '[0-9][0-9][0-9][0-9]-[01][0-9]-[0-3][0-9]*')) AS dates,
        TOTAL(n * (v NOT GLOB '*[0-9]*' OR v GLOB '* *')) AS worded, AVG(LENGTH(v)) AS meanLength,
        MIN(CAST(v AS NUMERIC)) AS least, MAX(CAST(v AS NUMERIC)) AS most
      FROM (SELECT v, typeof(v) AS kind, COUNT(*) AS n
        FROM (SELECT ${quoteName(name)} AS v FROM ${quoteName(table)}) WHERE v <> '' GROUP BY v)`,
    )
    .get() as Counts;
  const { text, readable } = wordsOf(name);
  const role = roleOf(text, counts);
  const { filled, integers, reals, texts } = counts;
  const isFlag = role === "category" && /^(is|has) /.test(text);
  return {
    name,
    words: isFlag
      ? `"${text}" flag`
      : role === "measure" && COUNTED_WORDS.test(text)
        ? `number of ${text}`
        : text,
    readable,
    role,
    type: integers === filled ? "integer" : role === "measure" || texts === 0 ? "number" : "string",
    needsCast: role === "measure" && integers + reals < filled,
    hasBlanks: Boolean(
      database.prepare(`SELECT 1 FROM ${quoteName(table)} WHERE ${quoteName(name)} = ''`).get(),
    ),
    filled,
    distinct: counts.different,
    holdsWords: texts === filled && counts.worded >= MOSTLY * filled,
  };
}

const isYear = (number: number): boolean => number >= 1000 && number <= 2200;

function roleOf(words: string, counts: Counts): Role {
  const { filled, different, integers, reals, texts, numerals, least, most } = counts;
  if (filled === 0 || counts.blobs > 0 || counts.meanLength > LONGEST_MEAN_TEXT) return "unusable";
  if (ID_WORDS.test(words)) return "id";
  const isUniform = texts === 0 || texts === filled;
  const repeats = different > 1 && different <= 0.8 * filled;
  if (counts.dates === filled) return "date";
  if (integers + reals + numerals >= MOSTLY * filled && counts.padded === 0) {
    // A year typed as 19 or 9999 would win every ranking, so such a column is only looked up.
    if (/\b(year|season)\b/.test(words) && [least, most].some(isYear))
      return isUniform && [least, most].every(isYear) ? "year" : "detail";
    if (CODE_WORDS.test(words) || most >= 1e12) return "detail";
    const isKind = KIND_WORDS.test(words) || (reals === 0 && least === 0 && most === 1);
    if (!isKind) return different > 1 ? "measure" : "detail";
  }
  // With numbers among its text, an argument's type would decide which rows it finds.
  if (!isUniform) return "detail";
  return repeats && !/\b(date|notes?|comments?|description)\b/.test(words) ? "category" : "detail";
}
