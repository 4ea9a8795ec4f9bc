import { copyFileSync, existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { requireSqlite } from "../../../formats/vakra/dataset.js";
import { codeOf, InputError, isInputError, messageOf } from "../../../util/errors.js";
import { Database } from "../../../util/sqlite.js";
import type { Omission } from "./copy-database.js";
import type { CsvConventions } from "./csv-columns.js";

const CSV_FILE = /\.(csv|tsv)$/i;

/** Puts the source, whatever its form, into a SQLite file that is ours to open. Returns the rows that are no records. */
export async function takeSnapshot(
  source: string,
  snapshot: string,
  conventions: CsvConventions,
): Promise<Omission[]> {
  const stats = statSync(source, { throwIfNoEntry: false });
  if (!stats) throw new InputError(`${source} does not exist.`, "Name a SQLite file or a folder of CSV files.");
  if (!stats.isDirectory() && !CSV_FILE.test(source)) return copySqlite(source, snapshot).then(() => []);
  const files = stats.isDirectory()
    ? readdirSync(source)
        // Office and macOS leave hidden companions beside the real files.
        .filter((name) => CSV_FILE.test(name) && !/^(\.|~\$)/.test(name))
        .sort()
        .map((name) => join(source, name))
    : [source];
  if (files.length === 0)
    throw new InputError(
      `${source} holds no .csv or .tsv file.`,
      "Name a SQLite file or a folder of CSV files.",
    );
  return (await import("./csv-tables.js")).writeCsvTables(files, snapshot, conventions);
}

async function copySqlite(source: string, snapshot: string): Promise<void> {
  try {
    requireSqlite(source);
  } catch (error) {
    if (!isInputError(error))
      throw new InputError(`${source} cannot be read (${messageOf(error)}).`, "Check its permissions.");
    if (error.message.includes("Git LFS")) throw error;
    throw new InputError(
      `${source} is not a SQLite database.`,
      "Name a SQLite file or a folder of CSV files. Unpack an archive, decrypt a database, or load a SQL dump first.",
    );
  }
  // Even a read-only connection creates files beside a WAL database, so one at rest is copied unopened.
  if (!existsSync(`${source}-wal`) && !existsSync(`${source}-journal`)) return copyFileSync(source, snapshot);
  const database = new Database(source, { readonly: true });
  try {
    await database.backup(snapshot);
  } catch (error) {
    throw new InputError(
      `${source} cannot be read (${codeOf(error) ?? messageOf(error)}).`,
      "Close the program that is writing to it.",
    );
  } finally {
    database.close();
  }
}
