import { type Cell, isMissing } from "./column.js";
import {
  asFrame,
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

/** Stable, with nulls last, in both directions. A ranking, one number for each row, overrides the key. */
export function sortTable(table: Table, key: string, ascending: boolean, ranking: number[] | null): Table {
  if (!key && !ranking) throw new TableError("give key_name or ranking_array");
  if (table.length === 0) throw new TableError("an empty table cannot be sorted");
  if (ranking && ranking.length !== table.length) {
    throw new TableError(`ranking_array has ${ranking.length} numbers, and the table ${table.length} rows`);
  }
  const frame = asFrame(table);
  const keys = ranking ? Float64Array.from(ranking) : sortKeys(seriesNamed(frame, key), frame.length);
  // Adding 0 turns -0 into 0, which would otherwise sort apart from it.
  const directed = keys.map((number) => (ascending ? number : -number) + 0);
  const order = new Uint32Array(frame.length);
  const present = positionsWhere(frame.length, (position) => !Number.isNaN(keys[position]));
  order.set(radixSorted(present, directed));
  order.set(
    positionsWhere(frame.length, (position) => Number.isNaN(keys[position])),
    present.length,
  );
  return selectRows(frame, order);
}

/** Text is sorted once for each distinct value, and rows then by that value's rank. */
function sortKeys(series: Series, length: number): Float64Array {
  const numbers = numbersOf(series, length);
  if (numbers) return numbers;
  const { values, codes } = valuesInUse(series, length);
  const compare = (left: number, right: number): number =>
    compareCells(values[left] as Cell, values[right] as Cell);
  const order = [...values.keys()].filter((code) => !isMissing(values[code] as Cell)).sort(compare);
  const ranks = new Float64Array(values.length).fill(Number.NaN);
  order.forEach((code, place) => {
    const previous = order[place - 1];
    ranks[code] = previous !== undefined && compare(previous, code) === 0 ? (ranks[previous] as number) : place;
  });
  return Float64Array.from(codes, (code) => ranks[code] as number);
}

/** Sorts positions by their keys a byte at a time, in linear time. The keys are overwritten. */
function radixSorted(positions: Uint32Array, keys: Float64Array): Uint32Array {
  const words = new Uint32Array(keys.buffer, keys.byteOffset, keys.length * 2);
  // With these flips, the bits of doubles order as the numbers do.
  for (let low = 0; low < words.length; low += 2) {
    const sign = (words[low + 1] as number) >> 31;
    words[low] = (words[low] as number) ^ sign;
    words[low + 1] = (words[low + 1] as number) ^ (sign | 0x80000000);
  }
  let from = positions.slice();
  let to = new Uint32Array(positions.length);
  for (let byte = 0; byte < 8; byte++) {
    const digit = (position: number): number =>
      ((words[position * 2 + (byte >> 2)] as number) >>> ((byte & 3) * 8)) & 255;
    const starts = new Uint32Array(257);
    for (const position of positions) (starts[digit(position) + 1] as number)++;
    if (starts.includes(positions.length)) continue;
    for (let bucket = 1; bucket < 256; bucket++) (starts[bucket] as number) += starts[bucket - 1] as number;
    for (const position of from) to[(starts[digit(position)] as number)++] = position;
    [from, to] = [to, from];
  }
  return from;
}
