import { quoteName } from "../../../util/sql-text.js";
import { type Field, joinsFor } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import { figures, valuesOf } from "./group-tools.js";
import type { Plan } from "./plan.js";
import { count, leaders, lookUp, thresholds } from "./row-tools.js";
import { equality, type Sketch } from "./sketch.js";
import { areApart, formsGroups, isFilter, isMeasure, isOrdered } from "./traits.js";

/** A wide table's combinations would run to millions, of which a few dozen are kept. */
const MAX_FIELDS_OF_A_KIND = 12;

/** Every tool that the subject could have. `identifies` tells whether some fields pick out one row. */
export function toolPlans(subject: Subject, identifies: (fields: Field[]) => boolean): Plan[] {
  const { label, fields } = subject;
  const some = (test: (field: Field) => boolean): Field[] =>
    fields
      .filter(test)
      .sort((left, right) => right.filled - left.filled)
      .slice(0, MAX_FIELDS_OF_A_KIND);
  const filters = some(isFilter);
  const ordered = some(isOrdered);
  const pairs = filters.flatMap((first, at) =>
    filters.slice(at + 1).flatMap((second) => (areApart(first, second) ? [[first, second]] : [])),
  );
  const keys = label ? [label] : ([...filters.map((field) => [field]), ...pairs].find(identifies) ?? []);
  const groups = filters.filter(({ distinct, filled }) => distinct <= 0.9 * filled);
  const sketches = [
    ...fields
      .filter((field) => keys.length > 0 && (field.isStored || isMeasure(field)))
      .filter((field) => keys.every((key) => key === label || areApart(key, field)))
      .map((field) => lookUp(subject, keys, field)),
    ...groups.flatMap((filter) => [
      count(subject, [filter]),
      ...[...(label ? [label] : []), ...filters]
        .filter((field) => areApart(field, filter))
        .flatMap((field) => valuesOf(subject, filter, field)),
      ...ordered
        .filter((field) => formsGroups(filter) && areApart(field, filter))
        .flatMap((field) => figures(subject, filter, field)),
    ]),
    ...pairs.filter((pair) => !identifies(pair)).map((pair) => count(subject, pair)),
    ...some(isMeasure).flatMap((measure) => [
      ...thresholds(subject, measure, []),
      ...groups.filter(formsGroups).flatMap((filter) => thresholds(subject, measure, [filter])),
    ]),
    ...(label ? ordered.flatMap((field) => leaders(subject, label, field)) : []),
  ];
  return sketches.map((sketch) => toPlan(subject, sketch));
}

function toPlan(subject: Subject, { name, does, select, where, tail = "", fetch, ...plan }: Sketch): Plan {
  const { table } = subject;
  const from = `${quoteName(table.name)} AS t${joinsFor(table, [...plan.inputs, ...plan.reads], "JOIN")}`;
  const conditions = [
    where ?? plan.inputs.map(equality).join(" AND "),
    ...plan.reads.map(({ sql }) => `${sql} <> ''`),
  ];
  const sql = `SELECT ${select} FROM ${from} WHERE ${conditions.join(" AND ")}${tail}`;
  return { ...plan, subject, step: name, tool: { name, description: does, sql, fetch: fetch ?? "one" } };
}
