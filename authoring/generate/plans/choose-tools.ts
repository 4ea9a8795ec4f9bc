import type { Database } from "better-sqlite3";
import { Random } from "../../../util/random.js";
import { quoteName } from "../../../util/sql-text.js";
import type { ParameterSource } from "../../pipeline/domain-source.js";
import { type Field, joinsFor } from "../profile/fields.js";
import { LONGEST_NAME, type Names } from "../profile/names.js";
import type { Subject } from "../profile/subjects.js";
import { interleaved, type Plan } from "./plan.js";
import { samplePicks } from "./samples.js";
import { toolPlans } from "./tool-plans.js";

const MAX_LISTED_VALUES = 12;
const PROBED_ROWS = 20_000;

/** Picks tools evenly from the tables and the families. The seed plays no part, so every split has the same tools. */
export function chooseTools(database: Database, subjects: Subject[], most: number, names: Names): Plan[] {
  const random = new Random("tools");
  const picks = samplePicks(database, random);
  const candidates = subjects.flatMap((subject) => {
    const all = toolPlans(subject, (fields) => identifies(database, subject, fields));
    // Look-ups are the links of chains.
    return interleaved(
      random.fork(subject.table.name).shuffled(all),
      ({ family }) => family,
      ({ family }) => (family === "look-up" ? 4 : 1),
    );
  });
  const describe = (subject: Subject, field: Field): ParameterSource => {
    const shown = picks(subject, [field]).map((pick) => JSON.stringify(pick[field.variable]));
    const isAll =
      field.role === "category" && shown.length === field.distinct && shown.length <= MAX_LISTED_VALUES;
    const example = isAll ? `. One of: ${shown.sort().join(", ")}` : shown[0] ? `, such as ${shown[0]}` : "";
    const owner = field === subject.label ? `${subject.noun}'s ` : "";
    return {
      type: field.type === "integer" && field.role === "measure" ? "number" : field.type,
      description: `The ${owner}${field.words}${example}`,
    };
  };
  return interleaved(
    candidates,
    ({ subject }) => subject,
    ({ subject }) => Math.log2(2 + subject.fields.length) * (subject.label ? 3 : 1),
  )
    .slice(0, most)
    .map((plan) => {
      const name = names.claim(shortened(plan));
      const parameters = Object.fromEntries(
        plan.inputs.map((field) => [
          field.variable,
          plan.pick ? { type: field.type, description: `The ${field.words}` } : describe(plan.subject, field),
        ]),
      );
      return { ...plan, step: name, tool: plan.tool && { ...plan.tool, name, parameters } };
    });
}

/** A name that is too long loses its table before it loses what the tool goes by. */
function shortened({ step, subject }: Plan): string {
  return step.length > LONGEST_NAME
    ? step.replace(` of ${subject.plural}`, "").replace(/ records?\b/, "")
    : step;
}

/** Whether nearly every row has its own combination of these fields. */
function identifies(database: Database, { table }: Subject, fields: Field[]): boolean {
  if (fields.reduce((product, { distinct }) => product * distinct, 1) < table.rows) return false;
  const rows = `SELECT ${fields.map(({ sql }, at) => `${sql} AS c${at}`).join(", ")}
    FROM ${quoteName(table.name)} AS t${joinsFor(table, fields, "JOIN")} LIMIT ${PROBED_ROWS}`;
  const sql = `SELECT COUNT(*) * 1.0 / SUM(n) FROM (SELECT COUNT(*) AS n FROM (${rows}) GROUP BY ${fields.map((_, at) => `c${at}`)})`;
  return Number(database.prepare(sql).pluck().get()) >= 0.85;
}
