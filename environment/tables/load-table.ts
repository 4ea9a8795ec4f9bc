import type { Database } from "better-sqlite3";
import type { Universe } from "../../formats/vakra/universes.js";
import { quoteName } from "../../util/sql-text.js";
import { type Cell, ColumnBuilder, dtypeOf } from "./column.js";
import type { Table } from "./table.js";

export type TableSource = Pick<Universe, "tables" | "joins">;

/** A column's name as VAKRA writes it in a starting table. */
export function safeColumnName(name: string): string {
  return name.trim().replace(/[()]/g, "").replace(/[ /-]/g, "_");
}

/** Reads a universe's starting table into columns. */
export function loadTable(database: Database, source: TableSource): Table {
  const { sql, names } = startingQuery(database, source);
  const builders = names.map(() => new ColumnBuilder());
  let length = 0;
  for (const row of database.prepare(sql).raw().safeIntegers().iterate() as Iterable<(Cell | Buffer)[]>) {
    for (let at = 0; at < row.length; at++) {
      const cell = row[at] as Cell | Buffer;
      builders[at]?.add(cell instanceof Uint8Array ? `<${cell.length} bytes>` : cell);
    }
    length++;
  }
  // Of two columns with one name, the later takes the place of the earlier, as in a Python dict.
  const columns = new Map(names.map((name, at) => [name, (builders[at] as ColumnBuilder).inferred()]));
  const series = [...columns].map(([name, column]) => ({ name, column }));
  return { series, length, dtypes: series.map(({ column }) => dtypeOf(column)) };
}

function startingQuery(database: Database, { tables, joins }: TableSource): { sql: string; names: string[] } {
  const used = joins.length === 0 ? tables.slice(-1) : tables;
  const selected = used.flatMap(({ alias, table, prefix }) =>
    database
      .prepare(`SELECT * FROM ${quoteName(table)}`)
      .columns()
      .map(({ name }) => ({
        sql: `${quoteName(alias)}.${quoteName(name)}`,
        name: (alias === "" && joins.length === 0 ? "" : `${prefix}_`) + safeColumnName(name),
      })),
  );
  const sources = new Map(
    used.map(({ alias, table }) => [alias, `${quoteName(table)} AS ${quoteName(alias)}`]),
  );
  const take = (alias: string): string | undefined => {
    const source = sources.get(alias);
    sources.delete(alias);
    return source;
  };
  let from = take(used[0]?.alias ?? "");
  for (const sides of joins) {
    const [left, right] = sides.map((side) => side.split(/\.(.*)/s).slice(0, 2)) as [string[], string[]];
    // The side that is already joined stands first, as it does in VAKRA: row order depends on the plan.
    const [known, added] = sources.has(right[0] ?? "") ? [left, right] : [right, left];
    const source = take(added[0] ?? "");
    if (source)
      from += ` INNER JOIN ${source} ON ${known.map(quoteName).join(".")} = ${added.map(quoteName).join(".")}`;
  }
  return {
    sql: `SELECT ${selected.map(({ sql }) => sql).join(", ")} FROM ${from}`,
    names: selected.map(({ name }) => name),
  };
}
