import { parse } from "node:path";
import { readCsv } from "../../../util/csv.js";
import { InputError } from "../../../util/errors.js";
import { quoteName } from "../../../util/sql-text.js";
import { Database } from "../../../util/sqlite.js";
import { sameName } from "../profile/tables.js";
import type { Omission } from "./copy-database.js";
import { type CsvConventions, typeColumns } from "./csv-columns.js";
import { marginsOf } from "./csv-margins.js";

/** SQLite's limit. */
const MAX_COLUMNS = 2000;

/** Makes a table of each file, named after it. */
export function writeCsvTables(files: string[], target: string, conventions: CsvConventions): Omission[] {
  const omitted: Omission[] = [];
  const tables = files.map((file) =>
    parse(file)
      .name.normalize()
      .replace(/^sqlite_/i, ""),
  );
  const repeated = (names: string[]): string | undefined =>
    names.find((name, at) => names.slice(0, at).some((earlier) => sameName(earlier, name)));
  if (repeated(tables))
    throw new InputError(`Two files would both be the table "${repeated(tables)}".`, "Rename one.");
  const database = new Database(target);
  try {
    files.forEach((file, position) => {
      const csv = readCsv(file);
      if (csv.columns.length > MAX_COLUMNS)
        throw new InputError(
          `${file} has ${csv.columns.length} columns, over the limit of ${MAX_COLUMNS}.`,
          "Split it.",
        );
      if (repeated(csv.columns))
        throw new InputError(`${file} has two columns named "${repeated(csv.columns)}".`, "Rename one.");
      const margins = marginsOf(csv);
      for (const [{ line }, reason] of margins)
        omitted.push({ name: `${parse(file).base}, line ${line}`, reason });
      csv.rows = csv.rows.filter((row) => !margins.has(row));
      const columns = typeColumns(file, csv, conventions);
      const table = quoteName(tables[position] as string);
      database.exec(
        `CREATE TABLE ${table} (${columns.map(({ name, type }) => `${quoteName(name)} ${type}`).join(", ")})`,
      );
      const insert = database.prepare(`INSERT INTO ${table} VALUES (${columns.map(() => "?")})`);
      database.transaction(() => {
        for (const { cells } of csv.rows)
          insert.run(columns.map(({ read }, at) => (cells[at] ? read(cells[at]) : null)));
      })();
    });
  } finally {
    database.close();
  }
  return omitted;
}
