// The operations that pick, change or stack columns.
import { type Cell, ColumnBuilder, dtypeOf, isMissing } from "./column.js";
import {
  asFrame,
  cellAt,
  numbersOf,
  positionsWhere,
  rebuilt,
  type Series,
  selectRows,
  seriesNamed,
  type Table,
  TableError,
} from "./table.js";

const MAX_CONCATENATED_CELLS = 50_000_000;

/** Some columns, with repeats of the first dropped if asked, and then cut to a limit. -1 is no limit. */
export function retrieveRows(table: Table, keys: string[], distinct: boolean, limit: number): Table {
  const series = [...new Set(keys)].map((key) => seriesNamed(table, key));
  const [first] = series;
  let picked: Table = { series, length: first ? table.length : 0 };
  if (distinct && first) {
    const seen = new Set<Cell>();
    const isNew = (position: number): boolean => {
      const cell = cellAt(first, position);
      // 1 and 1.0 are one value to Python, and no two NaNs are.
      const key = typeof cell === "number" && Number.isInteger(cell) ? BigInt(cell) : cell;
      return Number.isNaN(key) || seen.size < seen.add(key).size;
    };
    picked = selectRows(picked, positionsWhere(picked.length, isNew));
  }
  return limit < 0 ? picked : { ...picked, length: Math.min(limit, picked.length) };
}

export function withNullsForNaN({ series, length }: Table): Table {
  const convert = (one: Series): Series => {
    const hasNaN = (numbersOf(one, length) ?? (one.column.kind === "cells" ? one.column.values : [])).includes(
      Number.NaN,
    );
    if (!hasNaN) return one;
    return { name: one.name, column: rebuilt(one, length, (cell) => (isMissing(cell) ? null : cell)).exact() };
  };
  return { series: series.map(convert), length };
}

export function transformColumn(table: Table, key: string, convert: (cell: Cell) => Cell): Table {
  const target = seriesNamed(table, key);
  const changed = { name: key, column: rebuilt(target, table.length, convert).exact() };
  return { series: table.series.map((one) => (one === target ? changed : one)), length: table.length };
}

export function concatenateTables(first: Table, second: Table): Table {
  const names = (table: Table): string => JSON.stringify(table.series.map(({ name }) => name).sort());
  if (names(first) !== names(second)) throw new TableError("the two tables must have the same columns");
  const length = first.length + second.length;
  if (length * first.series.length > MAX_CONCATENATED_CELLS) {
    throw new TableError(`the result would be over the limit of ${MAX_CONCATENATED_CELLS} cells`);
  }
  const frames = [asFrame(first), asFrame(second)];
  const series = first.series.map(({ name }) => {
    const parts = frames.map((frame) => ({ part: seriesNamed(frame, name), rows: frame.length }));
    const isNumeric = parts.every(({ part }) => dtypeOf(part.column) !== "object");
    const asFloats = isNumeric && parts.some(({ part }) => part.column.kind === "float");
    const builder = new ColumnBuilder();
    for (const { part, rows } of parts) {
      for (let position = 0; position < rows; position++) {
        const cell = cellAt(part, position);
        builder.add(asFloats ? Number(cell) : cell);
      }
    }
    const column = builder.exact();
    return {
      name,
      column,
      dtype: asFloats ? ("float64" as const) : isNumeric ? dtypeOf(column) : ("object" as const),
    };
  });
  return { series, length, dtypes: series.map(({ dtype }) => dtype) };
}
