import type { Database } from "better-sqlite3";
import { quoteName } from "../../../util/sql-text.js";
import type { Column } from "../profile/columns.js";
import { joinedText } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import { columnsOf, type Table } from "../profile/tables.js";
import type { Omission } from "./copy-database.js";
import { type LimitedQueries, Unusable } from "./limited-query.js";

/** Below this, reading a whole table takes well under a millisecond. */
const LEAST_INDEXED_ROWS = 2000;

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

/**
 * Indexes what the tools look rows up by. A table that `ownSql` reads is left as it is, since an index can
 * change the order of rows, and with it what a LIMIT keeps.
 */
export function addIndexes(database: Database, subjects: Subject[], ownSql: string[]): void {
  const sql = ownSql.join("\n").toLowerCase();
  const isRead = ({ name }: Table): boolean => sql.includes(name.toLowerCase());
  // A view may read any table.
  if (subjects.some(({ table }) => table.isView && isRead(table))) return;
  if (subjects.every(({ table }) => table.rows < LEAST_INDEXED_ROWS)) return;
  const indexes = new Map(subjects.map(({ table }) => [table, new Set<string>()]));
  const list = (columns: Column[]): string => columns.map(({ name }) => quoteName(name)).join(", ");
  for (const { table, label, fields } of subjects) {
    for (const field of [...(label ? [label] : []), ...fields]) {
      if (field.path.length > 0 || !["category", "year"].includes(field.role)) continue;
      // A derived year is indexed by its expression, which names its column without the alias.
      indexes.get(table)?.add(field.isStored ? joinedText(field.columns, "") : field.sql.replace("t.", ""));
    }
    for (const { from, parent, to } of table.links) {
      indexes.get(table)?.add(list(from));
      indexes.get(parent)?.add(list(to));
    }
  }
  let made = 0;
  for (const [table, terms] of indexes) {
    if (table.isView || isRead(table)) continue;
    for (const term of terms)
      database.exec(`CREATE INDEX IF NOT EXISTS toolgauge_${++made} ON ${quoteName(table.name)} (${term})`);
    // Without statistics SQLite takes an index on three values for as good as one on a million.
    database.exec(`ANALYZE main.${quoteName(table.name)}`);
  }
}
