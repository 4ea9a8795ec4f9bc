import { type Field, fieldsOf, type Labels, labelField } from "./fields.js";
import { labelOf, namesThings } from "./labels.js";
import { plural, wordsOf } from "./names.js";
import type { Table } from "./tables.js";

/** A table as questions speak of it. */
export interface Subject {
  table: Table;
  noun: string;
  plural: string;
  /** Such as " in the box office records", where several tables describe the same things. Otherwise empty. */
  source: string;
  /** The field that picks out one row. */
  label?: Field;
  fields: Field[];
}

/** With fewer readable columns than this, abbreviations are used too, in quotes. */
const ENOUGH_READABLE = 12;

export function subjectsOf(allTables: Table[]): Subject[] {
  const tables = allTables.filter(({ rows }) => rows > 0);
  const labels = labelsOf(tables);
  const readable = tables.flatMap(({ columns }) =>
    columns.filter(({ readable, role }) => readable && role !== "id" && role !== "unusable"),
  );
  const subjects = tables.map((table): Subject => {
    const label = labels.get(table);
    const isThing = table.key.length === 1 && table.key[0]?.role === "id" && namesThings(table.name);
    const noun = label?.identifies ? label.noun : isThing ? table.words : `${table.words} record`;
    return {
      table,
      noun,
      plural: plural(noun),
      source: "",
      label: label?.identifies ? labelField(table, label) : undefined,
      fields: fieldsOf(table, labels, readable.length < ENOUGH_READABLE),
    };
  });
  for (const subject of subjects) {
    const rivals = subjects.filter((other) => other !== subject && other.noun === subject.noun);
    if (rivals.length === 0) continue;
    for (const field of subject.fields)
      field.isAmbiguous = rivals.some(({ fields }) => fields.some((other) => other.words === field.words));
    const { name, words } = subject.table;
    const isClear = !rivals.some(({ table }) => table.words === words);
    subject.source = ` in the ${isClear ? wordsOf(name).text : `"${name.replace(/[{}<>]/g, "")}"`} table`;
  }
  return subjects;
}

function labelsOf(tables: Table[]): Labels {
  const hasNames = tables.some((table) => labelOf(table, false)?.identifies);
  const labels: Labels = new Map(tables.map((table) => [table, labelOf(table, !hasNames)]));
  // A label that refers to another table's label names the same things, whatever its own table is called.
  for (const [table, label] of labels) {
    const link = table.links.find(({ from }) => from.length === 1 && from[0] === label?.columns[0]);
    const inherited = link && labels.get(link.parent);
    if (label && inherited && inherited.columns[0] === link.to[0])
      labels.set(table, { ...label, noun: inherited.noun, word: inherited.word });
  }
  return labels;
}
