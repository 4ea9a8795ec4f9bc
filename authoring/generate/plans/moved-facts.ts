// Capability 4's passages. A moved fact is in no tool's reach, so a task that needs it needs the documents.
import type { Database } from "better-sqlite3";
import { quoteName } from "../../../util/sql-text.js";
import type { Scope } from "../../pipeline/cell.js";
import type { DocumentSource } from "../../pipeline/domain-source.js";
import { type Field, joinsFor } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import { type Plan, rowCalled } from "./plan.js";
import { lookUpWords } from "./row-tools.js";
import { isQuotable } from "./samples.js";
import { isFilter } from "./traits.js";

export interface Fact {
  subject: Subject;
  label: Field;
  field: Field;
}

/** Each row gets a passage for each fact. */
const MAX_DESCRIBED_ROWS = 20_000;
const MAX_SUBJECTS = 4;
/** A field with so few values is what most tools filter by, so it stays. */
const FEW_GROUPS = 12;

/** Takes some fields away from their subjects. `otherSql` is SQL that stays callable: views, and a team's own queries. */
export function moveFacts(subjects: Subject[], otherSql: string[]): Fact[] {
  const sql = otherSql.join("\n").toLowerCase();
  const isExposed = ({ table }: Subject, { path, columns }: Field): boolean =>
    sql.includes(table.name.toLowerCase()) &&
    (/(select|distinct|[,.])\s*\*/.test(sql) ||
      (path[0]?.from ?? columns).some(({ name }) => sql.includes(name.toLowerCase())));
  const facts = subjects
    .filter(({ table, fields }) => !table.isView && table.rows <= MAX_DESCRIBED_ROWS && fields.length > 1)
    .sort((left, right) => right.fields.length - left.fields.length)
    .flatMap((subject) => {
      const { label, fields, table } = subject;
      if (!label) return [];
      const movable = fields.filter(
        (field) =>
          field.filled >= table.rows / 2 &&
          field.distinct > 2 &&
          field.path.length < 2 &&
          !field.isAmbiguous &&
          !isExposed(subject, field) &&
          !fields.some((other) => other !== field && other.columns[0] === field.columns[0]),
      );
      // A plain fact ends a chain in the documents. The name of a thing that tools know starts one there.
      const plain = movable
        .filter((field) => !field.names && !(isFilter(field) && field.distinct <= FEW_GROUPS))
        .sort((left, right) => right.distinct - left.distinct)[0];
      const leading = movable.find(
        ({ names }) => names && subjects.some((other) => other.noun === names && other.fields.length > 0),
      );
      const moved = [plain, fields.length > 4 ? leading : undefined].flatMap((field) => field ?? []);
      return moved.length > 0 ? [moved.map((field) => ({ subject, label, field }))] : [];
    })
    .slice(0, MAX_SUBJECTS)
    .flat();
  for (const { subject, field } of facts) subject.fields = subject.fields.filter((kept) => kept !== field);
  return facts;
}

/** The passages that state a fact, and the search that finds one of them. */
export function documentOf(
  database: Database,
  { subject, label, field }: Fact,
  name: string,
): { document: DocumentSource; search: Plan } {
  const { table, source } = subject;
  const cells = database
    .prepare(
      `SELECT ${label.sql}, ${field.sql} FROM ${quoteName(table.name)} AS t${joinsFor(table, [field], "JOIN")}`,
    )
    .raw()
    .all() as unknown[][];
  const gives = field.variable === label.variable ? `its_${field.variable}` : field.variable;
  const rows = cells.flatMap(([key, value]): Scope[] =>
    isQuotable(key) && isQuotable(value) ? [{ [label.variable]: key, [gives]: value }] : [],
  );
  const row = rowCalled(subject, label) + (field.isAmbiguous ? source : "");
  const step = `find ${name}`;
  return {
    document: {
      name,
      rows,
      text: [
        `Our notes give {${gives}} as the ${field.words} of ${row}.`,
        `A note on ${row}: the ${field.words} on file is {${gives}}.`,
      ],
      searches: { [step]: { ask: `${field.words} of ${row}`, gives } },
    },
    search: {
      step,
      family: "search",
      subject,
      inputs: [label],
      reads: [field],
      ...lookUpWords(subject, [label], field),
    },
  };
}
