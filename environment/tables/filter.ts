import { messageOf } from "../../util/errors.js";
import { type Cell, dtypeOf, isMissing } from "./column.js";
import { containsPattern, likePattern, type Matcher, matchTexts } from "./patterns.js";
import {
  asFrame,
  cellAt,
  compareCells,
  numbersOf,
  positionsWhere,
  type Series,
  selectRows,
  seriesNamed,
  type Table,
  TableError,
  valuesInUse,
} from "./table.js";

const COMPARISONS = {
  equal_to: (order: number): boolean => order === 0,
  not_equal_to: (order: number): boolean => order !== 0,
  greater_than: (order: number): boolean => order > 0,
  less_than: (order: number): boolean => order < 0,
  greater_than_equal_to: (order: number): boolean => order >= 0,
  less_than_equal_to: (order: number): boolean => order <= 0,
};

export type Condition = keyof typeof COMPARISONS | "contains" | "like";
export const CONDITIONS = [...Object.keys(COMPARISONS), "contains", "like"] as Condition[];

export async function filterTable(
  table: Table,
  key: string,
  given: Cell,
  condition: Condition,
  match: Matcher,
): Promise<Table> {
  if (table.length === 0) throw new TableError("an empty table cannot be filtered");
  const startsWithText = typeof cellAt(seriesNamed(table, key), 0) === "string";
  const frame = asFrame(table);
  const series = seriesNamed(frame, key);
  const value = coerced(typeof given === "bigint" && startsWithText ? String(given) : given, series);
  const numbers = numbersOf(series, frame.length);
  let keeps: (position: number) => boolean;
  if (numbers && condition !== "contains" && condition !== "like") {
    const test = cellTest(condition, value === null ? null : Number(value));
    keeps = (position) => test(numbers[position] as number);
  } else {
    const { values, codes } = valuesInUse(series, frame.length);
    const kept =
      condition === "contains" || condition === "like"
        ? await matchValues(values, value, condition, match)
        : values.map(cellTest(condition, value));
    keeps = (position) => Boolean(kept[codes[position] as number]);
  }
  return selectRows(frame, positionsWhere(frame.length, keeps));
}

/** Text is parsed for a numeric column, and a fraction is cut off for an integer one. */
function coerced(value: Cell, { column }: Series): Cell {
  const dtype = dtypeOf(column);
  if (typeof value === "number" && dtype === "int64") return BigInt(Math.trunc(value));
  if (typeof value !== "string" || dtype === "object") return value;
  const digits = value.trim().replace(/(?<=\d)_(?=\d)/g, "");
  if (dtype === "int64" && /^[+-]?\d+$/.test(digits)) return BigInt(digits);
  if (dtype === "float64" && /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|nan|inf(inity)?)$/i.test(digits)) {
    return Number(digits.replace(/inf.*/i, "Infinity"));
  }
  throw new TableError(`${JSON.stringify(value.slice(0, 80))} is not a value of this ${dtype} column`);
}

function cellTest(condition: keyof typeof COMPARISONS, value: Cell): (cell: Cell) => boolean {
  const isEquality = condition === "equal_to" || condition === "not_equal_to";
  if (value === null) return (cell) => isEquality && isMissing(cell) === (condition === "equal_to");
  const accepts = COMPARISONS[condition];
  return (cell) => {
    const isOtherKind = isEquality && (typeof cell === "string") !== (typeof value === "string");
    if (isMissing(cell) || isMissing(value) || isOtherKind) return condition === "not_equal_to";
    return accepts(compareCells(cell, value));
  };
}

async function matchValues(
  values: Cell[],
  value: Cell,
  condition: Condition,
  match: Matcher,
): Promise<boolean[]> {
  if (typeof value !== "string") throw new TableError(`${condition} needs text as its value`);
  if (condition === "like" && values.some((cell) => typeof cell !== "string" && !Number.isNaN(cell))) {
    throw new TableError("like needs a column that holds only text; filter out the nulls first");
  }
  const pattern = condition === "like" ? likePattern(value) : containsPattern(value);
  try {
    new RegExp(pattern.source, pattern.flags);
  } catch (error) {
    throw new TableError(messageOf(error).slice(0, 300));
  }
  const texts = values.map((cell) => (typeof cell === "string" ? cell : ""));
  const found = await (pattern.isSafe ? matchTexts : match)(pattern, texts);
  return values.map((cell, at) => typeof cell === "string" && found[at] === 1);
}
