import type { Scope } from "../../pipeline/cell.js";
import type { ChainTemplate, ToolSource, TurnTemplate } from "../../pipeline/domain-source.js";
import type { Field } from "../profile/fields.js";
import type { Subject } from "../profile/subjects.js";

/** One kind of call, with the words for it. In a wording, `<0>` and `<1>` stand for the inputs. */
export interface Plan {
  /** The tool, or the search of the documents. */
  step: string;
  tool?: ToolSource;
  family: string;
  subject: Subject;
  inputs: Field[];
  /** The other fields that it reads. */
  reads: Field[];
  asks: string[];
  /** The values to ask about, where they are not cells of the table. */
  pick?: Scope[];
  /** Where the result is one value that another call can take: its field, and a phrase that stands for it. */
  gives?: { field: Field; phrase: string };
}

/** Values that occur together in a subject's rows, keyed by the fields' variables. */
export type Picks = (subject: Subject, fields: Field[]) => Scope[];

export const slotOf = ({ variable, type, role }: Field): string =>
  type === "string" && role !== "year" ? `"{${variable}}"` : `{${variable}}`;

/** A row by its label, such as `the book "{book_title}"`. */
export function rowCalled({ noun }: Subject, label: Field, slot = slotOf(label)): string {
  return /^(name|title|label)$/.test(label.words)
    ? `the ${noun} ${slot}`
    : `the ${noun} with ${label.words} ${slot}`;
}

/** What a question calls the field that it wants back. A bare "number" could be taken for a count. */
export const askedAs = ({ noun, label }: Subject, field: Field): string =>
  field === label && !/^(name|title)$/.test(field.words) ? `${noun} ${field.words}` : field.words;

/** A wording with a slot for each input, or with `first` in the place of the first. */
export function worded({ subject, inputs }: Plan, wording: string, first?: string): string {
  return wording.replace(/<(\d)>/g, (_marker, at: string) => {
    const input = inputs[Number(at)] as Field;
    if (at === "0" && first !== undefined) return first;
    return input === subject.label ? rowCalled(subject, input) : slotOf(input);
  });
}

export const turnOf = (ask: string, plans: Plan[]): TurnTemplate => ({
  ask,
  steps: plans.map(({ step }) => ({ name: step })),
});

export const templateOf = (first: Plan, turns: TurnTemplate[], picks: Picks): ChainTemplate => ({
  pick: first.pick ?? picks(first.subject, first.inputs),
  turns,
});

/** Takes one item of each group in turn, so that a limit leaves no group out. */
export function interleaved<T>(
  items: readonly T[],
  groupOf: (item: T) => unknown,
  weightOf = (_item: T): number => 1,
): T[] {
  const seen = new Map<unknown, number>();
  return items
    .map((item) => {
      const place = seen.get(groupOf(item)) ?? 0;
      seen.set(groupOf(item), place + 1);
      return { item, turn: place / weightOf(item) };
    })
    .sort((left, right) => left.turn - right.turn)
    .map(({ item }) => item);
}
