import { append } from "../../../util/append.js";
import { quoted } from "../../verdict.js";
import { asksForOrder } from "../reading/question.js";
import type { Reading } from "../reading/reading.js";
import type { Value } from "../reading/values.js";

/** Each row's values must stand together, and the rows in order if the question asked for one. */
export function rowDoubt({ gold, mentions, question, answer }: Reading): string | undefined {
  if (gold.rows.length < 2) return undefined;
  const sequence = mentions.map(({ value }) => value);
  const positions = new Map<Value, number[]>();
  sequence.forEach((value, position) => {
    append(positions, value, position);
  });
  const timesInGold = new Map<Value, number>();
  for (const value of gold.rows.flat()) timesInGold.set(value, (timesInGold.get(value) ?? 0) + 1);
  const timesSaid = (value: Value): number => positions.get(value)?.length ?? 0;
  // Overlapping mentions lengthen the sequence without putting anything between a row's values.
  const slack = mentions.some((mention, index) => mention.start < (mentions[index - 1]?.end ?? 0)) ? 3 : 0;

  const rowPositions: number[] = [];
  for (const row of gold.rows) {
    // A value that rows share may be said once, as the heading of a group.
    const own = row.filter((value) => timesSaid(value) >= (timesInGold.get(value) ?? 0));
    const [anchor] = own.toSorted((left, right) => timesSaid(left) - timesSaid(right));
    const reach = row.length - 1 + slack;
    const position = (anchor ? (positions.get(anchor) ?? []) : []).find((at) => {
      const near = sequence.slice(Math.max(0, at - reach), at + reach + 1);
      return own.every((value) => near.includes(value));
    });
    if (anchor && position === undefined) {
      return `The values of the gold row ${quoted(row.map(({ text }) => text).join(", "))} are not together.`;
    }
    if (position !== undefined) rowPositions.push(position);
  }
  if (slack === 0 && isMispaired(gold.rows, sequence))
    return "The answer pairs values from different gold rows.";
  const isOutOfOrder = rowPositions.some((position, index) => position < (rowPositions[index - 1] ?? 0));
  if (isOutOfOrder && slack === 0 && (asksForOrder(question.text) || /\bfollowed by\b/.test(answer)))
    return "The rows are not in gold's order.";
  return undefined;
}

/** When the answer gives each cell exactly once, it must divide into gold's rows. */
function isMispaired(rows: Value[][], sequence: Value[]): boolean {
  const width = rows[0]?.length ?? 0;
  if (width < 2 || rows.some((row) => row.length !== width) || sequence.length !== rows.length * width)
    return false;
  const signature = (values: Value[]): string =>
    values
      .map(({ id }) => id)
      .sort()
      .join("\n");
  const expected = new Set(rows.map(signature));
  return rows.some((_, index) => !expected.has(signature(sequence.slice(index * width, (index + 1) * width))));
}
