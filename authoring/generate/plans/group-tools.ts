// Tools that sum up the rows which share a value.
import { quoteName } from "../../../util/sql-text.js";
import type { Field } from "../profile/fields.js";
import { slug } from "../profile/names.js";
import type { Subject } from "../profile/subjects.js";
import { askedAs } from "./plan.js";
import { by, column, given, type Sketch, whose } from "./sketch.js";
import { addsUp, extremesOf, isMeasure } from "./traits.js";

/** Lists are offered where the mean group is short enough to be an answer. */
const LONGEST_MEAN_LIST = 15;

/** The list of values, and the commonest value, of `field` within a group. */
export function valuesOf(subject: Subject, filter: Field, field: Field): Sketch[] {
  const { plural, source, label } = subject;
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
        ? `Give the ${askedAs(subject, field)} of each of the ${group}.`
        : `List the different values of ${field.words} among the ${group}.`,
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
export function figures(subject: Subject, filter: Field, field: Field): Sketch[] {
  const { noun, plural, source, label } = subject;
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
      asks: [`Of the ${group}, which has the ${word} ${field.words}? Give the ${askedAs(subject, label)}.`],
      gives: {
        field: label,
        phrase: `the ${noun} that has the ${word} ${field.words} among those${source} ${whose([filter])}`,
      },
    }),
  );
  return [...aggregates, ...rankings];
}
