import type { Database } from "better-sqlite3";
import type { Random } from "../../../util/random.js";
import { quoteName } from "../../../util/sql-text.js";
import type { Cell, Scope } from "../../pipeline/cell.js";
import { isPlaceholder } from "../../pipeline/draft.js";
import { type Field, joinsFor } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import type { Picks } from "./plan.js";

const SAMPLED_ROWS = 2000;
const LONGEST_VALUE = 80;

/** Whether a reader could copy the value out of a question, character for character. */
export function isQuotable(cell: unknown): cell is Cell {
  if (typeof cell === "number") return Math.abs(cell) <= Number.MAX_SAFE_INTEGER && String(cell).length < 16;
  return (
    typeof cell === "string" &&
    cell.length <= LONGEST_VALUE &&
    !isPlaceholder(cell) &&
    !/^\s|\s$|\s\s|["\p{C}\uFFFD]/u.test(cell)
  );
}

/** Draws rows from each table once, so that the cost of a template does not grow with the table. */
export function samplePicks(database: Database, random: Random): Picks {
  const samples = new Map<Subject, Map<Field, unknown>[]>();
  const rowsOf = (subject: Subject): Map<Field, unknown>[] => {
    const { table, label } = subject;
    const fields = [...(label ? [label] : []), ...subject.fields].flatMap((field) => [
      field,
      ...(field.parts ?? []),
    ]);
    const stream = random.fork(table.name);
    database.function("is_drawn", () => Number(stream.chance(SAMPLED_ROWS / table.rows)));
    const rows = database
      .prepare(
        `SELECT ${fields.map(({ sql }) => sql).join(", ")}
        FROM (SELECT * FROM ${quoteName(table.name)} WHERE is_drawn() LIMIT ${2 * SAMPLED_ROWS}) AS t
        ${joinsFor(table, fields, "LEFT JOIN")}`,
      )
      .raw()
      .all() as unknown[][];
    return rows.map((row) => new Map(fields.map((field, at) => [field, row[at]])));
  };
  return (subject, fields) => {
    const rows = samples.get(subject) ?? rowsOf(subject);
    samples.set(subject, rows);
    const picks = new Map<string, Scope>();
    for (const row of rows) {
      const cells = fields.map((field) => row.get(field));
      if (cells.every(isQuotable))
        picks.set(
          cells.join("\n"),
          Object.fromEntries(fields.map(({ variable }, at) => [variable, cells[at] as Cell])),
        );
    }
    return [...picks.values()];
  };
}
