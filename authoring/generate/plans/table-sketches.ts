// Capability 1's questions: filter a starting table, then count, aggregate, rank or list.
import type { Random } from "../../../util/random.js";
import type { TableStep } from "../../pipeline/domain-source.js";
import type { Field } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";
import { askedAs, rowCalled, slotOf } from "./plan.js";
import { addsUp, areApart, extremesOf, formsGroups, isFilter, isMeasure, isOrdered } from "./traits.js";

const MAX_FIELDS = 10;

export interface TableSketch {
  family: string;
  subject: Subject;
  ask: string;
  inputs: Field[];
  reads: Field[];
  steps(nameOf: (field: Field) => string): TableStep[];
}

export function sketchesOf(subject: Subject, random: Random): TableSketch[] {
  const { plural } = subject;
  // A starting table is joined on one column, and its tools see cells as they are stored.
  const isPlain = (field: Field): boolean =>
    field.isStored &&
    !(isOrdered(field) && field.columns[0]?.hasBlanks) &&
    field.path.length < 2 &&
    field.path.every(({ from }) => from.length === 1);
  const fields = random.shuffled(subject.fields.filter(isPlain)).slice(0, MAX_FIELDS);
  const label = subject.label && isPlain(subject.label) ? subject.label : undefined;
  const filters = fields.filter((field) => isFilter(field) && field.distinct <= 0.9 * field.filled);
  const sketches: TableSketch[] = [];
  const add = (
    family: string,
    ask: string,
    inputs: Field[],
    reads: Field[],
    ...ends: ((column: string[]) => TableStep)[]
  ): void => {
    const steps: TableSketch["steps"] = (nameOf) => [
      ...inputs
        .flatMap((input) => input.parts ?? [input])
        .map(
          (input): TableStep => ({
            op: "where",
            column: nameOf(input),
            condition: isMeasure(input) ? "greater_than" : "equal_to",
            value: `{${input.variable}}`,
          }),
        ),
      ...ends.map((end) => end([...reads, ...inputs].map(nameOf))),
    ];
    // No tool joins a first name to a last one, so a full name can be asked about, but not for.
    if (!reads.some(({ parts }) => parts)) sketches.push({ family, subject, ask, inputs, reads, steps });
  };
  const first =
    <Op extends string>(op: Op) =>
    ([column = ""]: string[]) => ({ op, column });
  const groupOf = (inputs: Field[]): string =>
    inputs
      .map((input) => `whose ${input.words} is ${isMeasure(input) ? "more than " : ""}${slotOf(input)}`)
      .join(" and ");

  if (label) {
    for (const field of fields.filter((other) => areApart(other, label)))
      add(
        "look-up",
        `What is the ${field.words} of ${rowCalled(subject, label)}?`,
        [label],
        [field],
        first("list"),
      );
  }
  for (const filter of [...filters, ...fields.filter(isMeasure)]) {
    const group = `${plural} ${groupOf([filter])}`;
    add("count", `How many ${plural} are there ${groupOf([filter])}?`, [filter], [], first("count"));
    if (isMeasure(filter)) continue;
    if (label)
      add(
        "list",
        `Give the ${askedAs(subject, label)} of each of the ${group}.`,
        [filter],
        [label],
        first("list"),
      );
    for (const field of fields.filter((other) => areApart(other, filter))) {
      if (filters.includes(field) || isMeasure(field))
        add(
          "count by 2",
          `How many ${plural} are there ${groupOf([filter, field])}?`,
          [filter, field],
          [],
          first("count"),
        );
      if (isFilter(field) && formsGroups(filter) && field.filled === subject.table.rows) {
        const ask = `How many different values of ${field.words} occur among the ${group}?`;
        add("different", ask, [filter], [field], (names) => ({ ...first("count")(names), distinct: true }));
      }
      if (isMeasure(field) && formsGroups(filter)) {
        const figures = {
          average: "mean",
          largest: "max",
          smallest: "min",
          ...(addsUp(field) && { combined: "sum" as const }),
        } as const;
        for (const [word, op] of Object.entries(figures))
          add("aggregate", `What is the ${word} ${field.words} of the ${group}?`, [filter], [field], first(op));
      }
      const shown =
        label && !label.parts
          ? label
          : filters.find((other) => other.distinct > 4 && areApart(other, filter) && areApart(other, field));
      if (!shown || !isOrdered(field) || !formsGroups(filter)) continue;
      for (const [word, order] of extremesOf(field)) {
        add(
          "ranking",
          `Of the ${group}, which has the ${word} ${field.words}? Give the ${askedAs(subject, shown)}.`,
          [filter],
          [field, shown],
          (names) => ({ ...first("sort")(names), ascending: order === "ASC" }),
          (names) => ({ ...first("top")(names.slice(1)), count: 1 }),
        );
      }
    }
  }
  return sketches;
}
