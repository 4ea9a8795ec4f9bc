import { quoteName } from "../../../util/sql-text.js";
import { asNumber, type Column, type Role } from "./columns.js";
import type { Label } from "./labels.js";
import { slug, withoutId } from "./names.js";
import type { Link, Table } from "./tables.js";

/** A value that each row of a table has: one of its cells, or the name of the row that it links to. */
export interface Field extends Pick<Column, "words" | "type" | "filled" | "distinct"> {
  role: Role;
  /** Its name in arguments and results. Fields that hold the same kind of value share it, and so can be chained. */
  variable: string;
  /** The links that lead to `columns`. */
  path: Link[];
  columns: Column[];
  sql: string;
  /** Whether the value is a cell as stored, which is all that capability 1's tools see. */
  isStored: boolean;
  /** A full name's first and last name. */
  parts?: Field[];
  /** The noun of the thing that the value names, if it names one. */
  names?: string;
  /** Whether another table says the same of the same things, so that a question must name its table. */
  isAmbiguous?: boolean;
}

export type Labels = Map<Table, Label | undefined>;

const MAX_CODES = 12;
/** One statement reads all of a table's fields, and SQLite joins 64 tables and returns 2,000 columns at most. */
const MAX_LINKS = 12;
const MAX_ONWARD_LINKS = 4;
const MAX_COLUMNS = 500;

function aliasOf(table: Table, path: Link[]): string {
  return ["t", ...path.map((link, at) => (path[at - 1]?.parent ?? table).links.indexOf(link) + 1)].join("_");
}

/** The joins that some fields need, to follow `FROM table AS t`. */
export function joinsFor(table: Table, fields: Field[], kind: "JOIN" | "LEFT JOIN"): string {
  const joins = fields.flatMap(({ path }) =>
    path.map(({ from, parent, to }, at) => {
      const [near, far] = [at, at + 1].map((length) => aliasOf(table, path.slice(0, length)));
      const pairs = from.map(
        ({ name }, part) => `${far}.${quoteName(to[part]?.name ?? "")} = ${near}.${quoteName(name)}`,
      );
      return ` ${kind} ${quoteName(parent.name)} AS ${far} ON ${pairs.join(" AND ")}`;
    }),
  );
  return [...new Set(joins)].join("");
}

export const joinedText = (columns: Column[], prefix: string): string =>
  columns.map(({ name }) => prefix + quoteName(name)).join(" || ' ' || ");

function fieldOf(table: Table, path: Link[], columns: Column[], words: string): Field {
  const [{ role, type, needsCast, ...own }] = columns as [Column];
  const cell = joinedText(columns, `${aliasOf(table, path)}.`);
  const filled = Math.min(path[0]?.from[0]?.filled ?? own.filled, table.rows);
  const different = columns.length > 1 ? (path.at(-1)?.parent ?? table).rows : own.distinct;
  return {
    words,
    role,
    type,
    filled,
    distinct: Math.min(
      different,
      path[0]?.from.at(-1)?.role === "id" ? Math.max(...path[0].from.map(({ distinct }) => distinct)) : filled,
    ),
    variable: slug(words),
    path,
    columns,
    sql: needsCast ? asNumber(cell) : cell,
    isStored: !needsCast,
    parts:
      columns.length > 1
        ? columns.map((part) => fieldOf(table, path, [part], `${words} ${part.words}`))
        : undefined,
  };
}

const naming = ({ noun, word, identifies }: Label): Pick<Field, "role" | "variable" | "names"> => ({
  role: "category",
  variable: slug(`${noun} ${word}`),
  names: identifies ? noun : undefined,
});

export const labelField = (table: Table, label: Label): Field => ({
  ...fieldOf(table, [], label.columns, label.word),
  ...naming(label),
});

/** A table's fields, apart from a label that identifies its rows. */
export function fieldsOf(table: Table, labels: Labels, takesCryptic: boolean): Field[] {
  const label = labels.get(table);
  const isLabel = (column: Column): boolean => Boolean(label?.identifies && label.columns.includes(column));
  const links = table.links.filter(({ from }) => !from.some(isLabel));
  const own = table.columns.flatMap((column): Field[] => {
    const isLinked = links.some(
      ({ from }) => from.includes(column) && (from.length === 1 || column.role !== "year"),
    );
    if (isLabel(column) || isLinked || !(column.readable || takesCryptic)) return [];
    const words = column.readable ? column.words : `"${column.name.replace(/[{}<>"\s]+/g, " ").trim()}" value`;
    const field = fieldOf(table, [], [column], words);
    if (label?.columns.includes(column)) return [{ ...field, ...naming(label) }];
    if (column.role !== "id") return column.role === "unusable" ? [] : [field];
    // A few short texts under a name such as `league_id` are codes that people use.
    const isCode = column.holdsWords && column.distinct <= Math.min(MAX_CODES, column.filled / 2);
    return isCode && withoutId(words)
      ? [{ ...field, role: "category", words: `${withoutId(words)} code` }]
      : [];
  });
  const stored = [
    ...own.slice(0, MAX_COLUMNS),
    ...links.slice(0, MAX_LINKS).flatMap((link) => linkedFields(table, [link], labels)),
  ];
  // Of two fields with the same words, a question could mean either.
  const isAlone = (field: Field, _at: number, all: Field[]): boolean =>
    !all.some((other) => other !== field && other.words === field.words);
  const years = stored.filter(({ role }) => role === "date").map(yearOf);
  return [...stored.filter(isAlone), ...years.filter((year, at) => isAlone(year, at, [...stored, ...years]))];
}

function yearOf(date: Field): Field {
  const words = `${date.words.replace(/\b(date|time|timestamp|at|on)$|^date of /, "").trim()} year`.trim();
  const sql = `CAST(substr(${date.sql}, 1, 4) AS INTEGER)`;
  const distinct = Math.min(date.distinct, 10);
  return {
    ...date,
    words,
    sql,
    distinct,
    role: "year",
    type: "integer",
    variable: slug(words),
    isStored: false,
  };
}

function linkedFields(table: Table, path: Link[], labels: Labels, lead = ""): Field[] {
  const { from, parent, to } = path.at(-1) as Link;
  const label = labels.get(parent);
  const column = from.findLast(({ role }) => role !== "year");
  if (!column?.readable) return [];
  const words = lead + (withoutId(column.words) || (label?.noun ?? parent.words));
  if (!label) {
    // A row with no name is known by what it links to in turn.
    return path.length > 1
      ? []
      : parent.links
          .slice(0, MAX_ONWARD_LINKS)
          .flatMap((next) => linkedFields(table, [...path, next], labels, `${words} `));
  }
  const holdsLabel = to.length === 1 && label.columns.length === 1 && to[0] === label.columns[0];
  const field = holdsLabel
    ? fieldOf(table, path.slice(0, -1), from, words)
    : fieldOf(table, path, label.columns, words);
  const isNamed = ["name", "title", "label"].includes(label.word) || words.endsWith(label.word);
  return [{ ...field, ...naming(label), words: isNamed ? words : `${words} ${label.word}` }];
}
