// Numbers that are in no result, but follow from the results by a count, a total, a mean or one step of arithmetic.

import { isRecord } from "../../../util/json.js";
import { NumberIndex } from "../text/number-index.js";
import type { Quantity } from "../text/quantities.js";

/** Among more numbers than this, some pair would give almost any small result by chance. */
const MAX_OPERANDS = 8;
/** A number with this many digits is hardly met by chance, so more operands are tried for it. */
const TELLING_DIGITS = 5;
const MAX_OPERANDS_OF_TELLING = 40;

const MAX_GROUPS = 4;

/** What each pair gives. Nothing, if there are more numbers than `limit`. */
export function combinations(operands: readonly number[], limit: number = MAX_OPERANDS): number[] {
  if (operands.length > limit) return [];
  return operands.flatMap((left, position) =>
    operands
      .toSpliced(position, 1)
      .flatMap((right) => [
        left + right,
        left - right,
        left * right,
        left / right,
        (100 * left) / right,
        (100 * (left - right)) / right,
      ]),
  );
}

export const indexOfNumbers = (numbers: Iterable<number>): NumberIndex<{ number: number }> =>
  new NumberIndex([...new Set(numbers)].map((number) => ({ number })));

/** For a table that is there whole: the size and the totals of each group that a text column divides it into. */
export function subtotalsOf(table: unknown): number[] {
  if (!isRecord(table) || !isRecord(table.columns)) return [];
  const columns = Object.values(table.columns).filter(
    (cells): cells is unknown[] => Array.isArray(cells) && cells.length === table.num_records,
  );
  const amounts = columns.filter((cells) => cells.some((cell) => typeof cell === "number"));
  return columns.flatMap((labels) => {
    const groups = [...new Set(labels)].filter((label) => typeof label === "string");
    if (groups.length > MAX_GROUPS) return [];
    const totalOf = (cells: unknown[], group: string): number =>
      cells.reduce<number>((sum, cell, row) => (labels[row] === group ? sum + Number(cell ?? 0) : sum), 0);
    return groups.flatMap((group) => [labels.map(() => 1), ...amounts].map((cells) => totalOf(cells, group)));
  });
}

/** The numbers of some `Evidence`. */
interface Figures {
  columns: Map<string, number[]>;
  samples: Set<string>;
  listLengths: Set<number>;
}

export class Arithmetic {
  private readonly plain: NumberIndex<{ number: number }>;
  private telling?: NumberIndex<{ number: number }>;
  private readonly operands: number[];

  constructor({ columns, samples, listLengths }: Figures) {
    const whole = [...columns].flatMap(([key, column]) => (samples.has(key) ? [] : [column]));
    const totals = whole.map((column) => column.reduce((sum, number) => sum + number, 0));
    const means = totals.map((total, index) => total / (whole[index]?.length ?? 1));
    // Among many numbers, those that a call gave alone are the likely operands.
    const all = [...columns.values()].flat();
    const alone = [...new Set([...columns.values()].filter(({ length }) => length === 1).flat())];
    const counts = [...columns].flatMap(([key, column]) =>
      key.includes(".columns.") || column.length > 1 ? [] : column,
    );
    const operands = [all, alone, [...new Set(counts)]].find(({ length }) => length <= MAX_OPERANDS) ?? [];
    const percentages = operands.flatMap((number) =>
      Math.abs(number) <= 1 && number % 1 !== 0 ? number * 100 : [],
    );
    this.operands = [...new Set([...counts, ...totals])];
    this.plain = indexOfNumbers([
      ...listLengths,
      ...totals,
      ...means,
      ...percentages,
      ...combinations(operands),
    ]);
  }

  gives(quantity: Quantity): boolean {
    if (this.plain.find(quantity).length > 0) return true;
    if (Math.abs(quantity.value) < 10 ** (TELLING_DIGITS - 1) * (quantity.step || 1)) return false;
    this.telling ??= indexOfNumbers(combinations(this.operands, MAX_OPERANDS_OF_TELLING));
    return this.telling.find(quantity).length > 0;
  }
}
