// Capability 1's templates: filter a starting table, then count, aggregate, rank or list.
import { safeColumnName, type TableSource } from "../../../environment/tables/load-table.js";
import type { Random } from "../../../formats/random.js";
import type { TableStep, TableTemplate } from "../../pipeline/domain-source.js";
import type { Field } from "../profile/fields.js";
import { slug } from "../profile/names.js";
import type { Subject } from "../profile/subjects.js";
import type { Link, Table } from "../profile/tables.js";
import { addsUp, interleaved, isFilter, isMeasure, type Picks, rowCalled, slotOf } from "./plan.js";
import { areApart, extremesOf, isOrdered } from "./tool-plans.js";

/** The table tools hold a starting table in memory, and each join is a table of its own. */
export const MOST_TABLE_CELLS = 10_000_000;
export const MOST_JOINED_CELLS = 2_000_000;
const MOST_FIELDS = 10;

interface Sketch {
  family: string;
  subject: Subject;
  ask: string;
  inputs: Field[];
  reads: Field[];
  steps(nameOf: (field: Field) => string): TableStep[];
}

export function tableChains(subjects: Subject[], picks: Picks, random: Random, most: number): TableTemplate[] {
  const usable = subjects.flatMap((subject) =>
    interleaved(random.shuffled(sketchesOf(subject, random).filter(fits)), ({ family }) => family),
  );
  const sources = new Map<string, TableSource>();
  const chosen = interleaved(
    usable,
    ({ subject }) => subject,
    ({ subject }) => (subject.label ? 2 : 1),
  )
    .slice(0, most)
    .map((sketch) => {
      const { source, nameOf, hasPlainNames } = startingTable(sketch);
      const key = JSON.stringify(source);
      sources.set(key, sources.get(key) ?? source);
      const template: TableTemplate = {
        ask: sketch.ask,
        pick: picks(sketch.subject, sketch.inputs),
        table: sources.get(key) as TableSource,
        steps: sketch.steps(nameOf),
        // The other tool set names a tool after each column, and providers take only plain names.
        style: hasPlainNames ? undefined : "slot_filling",
      };
      return { key, template };
    });
  // Templates of one table stand together, so that it is loaded once.
  return [...sources.keys()].flatMap((wanted) =>
    chosen.filter(({ key }) => key === wanted).map(({ template }) => template),
  );
}

const linksOf = ({ inputs, reads }: Sketch): Link[] => [
  ...new Set([...inputs, ...reads].flatMap(({ path }) => path)),
];

function fits(sketch: Sketch): boolean {
  const { table } = sketch.subject;
  const links = linksOf(sketch);
  const tables = [table, ...links.map(({ parent }) => parent)];
  const names = tables.flatMap(({ name, columns }) =>
    columns.map((column) => `${slug(name)}_${safeColumnName(column.name)}`),
  );
  return (
    new Set(names).size === names.length &&
    table.rows * names.length <= (links.length > 0 ? MOST_JOINED_CELLS : MOST_TABLE_CELLS)
  );
}

function startingTable(sketch: Sketch): {
  source: TableSource;
  nameOf(field: Field): string;
  hasPlainNames: boolean;
} {
  const { table } = sketch.subject;
  const links = linksOf(sketch);
  const tables = [table, ...links.map(({ parent }) => parent)];
  const prefix = ({ name }: Table): string => slug(name);
  const named = (owner: Table, column = ""): string =>
    (links.length > 0 ? `${prefix(owner)}_` : "") + safeColumnName(column);
  return {
    source: {
      tables: tables.map((one) => ({
        alias: links.length > 0 ? prefix(one) : "",
        table: one.name,
        prefix: prefix(one),
      })),
      joins: links.map(({ from, parent, to }) => [
        `${prefix(table)}.${from[0]?.name}`,
        `${prefix(parent)}.${to[0]?.name}`,
      ]),
    },
    nameOf: ({ path, columns }) => named(path[0]?.parent ?? table, columns[0]?.name),
    hasPlainNames: tables.every((one) => one.columns.every(({ name }) => /^\w{1,58}$/.test(named(one, name)))),
  };
}

function sketchesOf(subject: Subject, random: Random): Sketch[] {
  const { plural } = subject;
  // A starting table is joined on one column, and its tools see cells as they are stored.
  const isPlain = ({ isStored, columns, path }: Field): boolean =>
    isStored && columns.length === 1 && path.length < 2 && path.every(({ from }) => from.length === 1);
  const fields = random.shuffled(subject.fields.filter(isPlain)).slice(0, MOST_FIELDS);
  const label = subject.label && isPlain(subject.label) ? subject.label : undefined;
  const filters = fields.filter((field) => isFilter(field) && field.distinct <= 0.9 * field.filled);
  const sketches: Sketch[] = [];
  const add = (
    family: string,
    ask: string,
    inputs: Field[],
    reads: Field[],
    ...ends: ((column: string[]) => TableStep)[]
  ): void => {
    const steps: Sketch["steps"] = (nameOf) => [
      ...inputs.map(
        (input): TableStep => ({
          op: "where",
          column: nameOf(input),
          condition: isMeasure(input) ? "greater_than" : "equal_to",
          value: `{${input.variable}}`,
        }),
      ),
      ...ends.map((end) => end([...reads, ...inputs].map(nameOf))),
    ];
    sketches.push({ family, subject, ask, inputs, reads, steps });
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
      add("list", `Give the ${label.words} of each of the ${group}.`, [filter], [label], first("list"));
    for (const field of fields.filter((other) => areApart(other, filter))) {
      if (filters.includes(field) || isMeasure(field))
        add(
          "count by 2",
          `How many ${plural} are there ${groupOf([filter, field])}?`,
          [filter, field],
          [],
          first("count"),
        );
      if (isFilter(field) && field.filled === subject.table.rows) {
        const ask = `How many different values of ${field.words} occur among the ${group}?`;
        add("different", ask, [filter], [field], (names) => ({ ...first("count")(names), distinct: true }));
      }
      if (isMeasure(field)) {
        const figures = {
          average: "mean",
          largest: "max",
          smallest: "min",
          ...(addsUp(field) && { combined: "sum" as const }),
        } as const;
        for (const [word, op] of Object.entries(figures))
          add("aggregate", `What is the ${word} ${field.words} of the ${group}?`, [filter], [field], first(op));
      }
      const shown = label ?? filters.find((other) => areApart(other, filter) && areApart(other, field));
      if (!shown || !isOrdered(field)) continue;
      for (const [word, order] of extremesOf(field)) {
        add(
          "ranking",
          `Of the ${group}, which has the ${word} ${field.words}? Give its ${shown.words}.`,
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
