// Chooses capability 1's templates, and gives each the starting table that it needs.
import type { Database } from "better-sqlite3";
import { safeColumnName, type TableSource } from "../../../environment/tables/load-table.js";
import type { Random } from "../../../util/random.js";
import { quoteName } from "../../../util/sql-text.js";
import type { TableTemplate } from "../../pipeline/domain-source.js";
import type { Field } from "../profile/fields.js";
import { slug } from "../profile/names.js";
import type { Subject } from "../profile/subjects.js";
import type { Link, Table } from "../profile/tables.js";
import { interleaved, type Picks } from "./plan.js";
import { sketchesOf, type TableSketch } from "./table-sketches.js";

/** The table tools hold a starting table in memory, and each join is a table of its own. */
const MAX_STARTING_ROWS = 50_000;
const MAX_STARTING_CELLS = 2_000_000;

const startingRows = ({ rows, columns }: Table): number =>
  Math.min(rows, MAX_STARTING_ROWS, Math.floor(MAX_STARTING_CELLS / columns.length));

/** A table's name, or that of a view of its first rows where it is too large to start from. */
function startingName(database: Database, table: Table): string {
  const rows = startingRows(table);
  if (rows === table.rows) return table.name;
  const name = `${table.name} (first ${rows} rows)`;
  database.exec(
    `CREATE VIEW IF NOT EXISTS ${quoteName(name)} AS SELECT * FROM ${quoteName(table.name)} LIMIT ${rows}`,
  );
  return name;
}

export function tableChains(
  database: Database,
  subjects: Subject[],
  picks: Picks,
  random: Random,
  most: number,
): TableTemplate[] {
  const usable = subjects.flatMap((subject) =>
    interleaved(random.shuffled(sketchesOf(subject, random).filter(fits)), ({ family }) => family),
  );
  const sources = new Map<string, TableSource>();
  const chosen = interleaved(
    usable,
    ({ subject }) => subject,
    ({ subject }) => (subject.label ? 2 : 1),
  )
    .slice(0, most)
    .map((sketch) => {
      const { source, nameOf, hasPlainNames } = startingTable(database, sketch);
      const key = JSON.stringify(source);
      sources.set(key, sources.get(key) ?? source);
      const template: TableTemplate = {
        ask: sketch.ask,
        pick: picks(
          sketch.subject,
          sketch.inputs.flatMap((input) => [input, ...(input.parts ?? [])]),
        ),
        table: sources.get(key) as TableSource,
        steps: sketch.steps(nameOf),
        // The other tool set names a tool after each column, and providers take only plain names.
        style: hasPlainNames ? undefined : "slot_filling",
      };
      return { key, template };
    });
  // Templates of one table stand together, so that it is loaded once.
  return [...sources.keys()].flatMap((wanted) =>
    chosen.filter(({ key }) => key === wanted).map(({ template }) => template),
  );
}

const linksOf = ({ inputs, reads }: TableSketch): Link[] => [
  ...new Set([...inputs, ...reads].flatMap(({ path }) => path)),
];

function fits(sketch: TableSketch): boolean {
  const { table } = sketch.subject;
  const links = linksOf(sketch);
  const tables = [table, ...links.map(({ parent }) => parent)];
  const names = tables.flatMap(({ name, columns }) =>
    columns.map((column) => `${slug(name)}_${safeColumnName(column.name)}`),
  );
  return new Set(names).size === names.length && startingRows(table) * names.length <= MAX_STARTING_CELLS;
}

function startingTable(
  database: Database,
  sketch: TableSketch,
): {
  source: TableSource;
  nameOf(field: Field): string;
  hasPlainNames: boolean;
} {
  const { table } = sketch.subject;
  const links = linksOf(sketch);
  const tables = [table, ...links.map(({ parent }) => parent)];
  const prefix = ({ name }: Table): string => slug(name);
  const named = (owner: Table, column = ""): string =>
    (links.length > 0 ? `${prefix(owner)}_` : "") + safeColumnName(column);
  return {
    source: {
      tables: tables.map((one) => ({
        alias: links.length > 0 ? prefix(one) : "",
        table: one === table ? startingName(database, table) : one.name,
        prefix: prefix(one),
      })),
      joins: links.map(({ from, parent, to }) => [
        `${prefix(table)}.${from[0]?.name}`,
        `${prefix(parent)}.${to[0]?.name}`,
      ]),
    },
    nameOf: ({ path, columns }) => named(path[0]?.parent ?? table, columns[0]?.name),
    hasPlainNames: tables.every((one) => one.columns.every(({ name }) => /^\w{1,58}$/.test(named(one, name)))),
  };
}
