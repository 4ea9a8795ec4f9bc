// Compares an answer that is data with gold: as a set of rows, cell by cell.
import { append } from "../../../util/append.js";
import { fold } from "../../../util/words.js";
import { fail, pass, quoted, undecided, type Verdict } from "../../verdict.js";
import { asksForOrder } from "../reading/question.js";
import { type GoldTable, toGoldTable, type Value } from "../reading/values.js";
import { lowerBound } from "../text/number-index.js";
import { tokenize } from "../text/tokens.js";
import { layoutsOf, type Row } from "./layouts.js";

/** How many gold rows on either side of a rounded number are tried. */
const MAX_NEIGHBOURS = 50;
export const EQUALS_GOLD = "The stated answer equals gold.";
const ASKS_FOR_WHOLE = /\b(nearest|whole number|integer|rounded?)\b/i;

export function compareData(stated: unknown, gold: GoldTable, question: string): Verdict {
  const golds = [gold, ...(/\b(dates?|days?)\b/i.test(question) ? withoutTimes(gold) : [])];
  const finders = golds.map(({ rows }) => new RowFinder(rows, question));
  const verdicts: Verdict[] = [];
  for (const rows of layoutsOf(stated, gold)) {
    for (const finder of finders) {
      const verdict = compareLayout(rows, finder);
      if (verdict.result === "pass") return verdict;
      verdicts.push(verdict);
    }
  }
  return (
    verdicts.find(({ result }) => result === "undecided") ?? verdicts[0] ?? fail("The stated answer is empty.")
  );
}

/** Where a date is asked for, the day of a timestamp is enough. */
function withoutTimes({ values, rows }: GoldTable): GoldTable[] {
  if (!values.some(({ day }) => day)) return [];
  return [toGoldTable(rows.map((row) => row.map(({ day, text }) => day ?? text)))];
}

/** Digits beyond this decimal place may be cut off, or differ by the order of the arithmetic. */
const MAX_COMPARED_DECIMALS = 4;
/** A number with this many more decimals than gold was worked out, where gold was rounded. */
const UNROUNDED_DECIMALS = 4;

const decimalsOf = (number: number): number =>
  String(Number(number.toPrecision(13))).split(".")[1]?.length ?? 0;

/** Whether a stated number is gold's. A fraction may be rounded, to no fewer than one decimal and two digits. */
export function isSameNumber(stated: number, gold: number, question = ""): boolean {
  const agreesTo = (decimals: number): boolean => Math.abs(stated - gold) <= 0.5 * 10 ** -decimals * (1 + 1e-6);
  const mayBeRounded = !Number.isInteger(gold) || /\b(average|mean)\b/i.test(question);
  if (mayBeRounded && decimalsOf(stated) >= decimalsOf(gold) + UNROUNDED_DECIMALS && agreesTo(decimalsOf(gold)))
    return true;
  if (Number.isInteger(gold)) return agreesTo(9);
  const forTwoDigits = 1 - Math.floor(Math.log10(Math.abs(gold)));
  const fewest = ASKS_FOR_WHOLE.test(question) ? 0 : Math.max(1, forTwoDigits);
  return agreesTo(
    Math.max(fewest, Math.min(decimalsOf(stated), Math.max(MAX_COMPARED_DECIMALS, forTwoDigits + 2))),
  );
}

function compareLayout(stated: Row[], finder: RowFinder): Verdict {
  const { gold, question } = finder;
  const order: number[] = [];
  const found = new Set<number>();
  let isInDoubt = false;
  for (const row of stated) {
    const matches = finder.find(row);
    if (matches.length === 0)
      return fail(
        `The stated answer has ${shown(row)}, ${gold.length === 1 ? `and gold is ${shown(gold[0] ?? [])}` : "which is not in gold"}.`,
      );
    const position = matches.find((match) => !found.has(match));
    if (position === undefined) continue;
    found.add(position);
    order.push(position);
    isInDoubt ||= !finder.hasNumbersInOrder(row, position);
  }
  const missing = gold.filter((_, position) => !found.has(position));
  if (missing[0])
    return fail(
      `The stated answer lacks ${shown(missing[0])}${missing.length > 1 ? ` and ${missing.length - 1} more` : ""}.`,
    );
  // Rows with equal numbers are tied, and gold's order among them is chance.
  const numbersAt = (position: number): string => numbersOf(gold[position] ?? []).join();
  const isMoved = (position: number, index: number): boolean =>
    position !== index && (numbersAt(index) === "" || numbersAt(index) !== numbersAt(position));
  if (asksForOrder(question) && order.some(isMoved))
    return fail("The stated rows are not in the order asked for.");
  return isInDoubt
    ? undecided("The stated answer has gold's numbers, but in other columns.")
    : pass(EQUALS_GOLD);
}

const shown = (row: Row): string => quoted(row.map(({ text }) => text).join(", "));

const numbersOf = (row: Row): number[] => row.flatMap(({ number }) => number ?? []);
const ascending = (left: number, right: number): number => left - right;

/** Signs that change a value's meaning, as in "UTC-3", ">27" and "B+". */
const SIGN = /[+<>=~%€£]|-(?=$)/g;

/** A cell as words. Case, accents and punctuation do not count, except for signs, and in a short code or an address. */
export function wordsOf({ id, text: written, keys, number, date, day, truth }: Value): string[] {
  const text = written.replace(/[\u2010-\u2013]/g, "-");
  if (number !== undefined) return [String(number)];
  if (date || truth !== undefined) return [id];
  if (day)
    return [
      text
        .replace("T", " ")
        .replace(/(\.0{1,9})?(Z|\+00:00)?$/, "")
        .replace(/(:\d\d):00$/, "$1"),
    ];
  if (keys.length === 0 || text.length <= 3 || /^\S{1,200}@\S{1,200}$/.test(text)) return [fold(text)];
  const words = /[-+<>=~%€£]/.test(text) ? withSigns(text) : keys;
  return words[0] === "the" && words.length > 1 ? words.slice(1) : words;
}

function withSigns(text: string): string[] {
  return tokenize(text).flatMap(({ gap, key }) => {
    // A hyphen before a letter only joins two words.
    const signs = (/^\p{L}/u.test(key) ? gap.replaceAll("-", "") : gap.replace(/[$(]$/, "")).match(SIGN) ?? [];
    return key === "" ? signs : [...signs, key];
  });
}

/** Finds the gold rows that a stated row equals. Columns may be in any order, and neighbours joined, as in a full name. */
class RowFinder {
  private readonly byWords = new Map<string, number[]>();
  /** For rounded numbers: the rows that have a fraction, by their other words and their least number. */
  private readonly byText = new Map<string, { least: number; position: number }[]>();

  constructor(
    readonly gold: Row[],
    readonly question: string,
  ) {
    gold.forEach((row, position) => {
      append(this.byWords, signatureOf(row), position);
      const numbers = numbersOf(row);
      if (!numbers.every(Number.isInteger))
        append(this.byText, textSignatureOf(row), { least: Math.min(...numbers), position });
    });
    for (const rows of this.byText.values()) rows.sort((left, right) => left.least - right.least);
  }

  find(row: Row): number[] {
    const exact = this.byWords.get(signatureOf(row)) ?? [];
    return [...new Set([...exact, ...this.rounded(row)])].filter((position) =>
      hasRunsOf(row, this.gold[position] ?? []),
    );
  }

  hasNumbersInOrder(row: Row, position: number): boolean {
    const stated = numbersOf(row);
    const wanted = numbersOf(this.gold[position] ?? []);
    return stated.length !== wanted.length || this.areSame(stated, wanted);
  }

  private rounded(row: Row): number[] {
    const numbers = numbersOf(row).sort(ascending);
    const rows = this.byText.get(textSignatureOf(row)) ?? [];
    const nearest = lowerBound(rows.length, (index) => (rows[index]?.least ?? 0) < (numbers[0] ?? 0));
    return rows
      .slice(Math.max(0, nearest - MAX_NEIGHBOURS), nearest + MAX_NEIGHBOURS)
      .map(({ position }) => position)
      .filter((position) => this.areSame(numbers, numbersOf(this.gold[position] ?? []).sort(ascending)));
  }

  private areSame(stated: number[], wanted: number[]): boolean {
    return (
      stated.length === wanted.length &&
      stated.every((number, index) => isSameNumber(number, wanted[index] ?? Number.NaN, this.question))
    );
  }
}

const signatureOf = (row: Row): string => row.flatMap(wordsOf).sort().join(" ");
const textSignatureOf = (row: Row): string => signatureOf(row.filter(({ number }) => number === undefined));

/** Whether each stated text stands in the gold row word for word, so that "Lind Ada" is not "Ada Lind". */
function hasRunsOf(stated: Row, gold: Row): boolean {
  const whole = ` ${gold.flatMap(wordsOf).join(" ")} `;
  return stated.every((cell) => cell.number !== undefined || whole.includes(` ${wordsOf(cell).join(" ")} `));
}
