// Compares an answer that is data with gold: as a set of rows, cell by cell.
import { isRecord } from "../../../formats/json.js";
import { fold } from "../../../formats/words.js";
import { fail, pass, quoted, undecided, type Verdict } from "../../verdict.js";
import { asksForOrder } from "../reading/question.js";
import { cellsOf, type GoldTable, toValue, type Value } from "../reading/values.js";
import { lowerBound } from "../text/number-index.js";

type Row = Value[];

/** How many gold rows on either side of a rounded number are tried. */
const MAX_NEIGHBOURS = 50;
const MATCHES = "The stated answer equals gold.";
const ASKS_FOR_WHOLE = /\b(nearest|whole number|integer|rounded?)\b/i;

/** An agent cannot know gold's layout, so each way to read its value as rows is tried. */
export function compareData(stated: unknown, gold: GoldTable, question: string): Verdict {
  const verdicts = layoutsOf(stated, gold).map((rows) => compareLayout(rows, gold.rows, question));
  const best = ["pass", "undecided"].flatMap((result) =>
    verdicts.filter((verdict) => verdict.result === result),
  );
  return best[0] ?? verdicts[0] ?? fail("The stated answer is empty.");
}

function layoutsOf(stated: unknown, gold: GoldTable): Row[][] {
  const toRow = (cells: unknown): Row => cellsOf(cells).flatMap((cell) => toValue(cell) ?? []);
  const entries = isRecord(stated) ? Object.entries(stated) : [];
  const items = Array.isArray(stated) ? stated : isRecord(stated) ? Object.values(stated) : [stated];
  const [only] = items;
  const inner = items.length === 1 && typeof only === "object" && only !== null ? layoutsOf(only, gold) : [];
  const asRows = items.map(toRow);
  const asOneRow = gold.rows.length === 1 ? [[toRow(items)]] : [];
  const layouts = [...inner, asRows, ...asOneRow, entries.map(toRow)];
  return layouts.map((rows) => rows.filter(({ length }) => length > 0)).filter(({ length }) => length > 0);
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

function compareLayout(stated: Row[], gold: Row[], question: string): Verdict {
  const finder = new RowFinder(gold, question);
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
  return isInDoubt ? undecided("The stated answer has gold's numbers, but in other columns.") : pass(MATCHES);
}

const shown = (row: Row): string => quoted(row.map(({ text }) => text).join(", "));

const numbersOf = (row: Row): number[] => row.flatMap(({ number }) => number ?? []);
const ascending = (left: number, right: number): number => left - right;

/** A cell as words. Case, accents and punctuation do not count, except in a short code such as "A+". */
function wordsOf({ id, text, keys, number, date, truth }: Value): string[] {
  if (number !== undefined) return [String(number)];
  if (date || truth !== undefined) return [id];
  if (keys.length === 0 || text.length <= 3) return [fold(text)];
  return keys[0] === "the" && keys.length > 1 ? keys.slice(1) : keys;
}

/** Finds the gold rows that a stated row equals. Columns may be in any order, and neighbours joined, as in a full name. */
class RowFinder {
  private readonly byWords = new Map<string, number[]>();
  /** For rounded numbers: the rows that have a fraction, by their other words and their least number. */
  private readonly byText = new Map<string, { least: number; position: number }[]>();

  constructor(
    private readonly gold: Row[],
    private readonly question: string,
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

function append<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}
