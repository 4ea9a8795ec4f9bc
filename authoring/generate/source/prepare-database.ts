import type { Database } from "better-sqlite3";
import { quoteName } from "../../../formats/sql-text.js";
import { joinedText } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import { columnsOf } from "../profile/tables.js";
import type { Omission } from "./copy-database.js";
import { type LimitedQueries, Unusable } from "./limited-query.js";

/** Below this, reading a whole table takes a few milliseconds. */
const LEAST_INDEXED_ROWS = 50_000;

/** Drops the views that fail, never end or change by themselves, before anything reads them without a time limit. */
export async function dropUnusableViews(
  database: Database,
  queries: LimitedQueries,
  isUnsteady: (sql: string) => boolean,
): Promise<Omission[]> {
  const views = database
    .prepare("SELECT name, sql FROM sqlite_schema WHERE type = 'view' ORDER BY rowid")
    .raw()
    .all() as [string, string][];
  const dropped: Omission[] = [];
  const drop = (name: string, reason: string): void => {
    database.exec(`DROP VIEW ${quoteName(name)}`);
    dropped.push({ name, reason: `a view that cannot be used: ${reason}` });
  };
  // These go first, so that the views which are built on them fail.
  for (const [name, sql] of views) if (isUnsteady(sql)) drop(name, "it depends on the clock or on chance");
  for (const [name] of views.filter(([, sql]) => !isUnsteady(sql))) {
    try {
      await queries.rows(`SELECT COUNT(*) FROM ${quoteName(name)}`);
      const cells = columnsOf(database, name).map((column) => `COUNT(${quoteName(column.name)})`);
      await queries.rows(`SELECT ${cells.join(", ")} FROM ${quoteName(name)}`);
    } catch (error) {
      if (!(error instanceof Unusable)) throw error;
      drop(name, error.message);
    }
  }
  return dropped;
}

/** Indexes what the tools of large tables look rows up by. */
export function addIndexes(database: Database, subjects: Subject[]): void {
  const indexes = new Set<string>();
  for (const { table, label, fields } of subjects) {
    const index = (owner: typeof table, terms: string): void => {
      if (!owner.isView && owner.rows >= LEAST_INDEXED_ROWS) indexes.add(`${quoteName(owner.name)} (${terms})`);
    };
    if (label) index(table, joinedText(label.columns, ""));
    for (const { role, path, columns } of fields)
      if (role === "category" && path.length === 0) index(table, joinedText(columns, ""));
    for (const { from, parent, to } of table.links) {
      index(table, from.map(({ name }) => quoteName(name)).join(", "));
      index(parent, to.map(({ name }) => quoteName(name)).join(", "));
    }
  }
  [...indexes].forEach((index, at) => {
    database.exec(`CREATE INDEX IF NOT EXISTS toolgauge_${at + 1} ON ${index}`);
  });
}
