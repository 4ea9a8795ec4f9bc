import type { Database } from "better-sqlite3";
import { quoteName } from "../../../util/sql-text.js";
import { type Column, profileColumn } from "./columns.js";
import { singular, withoutId, wordsOf } from "./names.js";

export interface Table {
  name: string;
  /** In the singular. */
  words: string;
  isView: boolean;
  rows: number;
  columns: Column[];
  /** Declared, or else inferred. Empty where there is none. */
  key: Column[];
  links: Link[];
}

/** A foreign key. Each row leads to one row of the parent at most. */
export interface Link {
  from: Column[];
  parent: Table;
  to: Column[];
  inferred: boolean;
}

export interface ColumnInfo {
  name: string;
  type: string;
  pk: number;
  /** 2 and 3 are generated columns. */
  hidden: number;
}

export function columnsOf(database: Database, table: string, schema = "main"): ColumnInfo[] {
  return database.prepare("SELECT * FROM pragma_table_xinfo(?, ?)").all(table, schema) as ColumnInfo[];
}

export const keyOf = (columns: ColumnInfo[]): string[] =>
  columns
    .filter(({ pk }) => pk > 0)
    .sort((left, right) => left.pk - right.pk)
    .map(({ name }) => name);

export const sameName = (left: string, right: string): boolean => left.toLowerCase() === right.toLowerCase();

export const isUnique = ({ filled, distinct }: Column): boolean => filled > 0 && distinct === filled;

/** Every table and view, empty ones too, without its links. */
export function profileTables(database: Database): Table[] {
  const listed = database
    .prepare(
      "SELECT name, type FROM sqlite_schema WHERE type IN ('table', 'view') AND name NOT GLOB 'sqlite_*' ORDER BY name",
    )
    .all() as { name: string; type: string }[];
  const tables = listed.map(({ name, type }): Table => {
    const infos = columnsOf(database, name);
    const columns = infos.map((info) => profileColumn(database, name, info.name));
    const rows = database
      .prepare(`SELECT COUNT(*) FROM ${quoteName(name)}`)
      .pluck()
      .get() as number;
    const words = singular(wordsOf(name.replace(/^(tbl|vw|v|dim|fact)_/i, "")).text) || "table";
    const declared = keyOf(infos).flatMap((part) => columns.filter((column) => column.name === part));
    const key = declared.length > 0 ? declared : inferKey(words, columns, rows);
    markRunTogether(columns);
    return { name, words, isView: type === "view", rows, columns, key, links: [] };
  });
  // A number that helps to tell rows apart is no quantity, in its own table or in another.
  const keyParts = new Set(tables.flatMap(({ key }) => key.map(({ name }) => name)));
  for (const column of tables.flatMap(({ columns }) => columns))
    if (keyParts.has(column.name) && column.role === "measure" && column.type === "integer") column.role = "id";
  return tables;
}

/** `postw` and `postl` look like words, until `w` and `l` are seen beside them. */
function markRunTogether(columns: Column[]): void {
  const stems = columns.map(({ name }) =>
    columns
      .flatMap((short) =>
        !short.readable && name.endsWith(short.name) ? [name.slice(0, -short.name.length)] : [],
      )
      .find(Boolean),
  );
  columns.forEach((column, at) => {
    if (stems[at] && stems.indexOf(stems[at]) !== stems.lastIndexOf(stems[at])) column.readable = false;
  });
}

/** A column that tells the rows apart, and that stands first or is named after the table. */
function inferKey(words: string, columns: Column[], rows: number): Column[] {
  const key = columns.find(
    (column, at) =>
      isUnique(column) &&
      column.filled >= 0.9 * rows &&
      (column.role === "id"
        ? at === 0 || words.endsWith(withoutId(column.words))
        : at === 0 && column.role !== "measure" && column.role !== "unusable"),
  );
  return key ? [key] : [];
}
