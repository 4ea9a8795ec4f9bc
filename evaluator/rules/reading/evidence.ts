import { append } from "../../../util/append.js";
import { isRecord, MAX_JSON_DEPTH } from "../../../util/json.js";
import { datesIn } from "../text/dates.js";
import type { NumberIndex } from "../text/number-index.js";
import { asQuantity, nearlyEqual, type Quantity, quantitiesIn } from "../text/quantities.js";
import { keysOf, PhraseIndex, spacedOut, tokenize } from "../text/tokens.js";
import { WordSet } from "../text/vocabulary.js";
import { Arithmetic, indexOfNumbers, subtotalsOf } from "./arithmetic.js";
import type { Observation } from "./observation.js";
import { kindOf, toValue, type Value } from "./values.js";

export interface Fact {
  value: Value;
  /** The columns in which the value stands, each named by tool and path. */
  fields: Set<string>;
  /** The positions of the calls that returned it. */
  calls: Set<number>;
}

export const shareColumn = (left: Fact | undefined, right: Fact | undefined): boolean =>
  [...(left?.fields ?? [])].some((field) => right?.fields.has(field));

/** Cells with more words than this are prose, in which a value may stand anywhere. */
export const LONGEST_NAME = 12;

/** Everything that the replayed calls returned, indexed for the questions that the rules ask. */
export class Evidence {
  readonly facts = new Map<string, Fact>();
  readonly phrases = new PhraseIndex<Fact>();
  /** The numbers in each column of each call, in order and with repeats. */
  readonly columns = new Map<string, number[]>();
  /** The keys of those columns that are only a peek's first values, whose total or mean says nothing. */
  readonly samples = new Set<string>();
  readonly listLengths = new Set<number>();
  /** The ids of the values that the agent passed as arguments. */
  readonly passedOn = new Set<string>();
  private readonly labels = new Set<string>();
  private readonly known = new Map<unknown, Value | undefined>();
  private embedded?: {
    text: string;
    numbers: NumberIndex<{ number: number }>;
    dates: Set<string>;
    words: WordSet;
    labelWords: WordSet;
  };
  private argumentText?: string;
  private subtotals?: NumberIndex<{ number: number }>;
  private arithmetic?: Arithmetic;

  constructor(readonly observations: readonly Observation[]) {
    observations.forEach(({ name, arguments: args, data, description = "" }, call) => {
      this.collect(data, name, call, 0);
      if (isRecord(data) && isRecord(data.columns)) {
        for (const [key, cells] of Object.entries(data.columns))
          if (Array.isArray(cells) && cells.length < Number(data.num_records))
            this.samples.add(`${call} ${name}.columns.${key}[]`);
      }
      for (const label of [name, description, ...Object.keys(args)]) this.labels.add(label);
      for (const argument of Object.values(args).flat()) this.passedOn.add(toValue(argument)?.id ?? "");
    });
  }

  get isEmpty(): boolean {
    return this.facts.size === 0;
  }

  /** Whether the value is a cell of a result, or stands inside a cell's text. */
  holds(value: Value): boolean {
    if (this.facts.has(value.id)) return true;
    if (value.number !== undefined) return this.holdsQuantity(asQuantity(value.number));
    if (value.date && this.holdsDate(value.date)) return true;
    return value.keys.length > 0 && this.inText().text.includes(` ${value.keys.join(" ")} `);
  }

  /** Whether a number is a call's own result or a table's row count, and not merely one of its cells. */
  holdsOutsideTables({ number }: Pick<Value, "number">): boolean {
    const results = [...this.columns].filter(
      ([field]) => !field.includes(".columns.") && !field.endsWith("[]"),
    );
    return (
      number !== undefined && results.some(([, column]) => column.some((other) => nearlyEqual(number, other)))
    );
  }

  holdsQuantity(quantity: Quantity): boolean {
    if (this.facts.has(`#${quantity.value}`)) return true;
    return this.inText().numbers.find(quantity).length > 0;
  }

  /** Whether a count, a total, a mean or one step of arithmetic on the results gives the number. */
  yields(quantity: Quantity): boolean {
    this.arithmetic ??= new Arithmetic(this);
    return this.arithmetic.gives(quantity);
  }

  /** Whether it counts a column's numbers, or sums up one group of rows. Chance gives that too often to support gold. */
  hasSubtotal(quantity: Quantity): boolean {
    if (!this.subtotals) {
      const filledCells = [...this.columns].flatMap(([key, { length }]) =>
        this.samples.has(key) ? [] : length,
      );
      this.subtotals = indexOfNumbers([
        ...filledCells,
        ...this.observations.flatMap(({ data }) => subtotalsOf(data)),
      ]);
    }
    return this.subtotals.find(quantity).length > 0;
  }

  /** Whether the agent passed the words to a call, alone or within a search. */
  wasPassed(keys: readonly string[]): boolean {
    if (this.argumentText === undefined) {
      const passed = this.observations.map((call) => Object.values(call.arguments));
      this.argumentText = ` ${keysOf(JSON.stringify(passed)).join(" ")} `;
    }
    return this.argumentText.includes(` ${keys.join(" ")} `);
  }

  holdsDate(date: string): boolean {
    return this.facts.has(`@${date}`) || this.inText().dates.has(date);
  }

  /** Whether the word occurs in any result or key, or in the name or description of a tool that was called. */
  hasWord(key: string): boolean {
    return this.inText().words.has(key);
  }

  /** Whether the word is in a key, or in the name or description of a tool that was called. */
  isLabelWord(key: string): boolean {
    return this.inText().labelWords.hasForm(key);
  }

  private collect(data: unknown, field: string, call: number, depth: number): void {
    if (depth > MAX_JSON_DEPTH) return;
    if (Array.isArray(data)) {
      // The three values of a peek are no list that anyone could have counted.
      if (!field.endsWith("[]") && !field.includes(".columns.")) this.listLengths.add(data.length);
      // In a list of rows, a cell's position is its column.
      const isRow = field.endsWith("[]");
      data.forEach((item, position) => {
        this.collect(item, isRow ? `${field}.${position}` : `${field}[]`, call, depth + 1);
      });
    } else if (isRecord(data)) {
      for (const [key, item] of Object.entries(data)) {
        this.labels.add(key);
        this.collect(item, `${field}.${key}`, call, depth + 1);
      }
    } else this.add(data, field, call);
  }

  private add(cell: unknown, field: string, call: number): void {
    if (!this.known.has(cell)) this.known.set(cell, toValue(cell));
    const value = this.known.get(cell);
    if (!value) return;
    let fact = this.facts.get(value.id);
    if (!fact) {
      fact = { value, fields: new Set(), calls: new Set() };
      this.facts.set(value.id, fact);
      if (kindOf(value) === "text" && value.keys.length <= LONGEST_NAME) this.phrases.set(value.keys, fact);
    }
    fact.fields.add(field);
    fact.calls.add(call);
    if (value.number !== undefined) append(this.columns, `${call} ${field}`, value.number);
  }

  /** What stands inside text cells. Built on first use, since most tasks never need it. */
  private inText(): NonNullable<Evidence["embedded"]> {
    if (this.embedded) return this.embedded;
    const texts = [...this.facts.values()].map(({ value }) => value).filter(({ keys }) => keys.length > 0);
    const withNumbers = texts.filter(({ text, keys }) => keys.length > LONGEST_NAME || /\d/.test(text));
    const tokenLists = withNumbers.map(({ text }) => tokenize(text));
    const labels = spacedOut([...this.labels].join(" "));
    const inProse = [...tokenLists, tokenize(labels)].flatMap((tokens) =>
      quantitiesIn(tokens).map(({ value }) => value),
    );
    this.embedded = {
      text: ` ${texts.map(({ keys }) => keys.join(" ")).join(" \n ")} `,
      numbers: indexOfNumbers([...this.columns.values(), inProse].flat()),
      dates: new Set(tokenLists.flatMap((tokens) => datesIn(tokens).flatMap(({ readings }) => readings))),
      words: new WordSet(new Set([...texts.flatMap(({ keys }) => keys), ...keysOf(labels)])),
      labelWords: new WordSet(keysOf(labels)),
    };
    return this.embedded;
  }
}
