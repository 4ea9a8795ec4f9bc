// Tools that find, count or rank a table's rows.
import type { Field } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import { askedAs, type Plan } from "./plan.js";
import { by, column, equality, given, type Sketch, whose } from "./sketch.js";
import { extremesOf } from "./traits.js";

export function lookUpWords(subject: Subject, keys: Field[], field: Field): Pick<Plan, "asks" | "gives"> {
  const row = keys[0] === subject.label ? "<0>" : `the ${subject.noun} ${whose(keys)}`;
  const phrase = `the ${field.words}${field.isAmbiguous ? ` (${subject.source.trim()})` : ""} of ${row}`;
  return { asks: [`What is ${phrase}?`, `Tell me ${phrase}.`], gives: { field, phrase } };
}

export function lookUp(subject: Subject, keys: Field[], field: Field): Sketch {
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

export function count({ plural, source }: Subject, inputs: Field[]): Sketch {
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

export function thresholds({ plural, source }: Subject, measure: Field, filters: Field[]): Sketch[] {
  const [within, group] = filters.length > 0 ? [`${given(filters)} and `, ` ${whose(filters)}`] : ["", ""];
  return Object.entries({ above: ">", below: "<" }).map(([word, sign]) => ({
    family: `threshold within ${filters.length}`,
    name: `count ${plural} ${word} ${measure.words} ${filters.length > 0 ? by(filters) : ""}`,
    does: `Counts the ${plural}${source} with ${within}${measure.words} strictly ${word} \`${measure.variable}\`.`,
    inputs: [...filters, measure],
    reads: [],
    select: 'COUNT(*) AS "count"',
    where: [
      ...filters.map(equality),
      `${measure.sql} ${sign} :${measure.variable}`,
      `${measure.sql} <> ''`,
    ].join(" AND "),
    asks: [
      `For how many ${plural}${source}${group} is the ${measure.words} ${sign === ">" ? "more" : "less"} than <${filters.length}>?`,
    ],
  }));
}

/** The first few rows of the whole table. */
export function leaders(subject: Subject, label: Field, field: Field): Sketch[] {
  const { plural, source } = subject;
  const limit: Field = {
    ...field,
    words: "number of rows to return",
    variable: "limit",
    type: "integer",
    role: "detail",
  };
  return extremesOf(field).map(([word, order]) => ({
    family: "leaders",
    name: `list ${plural} with ${word} ${field.words}`,
    does: `Ranks all ${plural}${source} by ${field.words}, ${word} first, and returns the ${label.words} of the first \`limit\`.`,
    inputs: [limit],
    pick: [2, 3, 4, 5].map((rows) => ({ limit: rows })),
    reads: [field, label],
    select: column(label),
    where: `${label.sql} NOT NULL`,
    tail: ` ORDER BY ${field.sql} ${order} LIMIT :limit`,
    fetch: "all",
    asks: [
      `Which <0> ${plural}${source} have the ${word} ${field.words}? Give the ${askedAs(subject, label)} of each.`,
    ],
  }));
}
