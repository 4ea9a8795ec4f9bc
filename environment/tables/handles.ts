import { sample } from "../../util/errors.js";
import { type PythonValue, toPythonJson } from "../../util/python-json.js";
import type { Cell } from "./column.js";
import { cellsOf, type Table, TableError } from "./table.js";

/** What one task's handles may hold beyond their starting table. */
const MAX_HANDLE_BYTES: number = 2 ** 30;
const PEEKED_VALUES = 3;

/** One task's tables. Their names follow from the order of the calls, which is why a recording can be replayed. */
export class Handles {
  private readonly tables = new Map<string, Table>();
  private readonly counts = new Map<string, number>();
  private readonly held = new Set<ArrayBufferView>();
  private bytes = 0;

  constructor(start: Table) {
    for (const array of arraysOf(start)) this.held.add(array);
  }

  get names(): string[] {
    return [...this.tables.keys()];
  }

  find(handle: unknown): Table | undefined {
    return this.tables.get(handle as string);
  }

  require(handle: string): Table {
    const table = this.find(handle);
    if (table) return table;
    throw new TableError(`there is no handle "${handle.slice(0, 80)}"; there are: ${sample(this.names, 20)}`);
  }

  /** Stores a table, and returns its peek. */
  store(verb: string, table: Table): string {
    const added = [...new Set(arraysOf(table))].filter((array) => !this.held.has(array));
    const bytes = added.reduce((sum, { byteLength }) => sum + byteLength, this.bytes);
    if (bytes > MAX_HANDLE_BYTES)
      throw new TableError(`this task's tables are over the limit of ${MAX_HANDLE_BYTES / 2 ** 20} MiB`);
    for (const array of added) this.held.add(array);
    this.bytes = bytes;
    const count = (this.counts.get(verb) ?? 0) + 1;
    const stem = /^([^_]*)_/.exec(table.series[0]?.name ?? "")?.[1] ?? "data";
    const handle = `${verb}_${stem}_${count}`;
    this.counts.set(verb, count);
    this.tables.set(handle, table);
    return toPythonJson(peek(handle, table));
  }
}

function arraysOf({ series }: Table): ArrayBufferView[] {
  return series.flatMap(({ column, rows }) => [
    column.kind === "cells" ? column.codes : column.numbers,
    ...(rows ? [rows] : []),
  ]);
}

function peek(handle: string, { series, length, dtypes }: Table): PythonValue {
  const key_details = series.map((one, at) => {
    const first_3_values = cellsOf(one, Math.min(length, PEEKED_VALUES));
    return { name: one.name, dtype: dtypes?.[at] ?? pythonType(first_3_values[0]), first_3_values };
  });
  return { handle, num_records: BigInt(length), key_details };
}

function pythonType(cell: Cell | undefined): string {
  if (cell === undefined) return "unknown";
  if (cell === null) return "NoneType";
  return typeof cell === "string" ? "str" : typeof cell === "bigint" ? "int" : "float";
}
