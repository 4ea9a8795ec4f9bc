import type { Database } from "better-sqlite3";
import { quoteName } from "../../../util/sql-text.js";
import type { Column } from "./columns.js";
import { withoutId } from "./names.js";
import { isUnique, type Link, sameName, type Table } from "./tables.js";

export interface ForeignKey {
  parent: string;
  from: string[];
  /** Empty where it refers to the parent's primary key. */
  to: string[];
}

const SAMPLED_VALUES = 1000;
const LEAST_MATCHING = 0.9;
/** Without a hint from the names, fewer values could match by chance. */
const LEAST_TELLING_VALUES = 5;

export function foreignKeysOf(database: Database, table: string, schema = "main"): ForeignKey[] {
  const parts = database
    .prepare("SELECT * FROM pragma_foreign_key_list(?, ?) ORDER BY id DESC, seq")
    .all(table, schema) as { id: number; table: string; from: string; to: string | null }[];
  const keys = new Map<number, ForeignKey>();
  for (const { id, table: parent, from, to } of parts) {
    const key = keys.get(id) ?? { parent, from: [], to: [] };
    key.from.push(from);
    if (to !== null) key.to.push(to);
    keys.set(id, key);
  }
  return [...keys.values()];
}

/** Gives each table its declared links, and then those that names and values suggest. */
export function addLinks(database: Database, tables: Table[]): void {
  const filled = tables.filter(({ rows }) => rows > 0);
  for (const table of filled) table.links = declaredLinks(database, table, filled);
  const parents = filled.filter(({ isView }) => !isView);
  for (const table of filled) {
    const candidates = parents.flatMap((parent) => candidateLinks(table, parent));
    for (const { link } of candidates.sort((left, right) => right.hint - left.hint)) {
      const isTaken = link.from.every((column) => table.links.some(({ from }) => from.includes(column)));
      const isReversed = link.parent.links.some(
        ({ from, to }) => from[0] === link.to[0] && to[0] === link.from[0],
      );
      if (!isTaken && !isReversed && valuesMatch(database, table, link)) table.links.push(link);
    }
  }
}

function declaredLinks(database: Database, table: Table, tables: Table[]): Link[] {
  const named = (owner: Table, names: string[]): Column[] =>
    names.flatMap((name) => owner.columns.filter((column) => sameName(column.name, name)));
  return foreignKeysOf(database, table.name).flatMap((key) => {
    const parent = tables.find(({ name }) => sameName(name, key.parent));
    if (!parent) return [];
    const from = named(table, key.from);
    const to = key.to.length > 0 ? named(parent, key.to) : parent.key;
    // SQLite accepts a key that points at many rows. Joining on it would count rows twice.
    const leadsToOne =
      to.some(isUnique) || (parent.key.length > 0 && parent.key.every((column) => to.includes(column)));
    return leadsToOne && from.length === to.length ? [{ from, parent, to, inferred: false }] : [];
  });
}

function candidateLinks(table: Table, parent: Table): { link: Link; hint: number }[] {
  const link = (from: Column[], to: Column[]): Link => ({ from, parent, to, inferred: true });
  const shared = parent.key.flatMap(({ name }) => table.columns.filter((own) => sameName(own.name, name)));
  const isComposite = parent !== table && shared.length > 1 && shared.length === parent.key.length;
  const targets = parent.columns.filter(
    (column) => isUnique(column) && (column.role === "id" || parent.key.includes(column)),
  );
  return [
    ...(isComposite && parent.rows < table.rows ? [{ link: link(shared, parent.key), hint: 1 }] : []),
    ...targets.flatMap((to) =>
      table.columns
        .map((from) => ({ link: link([from], [to]), hint: hintOf(table, from, parent, to) }))
        .filter(({ hint }) => hint > 0),
    ),
  ];
}

/** How strongly the names say that `from` refers to `to`; 0 rules it out. */
function hintOf(table: Table, from: Column, parent: Table, to: Column): number {
  if (from === to || ["unusable", "year", "date"].includes(from.role)) return 0;
  const own = withoutId(from.words);
  const target = withoutId(to.words);
  const isOwnKey = table.key.length === 1 && table.key[0] === from;
  if (own === "" || (isOwnKey && table.words.endsWith(own))) return 0;
  const isKey = parent.key.includes(to);
  if (parent === table) return isKey && /^(parent|manager|supervisor|reports to)\b/.test(own) ? 2 : 0;
  if (isKey && ` ${own.replace(/ (code|number|no)$/, "")}`.endsWith(` ${parent.words}`)) return 5;
  // Two tables that each number their own rows also share their values.
  if (isOwnKey && from.type !== "string") return 0;
  if (from.words === to.words && target !== "name") return isKey ? 4 : 3;
  if (isKey && from.role === "id" && ` ${parent.words}`.endsWith(` ${own}`)) return 2;
  const isText = from.type === "string" && to.type === "string";
  return isKey && isText && !isOwnKey && from.distinct >= LEAST_TELLING_VALUES ? 1 : 0;
}

function valuesMatch(database: Database, table: Table, { from, parent, to }: Link): boolean {
  const list = (columns: Column[]): string => columns.map(({ name }) => quoteName(name)).join(", ");
  const share = database
    .prepare(
      `SELECT AVG(IFNULL((${list(from)}) IN (SELECT ${list(to)} FROM ${quoteName(parent.name)}), 0))
      FROM (SELECT DISTINCT ${list(from)} FROM ${quoteName(table.name)}
        WHERE ${from.map(({ name }) => `${quoteName(name)} <> ''`).join(" AND ")} LIMIT ${SAMPLED_VALUES})`,
    )
    .pluck()
    .get() as number | null;
  return (share ?? 0) >= LEAST_MATCHING;
}
