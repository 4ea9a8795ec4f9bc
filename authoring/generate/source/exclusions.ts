import type { Database } from "better-sqlite3";
import { InputError, suggest } from "../../../util/errors.js";
import { foreignKeysOf } from "../profile/links.js";
import { columnsOf, keyOf, sameName } from "../profile/tables.js";

/** The columns to leave out, by table, each with the reason. */
export type Exclusions = Map<string, Map<string, string>>;

/** Reads `table.column`, `table.*` and `table`. A name that matches nothing is an error, since a typo would leak. */
export function resolveExclusions(database: Database, tables: string[], patterns: string[]): Exclusions {
  const columns = new Map(tables.map((table) => [table, columnsOf(database, table, "source")]));
  const all = [...columns].flatMap(([table, infos]) => infos.map((info) => ({ table, ...info })));
  const excluded: Exclusions = new Map(tables.map((table) => [table, new Map()]));
  const has = (table: string, column = ""): boolean =>
    [...(excluded.get(table)?.keys() ?? [])].some((name) => sameName(name, column));
  for (const pattern of patterns) {
    const matches = all.filter(({ table, name }) =>
      [`${table}.${name}`, `${table}.*`, table].some((spelling) => sameName(spelling, pattern)),
    );
    if (matches.length === 0) {
      throw new InputError(
        `--exclude ${pattern} matches no column of a table (for a view, name the column that it reads).`,
        suggest(
          pattern,
          all.map(({ table, name }) => `${table}.${name}`),
        ),
      );
    }
    for (const { table, name } of matches) excluded.get(table)?.set(name, "excluded");
  }
  // A foreign key repeats the values that it refers to, and a generated column may be made from them.
  const repeatsExcluded = (table: string, column: string): boolean =>
    foreignKeysOf(database, table, "source").some(({ parent, from, to }) => {
      const owner = tables.find((name) => sameName(name, parent)) ?? "";
      const at = from.findIndex((name) => sameName(name, column));
      return at >= 0 && has(owner, to[at] ?? keyOf(columns.get(owner) ?? [])[at]);
    });
  for (let grew = patterns.length > 0; grew; ) {
    grew = false;
    for (const { table, name, hidden } of all.filter((column) => !has(column.table, column.name))) {
      const isDerived = hidden > 1 && Boolean(excluded.get(table)?.size);
      if (!isDerived && !repeatsExcluded(table, name)) continue;
      excluded
        .get(table)
        ?.set(name, isDerived ? "may be computed from an excluded column" : "refers to an excluded column");
      grew = true;
    }
  }
  return excluded;
}
