import type { Omission } from "../source/copy-database.js";
import type { Column } from "./columns.js";
import type { Subject } from "./subjects.js";
import type { Table } from "./tables.js";

/** What the profile found, for a user to check. */
export interface ProfileSummary {
  tables: number;
  rows: number;
  links: { from: string; to: string; inferred: boolean }[];
  unused: Omission[];
}

export function describeProfile(tables: Table[], subjects: Subject[], omitted: Omission[]): ProfileSummary {
  const spelled = (table: Table, columns: Column[]): string =>
    `${table.name}.${columns.map(({ name }) => name).join("+")}`;
  const used = new Set(
    subjects
      .flatMap(({ label, fields }) => [...(label ? [label] : []), ...fields])
      .flatMap(({ columns }) => columns),
  );
  const unusedOf = (table: Table): Omission[] =>
    table.columns
      .filter(
        (column) =>
          !used.has(column) && column.role !== "id" && !table.links.some(({ from }) => from.includes(column)),
      )
      .map((column) => ({ name: spelled(table, [column]), reason: reasonOf(column) }));
  return {
    tables: tables.length,
    rows: tables.reduce((sum, { rows, isView }) => sum + (isView ? 0 : rows), 0),
    links: tables.flatMap((table) =>
      table.links.map(({ from, parent, to, inferred }) => ({
        from: spelled(table, from),
        to: spelled(parent, to),
        inferred,
      })),
    ),
    unused: [
      ...omitted,
      ...tables.flatMap((table) =>
        table.rows === 0 ? [{ name: table.name, reason: "empty" }] : unusedOf(table),
      ),
    ],
  };
}

function reasonOf({ filled, role, readable }: Column): string {
  if (filled === 0) return "empty";
  if (role === "unusable") return "BLOBs or long text";
  return readable
    ? "named like another column, or one of too many"
    : "an abbreviation that a reader would have to guess";
}
