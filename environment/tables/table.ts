import { type Cell, type Column, ColumnBuilder, type Dtype, dtypeOf } from "./column.js";

/** A mistake in a call, which goes back to the caller as an error result. */
export class TableError extends Error {}

/** Some rows of a column. Without `rows`, all of them. */
export interface Series {
  name: string;
  column: Column;
  rows?: Uint32Array;
}

/** A handle's table: shared columns and a selection of rows, never a copy of the cells. */
export interface Table {
  series: Series[];
  length: number;
  /** Absent where VAKRA's result is plain lists, whose peek names the type of each first value. */
  dtypes?: Dtype[];
}

export function cellAt({ column, rows }: Series, position: number): Cell {
  const row = rows ? (rows[position] as number) : position;
  if (column.kind === "cells") return column.values[column.codes[row] as number] as Cell;
  const number = column.numbers[row] as number;
  return column.kind === "int" ? BigInt(number) : number;
}

export function cellsOf(series: Series, length: number): Cell[] {
  return Array.from({ length }, (_, position) => cellAt(series, position));
}

export function seriesNamed(table: Table, name: string): Series {
  const series = table.series.find((candidate) => candidate.name === name);
  if (!series) throw new TableError(`this table has no column ${name}`);
  return series;
}

export function rebuilt(series: Series, length: number, convert = (cell: Cell): Cell => cell): ColumnBuilder {
  const builder = new ColumnBuilder();
  for (let position = 0; position < length; position++) builder.add(convert(cellAt(series, position)));
  return builder;
}

/** VAKRA makes a new data frame for each filter, sort and concatenation, which infers the types afresh. */
export function asFrame({ series, length }: Table): Required<Table> {
  const inferred = series.map((one): Series => {
    if (length === 0) return { name: one.name, column: { kind: "float", numbers: new Float64Array(0) } };
    const mayChange = one.column.kind === "cells" && one.column.hasNumbers;
    return mayChange ? { name: one.name, column: rebuilt(one, length).inferred() } : one;
  });
  return { series: inferred, length, dtypes: inferred.map(({ column }) => dtypeOf(column)) };
}

/** The rows at these positions, in this order. Columns that shared a selection still share one. */
export function selectRows(table: Table, positions: Uint32Array): Table {
  const selections = new Map<Uint32Array | undefined, Uint32Array>([[undefined, positions]]);
  const series = table.series.map((one) => {
    const rows = selections.get(one.rows) ?? positions.map((position) => one.rows?.[position] as number);
    selections.set(one.rows, rows);
    return { ...one, rows };
  });
  return { series, length: positions.length, dtypes: table.dtypes };
}

export function positionsWhere(length: number, keeps: (position: number) => boolean): Uint32Array {
  const positions = new Uint32Array(length);
  let kept = 0;
  for (let position = 0; position < length; position++) if (keeps(position)) positions[kept++] = position;
  return positions.slice(0, kept);
}

/** The values that occur in a series of cells, and for each row which of them it holds. */
export function valuesInUse({ column, rows }: Series, length: number): { values: Cell[]; codes: Uint32Array } {
  if (column.kind !== "cells") throw new TableError("this needs a column of text");
  const renumbered = new Int32Array(column.values.length).fill(-1);
  const values: Cell[] = [];
  const codes = new Uint32Array(length);
  for (let position = 0; position < length; position++) {
    const code = column.codes[rows ? (rows[position] as number) : position] as number;
    if (renumbered[code] === -1) renumbered[code] = values.push(column.values[code] as Cell) - 1;
    codes[position] = renumbered[code] as number;
  }
  return { values, codes };
}

/** The numbers of a numeric series, in its order. */
export function numbersOf({ column, rows }: Series, length: number): Float64Array | undefined {
  if (column.kind === "cells") return undefined;
  if (!rows) return column.numbers.subarray(0, length);
  const numbers = new Float64Array(length);
  for (let position = 0; position < length; position++) {
    numbers[position] = column.numbers[rows[position] as number] as number;
  }
  return numbers;
}

/** Python's order, in which text and numbers cannot be compared. */
export function compareCells(left: Cell, right: Cell): number {
  if (left === null || right === null || (typeof left === "string") !== (typeof right === "string")) {
    throw new TableError("text, numbers and nulls cannot be compared with each other");
  }
  return left < right ? -1 : left > right ? 1 : 0;
}
