import type { Cell } from "./column.js";
import { retrieveRows } from "./reshape.js";
import { cellAt, cellsOf, compareCells, numbersOf, type Series, type Table, TableError } from "./table.js";

export const AGGREGATIONS = ["min", "max", "sum", "mean", "count", "std", "argmin", "argmax"] as const;
export type Aggregation = (typeof AGGREGATIONS)[number];

export function aggregateTable(
  table: Table,
  operation: Aggregation,
  key: string,
  distinct: boolean,
  limit: number,
): Cell {
  if (!key && operation !== "count") throw new TableError(`${operation} needs a key_name`);
  if (key && table.length === 0) throw new TableError("an empty table cannot be aggregated");
  const taken = retrieveRows(table, [key || (table.series[0]?.name ?? "")], distinct, limit);
  const series = taken.series[0] as Series;
  if (operation === "count") return BigInt(taken.length);
  if (taken.length === 0 && /min|max/.test(operation))
    throw new TableError(`${operation} needs at least one value`);
  if (operation === "argmin" || operation === "argmax") return extremePosition(series, taken.length, operation);

  const numbers = numbersOf(series, taken.length) ?? Float64Array.from(cellsOf(series, taken.length), asNumber);
  const present = numbers.filter((number) => !Number.isNaN(number));
  if (operation === "min" || operation === "max") {
    return present.length === 0 ? Number.NaN : present.reduce((best, number) => Math[operation](best, number));
  }
  // As in NumPy, a NaN stays in its place as 0, because the place decides how sums round.
  const total = (term: (number: number) => number): number =>
    pairwiseSum(numbers.map((number) => (Number.isNaN(number) ? 0 : term(number))));
  const sum = total((number) => number);
  const mean = sum / present.length;
  if (operation !== "std") return operation === "sum" ? sum : mean;
  return Math.sqrt(total((number) => (number - mean) * (number - mean)) / present.length);
}

function asNumber(cell: Cell): number {
  if (cell === null || typeof cell === "string") throw new TableError("this needs a column of numbers");
  return Number(cell);
}

/** The first position of the extreme. A NaN is not skipped: it wins if it stands first. */
function extremePosition(series: Series, length: number, operation: "argmin" | "argmax"): bigint {
  const wanted = operation === "argmin" ? -1 : 1;
  let best = 0;
  for (let position = 1; position < length; position++) {
    if (compareCells(cellAt(series, position), cellAt(series, best)) === wanted) best = position;
  }
  return BigInt(best);
}

/** Adds in the order that NumPy does, so that the last digits agree: halves, then eight running totals. */
function pairwiseSum(numbers: Float64Array): number {
  const { length } = numbers;
  if (length > 128) {
    const half = (length >> 4) << 3;
    return pairwiseSum(numbers.subarray(0, half)) + pairwiseSum(numbers.subarray(half));
  }
  const blocked = length - (length % 8);
  const lane = (start: number): number => {
    let sum = 0;
    for (let at = start; at < blocked; at += 8) sum += numbers[at] as number;
    return sum;
  };
  const lanes = lane(0) + lane(1) + (lane(2) + lane(3)) + (lane(4) + lane(5) + (lane(6) + lane(7)));
  return numbers.subarray(blocked).reduce((sum, number) => sum + number, lanes);
}
