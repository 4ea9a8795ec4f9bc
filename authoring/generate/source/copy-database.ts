// The dataset's database is built anew from the kept columns, so no free page, index or trigger can hold the rest.
import { chmodSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { codeOf, InputError, messageOf } from "../../../util/errors.js";
import { quoteName } from "../../../util/sql-text.js";
import { Database } from "../../../util/sqlite.js";
import { foreignKeysOf } from "../profile/links.js";
import { columnsOf, keyOf, sameName } from "../profile/tables.js";
import { resolveExclusions } from "./exclusions.js";

/** A table, view or column that is not used, and why. */
export interface Omission {
  name: string;
  reason: string;
}

interface Copy {
  omitted: Omission[];
  /** In lower case, every table, view and column that the source has. */
  knownNames: Set<string>;
}

interface Entry {
  type: string;
  name: string;
  sql: string;
  /** "virtual" and "shadow" mark a module's tables, such as a full-text index. */
  kind: string | null;
}

export function copyDatabase(snapshot: string, target: string, exclude: string[], label: string): Copy {
  mkdirSync(dirname(target), { recursive: true });
  // The copy of a read-only file is read-only too, and SQLite must be free to recover it.
  chmodSync(snapshot, 0o600);
  const database = new Database(target);
  try {
    database.exec("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; PRAGMA foreign_keys = OFF");
    database.pragma("ignore_check_constraints = ON");
    database.prepare("ATTACH ? AS source").run(snapshot);
    return copyEntries(database, exclude);
  } catch (error) {
    if (!/^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? "")) throw error;
    throw new InputError(
      `${label} is damaged (${messageOf(error)}).`,
      "Copy it again, or repair it with sqlite3's .recover.",
    );
  } finally {
    database.close();
  }
}

function copyEntries(database: Database, exclude: string[]): Copy {
  const entries = database
    .prepare(
      `SELECT s.type, s.name, s.sql, l.type AS kind FROM source.sqlite_schema AS s
      LEFT JOIN pragma_table_list AS l ON l.schema = 'source' AND l.name = s.name
      WHERE s.sql NOT NULL AND s.name NOT GLOB 'sqlite_*' ORDER BY s.rowid`,
    )
    .all() as Entry[];
  const tables = entries.filter(({ type, kind }) => type === "table" && kind === "table");
  const exclusions = resolveExclusions(
    database,
    tables.map(({ name }) => name),
    exclude,
  );
  const omitted = entries.flatMap(({ name, kind }) =>
    kind === "virtual" ? [{ name, reason: "a virtual table" }] : [],
  );
  for (const table of tables) {
    const excluded = exclusions.get(table.name) ?? new Map<string, string>();
    for (const [column, reason] of excluded) omitted.push({ name: `${table.name}.${column}`, reason });
    copyTable(database, table, [...excluded.keys()]);
  }
  const names = entries.flatMap(({ name, kind }) => [
    name,
    ...(kind === "table" || kind === "view" ? columnNames(database, name) : []),
  ]);
  database.exec("DETACH source");
  for (const { type, name, sql } of entries) {
    // An index that cannot be made, as on an excluded column, only costs speed.
    if (type === "index") succeeds(database, sql);
    if (type === "view" && !succeeds(database, sql))
      omitted.push({ name, reason: "a view that SQLite refuses" });
  }
  return { omitted, knownNames: new Set(names.map((name) => name.toLowerCase())) };
}

function columnNames(database: Database, table: string): string[] {
  try {
    return columnsOf(database, table, "source").map(({ name }) => name);
  } catch (error) {
    // A view over a table that is gone has no columns.
    if (codeOf(error)?.startsWith("SQLITE_ERROR")) return [];
    throw error;
  }
}

function copyTable(database: Database, { name, sql }: Entry, excluded: string[]): void {
  const infos = columnsOf(database, name, "source");
  const isKept = (column: string): boolean => !excluded.some((other) => sameName(other, column));
  const kept = infos.filter((info) => isKept(info.name));
  if (kept.length === 0) return;
  const list = (names: string[]): string => names.map(quoteName).join(", ");
  // The table's own definition keeps its collations. It fails where it needs a function of the user's program.
  const isAsDeclared = excluded.length === 0 && succeeds(database, sql);
  if (!isAsDeclared) {
    const key = keyOf(infos);
    const parts = [
      ...kept.map((info) => `${quoteName(info.name)} ${info.type && quoteName(info.type)}`),
      ...(key.length > 0 && key.every(isKept) ? [`PRIMARY KEY (${list(key)})`] : []),
      ...foreignKeysOf(database, name, "source")
        .filter(({ from }) => from.every(isKept))
        .map(
          ({ from, parent, to }) =>
            `FOREIGN KEY (${list(from)}) REFERENCES ${quoteName(parent)}${to.length > 0 ? ` (${list(to)})` : ""}`,
        ),
    ];
    database.exec(`CREATE TABLE main.${quoteName(name)} (${parts.join(", ")})`);
  }
  const stored = list(kept.filter(({ hidden }) => !isAsDeclared || hidden === 0).map((info) => info.name));
  database.exec(
    `INSERT INTO main.${quoteName(name)} (${stored}) SELECT ${stored} FROM source.${quoteName(name)} NOT INDEXED`,
  );
}

/** `prepare` takes one statement, so a doctored schema cannot slip a second one in. */
function succeeds(database: Database, sql: string): boolean {
  try {
    database.prepare(sql).run();
    return true;
  } catch (error) {
    if (error instanceof RangeError || codeOf(error)?.startsWith("SQLITE_ERROR")) return false;
    throw error;
  }
}
