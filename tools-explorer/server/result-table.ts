// Finds the table in a tool's result.
import { isRecord } from "../../util/json.js";

export interface ResultTable {
  columns: string[];
  /** A row is turned into cells only when it is shown. */
  rows: unknown[];
  cellsOf(row: unknown): unknown[];
  note?: string;
}

const ROWS_SAMPLED_FOR_COLUMNS = 200;

/** Undefined for a value that reads better as text. */
export function tableOf(value: unknown, name: string = "value"): ResultTable | undefined {
  if (Array.isArray(value)) return listTable(value, name);
  if (!isRecord(value)) return undefined;
  const entries = Object.entries(value);
  const [first] = entries;
  const inner = first && entries.length === 1 ? tableOf(first[1], first[0]) : undefined;
  if (inner || !first) return inner;
  const isFlat = entries.every(([, cell]) => cell === null || typeof cell !== "object");
  return isFlat ? listTable([value], name) : undefined;
}

/** From an object that holds each column's values. */
export function columnTable(columns: Record<string, unknown>): ResultTable {
  const lists = Object.values(columns).map((values) => [values].flat());
  return {
    columns: Object.keys(columns),
    rows: [...(lists[0]?.keys() ?? [])],
    cellsOf: (row) => lists.map((values) => values[row as number]),
  };
}

function listTable(rows: unknown[], name: string): ResultTable {
  const sample = rows.slice(0, ROWS_SAMPLED_FOR_COLUMNS);
  if (rows.length > 0 && rows.every(isRecord)) {
    const columns = [...new Set(sample.flatMap((row) => Object.keys(row as object)))];
    return {
      columns,
      rows,
      cellsOf: (row) => columns.map((column) => (row as Record<string, unknown>)[column]),
    };
  }
  if (rows.length > 0 && rows.every(Array.isArray)) {
    const width = Math.max(...sample.map((row) => (row as unknown[]).length));
    const columns = Array.from({ length: width }, (_, at) => (width === 1 ? name : `${name} ${at + 1}`));
    return { columns, rows, cellsOf: (row) => columns.map((_, at) => (row as unknown[])[at]) };
  }
  return { columns: [name], rows, cellsOf: (row) => [row] };
}
