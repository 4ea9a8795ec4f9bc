// The kinds of tool that a table gets. A tool's description and its questions are worded apart on purpose.
import { quoteName } from "../../../formats/sql-text.js";
import { type Field, joinsFor } from "../profile/fields.js";
import { slug } from "../profile/names.js";
import type { Subject } from "../profile/subjects.js";
import { addsUp, isFilter, isMeasure, type Plan } from "./plan.js";

interface Sketch extends Pick<Plan, "family" | "inputs" | "reads" | "asks" | "gives"> {
  name: string;
  does: string;
  select: string;
  /** In place of an equality for each input. */
  where?: string;
  tail?: string;
  fetch?: "all";
}

/** A wide table's combinations would run to millions, of which a few dozen are kept. */
const MOST_FIELDS_OF_A_KIND = 12;
/** Lists are offered where the mean group is short enough to be an answer. */
const LONGEST_MEAN_LIST = 15;

const column = ({ sql, variable }: Field): string => `${sql} AS ${quoteName(variable)}`;
const by = (inputs: Field[]): string => `by ${inputs.map(({ words }) => words).join(" and ")}`;
const given = (inputs: Field[]): string =>
  inputs.map(({ words, variable }) => `${words} \`${variable}\``).join(" and ");
const whose = (inputs: Field[]): string =>
  inputs.map(({ words }, at) => `whose ${words} is <${at}>`).join(" and ");

export const extremesOf = ({ role }: Field): [word: string, order: "DESC" | "ASC"][] => [
  [role === "measure" ? "largest" : "latest", "DESC"],
  [role === "measure" ? "smallest" : "earliest", "ASC"],
];

export const isOrdered = ({ role, isStored }: Field): boolean =>
  role === "measure" || role === "date" || (role === "year" && isStored);

/** Two fields of one column, such as a date and its year, make no question together. */
export const areApart = (left: Field, right: Field): boolean =>
  left.variable !== right.variable && (left.columns[0] !== right.columns[0] || left.path[0] !== right.path[0]);

/** Every tool that the subject could have. `identifies` tells whether some fields pick out one row. */
export function toolPlans(subject: Subject, identifies: (fields: Field[]) => boolean): Plan[] {
  const { label, fields } = subject;
  const some = (test: (field: Field) => boolean): Field[] =>
    fields
      .filter(test)
      .sort((left, right) => right.filled - left.filled)
      .slice(0, MOST_FIELDS_OF_A_KIND);
  const [filters, ordered] = [some(isFilter), some(isOrdered)];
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
      ...ordered.filter((field) => areApart(field, filter)).flatMap((field) => figures(subject, filter, field)),
    ]),
    ...pairs.filter((pair) => !identifies(pair)).map((pair) => count(subject, pair)),
    ...some(isMeasure).flatMap((measure) => thresholds(subject, measure)),
  ];
  return sketches.map((sketch) => toPlan(subject, sketch));
}

function toPlan(subject: Subject, { name, does, select, where, tail = "", fetch, ...plan }: Sketch): Plan {
  const { table } = subject;
  const from = `${quoteName(table.name)} AS t${joinsFor(table, [...plan.inputs, ...plan.reads], "JOIN")}`;
  const conditions = [
    where ?? plan.inputs.map(({ sql, variable }) => `${sql} = :${variable}`).join(" AND "),
    ...plan.reads.map(({ sql }) => `${sql} <> ''`),
  ];
  const sql = `SELECT ${select} FROM ${from} WHERE ${conditions.join(" AND ")}${tail}`;
  return { ...plan, subject, step: name, tool: { name, description: does, sql, fetch: fetch ?? "one" } };
}

export function lookUpWords(subject: Subject, keys: Field[], field: Field): Pick<Plan, "asks" | "gives"> {
  const row = keys[0] === subject.label ? "<0>" : `the ${subject.noun} ${whose(keys)}`;
  const phrase = `the ${field.words} of ${row}${field.isAmbiguous ? subject.source : ""}`;
  return { asks: [`What is ${phrase}?`, `Tell me ${phrase}.`], gives: { field, phrase } };
}

function lookUp(subject: Subject, keys: Field[], field: Field): Sketch {
  const { noun, source } = subject;
  return {
    family: "look-up",
    name: `get ${noun} ${field.words}${field.isAmbiguous ? source : ""}`,
    does: `Looks up the ${noun} with ${given(keys)}${source}, and returns its ${field.words}.`,
    inputs: keys,
    reads: [field],
    select: column(field),
    ...lookUpWords(subject, keys, field),
  };
}

function count({ plural, source }: Subject, inputs: Field[]): Sketch {
  return {
    family: `count by ${inputs.length}`,
    name: `count ${plural} ${by(inputs)}`,
    does: `Counts the ${plural}${source} with ${given(inputs)}.`,
    inputs,
    reads: [],
    select: 'COUNT(*) AS "count"',
    asks: [
      `How many ${plural} are there${source} ${whose(inputs)}?`,
      `What is the number of ${plural}${source} ${whose(inputs)}?`,
    ],
  };
}

function thresholds({ plural, source }: Subject, measure: Field): Sketch[] {
  return Object.entries({ above: ">", below: "<" }).map(([word, sign]) => ({
    family: "threshold",
    name: `count ${plural} with ${measure.words} ${word}`,
    does: `Counts the ${plural}${source} with ${measure.words} strictly ${word} \`${measure.variable}\`.`,
    inputs: [measure],
    reads: [],
    select: 'COUNT(*) AS "count"',
    where: `${measure.sql} ${sign} :${measure.variable} AND ${measure.sql} <> ''`,
    asks: [
      `For how many ${plural}${source} is the ${measure.words} ${sign === ">" ? "more" : "less"} than <0>?`,
    ],
  }));
}

/** Lists, distinct counts and commonest values of `field` within a group. */
function valuesOf({ plural, source, label }: Subject, filter: Field, field: Field): Sketch[] {
  const [group, tools] = [
    `${plural}${source} ${whose([filter])}`,
    `${plural}${source} with ${given([filter])}`,
  ];
  const shared = { inputs: [filter], reads: [field] };
  const list: Sketch = {
    ...shared,
    family: field === label ? "list" : "values",
    name:
      field === label ? `list ${plural} ${by([filter])}` : `list ${field.words} of ${plural} ${by([filter])}`,
    does: `Lists each different ${field.words} that occurs in ${tools}.`,
    select: `DISTINCT ${column(field)}`,
    tail: " ORDER BY 1",
    fetch: "all",
    asks: [
      field === label
        ? `Give the ${field.words} of each of the ${group}.`
        : `Name every ${field.words} among the ${group}.`,
    ],
  };
  const isShort = Math.min(filter.filled / filter.distinct, field.distinct) <= LONGEST_MEAN_LIST;
  if (field === label || filter.filled < 3 * filter.distinct) return isShort ? [list] : [];
  const phrase = `the most frequent ${field.words} among the ${group}`;
  const commonest: Sketch = {
    ...shared,
    family: "commonest",
    name: `get commonest ${field.words} of ${plural} ${by([filter])}`,
    does: `Finds the ${field.words} that occurs most often in ${tools}.`,
    select: column(field),
    tail: " GROUP BY 1 ORDER BY COUNT(*) DESC LIMIT 1",
    asks: [`What is ${phrase}?`],
    gives: { field, phrase },
  };
  return isShort ? [list, commonest] : [commonest];
}

/** Aggregates of `field` within a group, and the rows that hold its extremes. */
function figures({ noun, plural, source, label }: Subject, filter: Field, field: Field): Sketch[] {
  const [group, tools] = [
    `${plural}${source} ${whose([filter])}`,
    `${plural}${source} with ${given([filter])}`,
  ];
  const functions = extremesOf(field).map(([word, order]) => [word, order === "DESC" ? "MAX" : "MIN"]);
  if (isMeasure(field)) functions.push(["average", "AVG"], ...(addsUp(field) ? [["combined", "SUM"]] : []));
  const aggregates = functions.map(
    ([word, sqlName]): Sketch => ({
      family: sqlName === "MAX" || sqlName === "MIN" ? "extreme" : "aggregate",
      name: `get ${word} ${field.words} of ${plural} ${by([filter])}`,
      does: `Works out the ${word} ${field.words} over all ${tools}.`,
      inputs: [filter],
      reads: [field],
      select: `${sqlName}(${field.sql}) AS ${quoteName(slug(`${word} ${field.words}`))}`,
      asks: [`What is the ${word} ${field.words} of the ${group}?`],
    }),
  );
  if (!label) return aggregates;
  const rankings = extremesOf(field).map(
    ([word, order]): Sketch => ({
      family: "ranking",
      name: `get ${noun} with ${word} ${field.words} ${by([filter])}`,
      does: `Ranks all ${tools} by ${field.words}, ${word} first, and returns the first one's ${label.words}.`,
      inputs: [filter],
      reads: [field, label],
      select: column(label),
      tail: ` ORDER BY ${field.sql} ${order} LIMIT 1`,
      asks: [`Of the ${group}, which has the ${word} ${field.words}? Give its ${label.words}.`],
      gives: {
        field: label,
        phrase: `the ${noun} that has the ${word} ${field.words} among those${source} ${whose([filter])}`,
      },
    }),
  );
  return [...aggregates, ...rankings];
}
