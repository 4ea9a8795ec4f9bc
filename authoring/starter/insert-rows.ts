import type { Database } from "better-sqlite3";

export type Row = Record<string, string | number | null>;

/** Inserts rows whose keys are the table's column names. */
export function insertRows(database: Database, table: string, rows: readonly Row[]): void {
  const columns = Object.keys(rows[0] ?? {});
  const statement = database.prepare(`INSERT INTO ${table} (${columns}) VALUES (${columns.map(() => "?")})`);
  for (const row of rows) statement.run(columns.map((column) => row[column]));
}

/** The ISO date so many days after 1 January of a year. */
export function dayOf(year: number, days: number): string {
  return new Date(Date.UTC(year, 0, 1 + days)).toISOString().slice(0, 10);
}
