import { type DateMention, datesIn, monthOf } from "../text/dates.js";
import { isListMarker, isPartOfTime } from "../text/markers.js";
import { lowerBound, NumberIndex } from "../text/number-index.js";
import { type Quantity, quantitiesIn } from "../text/quantities.js";
import {
  coverage,
  gapAt,
  isCapitalised,
  keyAt,
  keysIn,
  PhraseIndex,
  type Span,
  type Token,
} from "../text/tokens.js";
import { findLoosely, isOrdinaryWord } from "./loose-match.js";
import type { Value } from "./values.js";

/** A place where a text gives a gold value. */
export interface Mention extends Span {
  value: Value;
  quantity?: Quantity;
  /** Found only in the plural, in another order or spaced differently. */
  isLoose?: boolean;
}

export interface Scan {
  /** In the order of the text. */
  mentions: Mention[];
  quantities: Quantity[];
  dates: DateMention[];
}

/** Looser matching costs a pass over the text for each value, so it is kept for short gold. */
const MAX_LOOSE_VALUES = 20;
const DECREASE =
  /^(decreas|declin|drop|fell|fall|fewer|less|lower|down|loss|lost|below|deficit|reduc|cheaper|shrink|outscored)/;

/** Finds the gold values in a text. `year` is that of dates which name none. */
export function scan(tokens: readonly Token[], values: readonly Value[], year?: string): Scan {
  const numbers = new NumberIndex(values);
  const quantities = quantitiesIn(tokens, (quantity) => numbers.find(quantity).length > 0);
  const dates = datesIn(tokens, year);
  const byDate = new Map(values.map((value) => [value.date, value]));
  const mentions: Mention[] = [
    ...phraseMentions(tokens, values),
    ...dates.flatMap(({ start, end, readings }) => {
      const value = readings.length === 1 ? byDate.get(readings[0]) : undefined;
      return value ? { start, end, value } : [];
    }),
  ];
  for (const mention of dayMentions(tokens, dates, values, new Set(mentions.map(({ value }) => value))))
    mentions.push(mention);
  if (values.length <= MAX_LOOSE_VALUES) {
    const found = new Set(mentions.map(({ value }) => value));
    const unseen = values.filter((value) => !found.has(value) && value.keys.length > 0 && !value.date);
    for (const value of unseen) {
      const span = findLoosely(tokens, value, values.length === 1);
      if (span) mentions.push({ ...span, value, isLoose: true });
    }
  }
  // The 13 of "Apollo 13" is not a number of its own, nor is a date's day; a date's year may be.
  const inPhrase = coverage(tokens, mentions);
  const inDate = coverage(tokens, dates);
  const wantsDateParts = values.filter(({ number }) => number !== undefined).length > 1;
  const free = quantities.filter(({ start, value }) => !inDate[start] || wantsDateParts || value > 999);
  for (const quantity of free) {
    if (inPhrase[quantity.start] && !inDate[quantity.start]) continue;
    if (isListMarker(tokens, quantity) || isPartOfTime(tokens, quantity)) continue;
    const asWritten = numbers.find(quantity);
    const isDecrease = asWritten.length === 0 && quantity.value > 0 && speaksOfDecrease(tokens, quantity);
    const read = isDecrease ? { ...quantity, value: -quantity.value } : quantity;
    for (const value of isDecrease ? numbers.find(read) : asWritten)
      mentions.push({ start: quantity.start, end: quantity.end, value, quantity: read });
  }
  mentions.sort((left, right) => left.start - right.start || right.end - left.end);
  return { mentions: withoutNested(mentions), quantities, dates };
}

/** "January" for the month 1, where no other month is named. */
export function monthMentions(tokens: readonly Token[], [value, another]: readonly Value[]): Mention[] {
  const named = tokens.flatMap((token, start) => (isCapitalised(token) && monthOf(token.key) > 0 ? start : []));
  if (!value || another || named.some((start) => monthOf(keyAt(tokens, start)) !== value.number)) return [];
  return named.map((start) => ({ start, end: start + 1, value }));
}

/** A date gives a timestamp of that day, unless another time follows it. */
function dayMentions(
  tokens: readonly Token[],
  dates: DateMention[],
  values: readonly Value[],
  found: Set<Value>,
): Mention[] {
  const byDay = new Map<string, Value[]>();
  for (const value of values)
    if (value.day && !found.has(value))
      byDay.set(value.day, [...(byDay.get(value.day) ?? []).slice(-MAX_LOOSE_VALUES), value]);
  return dates.flatMap(({ start, end, readings }) => {
    const hour = keyAt(tokens, end) === "at" ? end + 1 : end;
    const minute = gapAt(tokens, hour + 1) === ":" ? keyAt(tokens, hour + 1) : undefined;
    const ofDay = readings.length === 1 ? (byDay.get(readings[0] ?? "") ?? []) : [];
    return ofDay
      .filter(({ keys }) => minute === undefined || keys[4] === minute)
      .map((value) => ({ start, end, value, isLoose: true }));
  });
}

/** "It fell by 12" and "12 feet below sea level" give -12. */
function speaksOfDecrease(tokens: readonly Token[], { start, end }: Span): boolean {
  return keysIn(tokens, { start: start - 4, end: end + 3 }).some((key) => DECREASE.test(key));
}

/** "Toy Story 2" does not also give "Toy Story", unless the two values overlap in gold's own rows. */
function withoutNested(sorted: Mention[]): Mention[] {
  let outer: Mention | undefined;
  return sorted.filter((mention) => {
    if (!outer || mention.end > outer.end) outer = mention;
    const isNested =
      mention.end - mention.start < outer.end - outer.start && !outer.value.date && !outer.value.day;
    // "Ada, Lind" may be the cells "Ada" and "Lind" as well as the cell "Ada Lind".
    return !isNested || coversExactly(sorted, outer);
  });
}

/** Whether smaller mentions fill a span from end to end. */
function coversExactly(sorted: Mention[], outer: Mention): boolean {
  let reached = outer.start;
  for (let at = firstAt(sorted, outer.start); (sorted[at]?.start ?? outer.end) < outer.end; at++) {
    const { start, end } = sorted[at] as Mention;
    if (start <= reached && end - start < outer.end - outer.start) reached = Math.max(reached, end);
  }
  return reached >= outer.end;
}

function firstAt(sorted: Mention[], position: number): number {
  return lowerBound(sorted.length, (index) => (sorted[index] as Mention).start < position);
}

function phraseMentions(tokens: readonly Token[], values: readonly Value[]): Mention[] {
  const index = new PhraseIndex<Value>();
  for (const value of values) index.set(value.keys, value);
  return index
    .find(tokens)
    .filter(
      ({ start, item }) => !isOrdinaryWord(item) || tokens[start]?.raw === item.text || tokens.length <= 2,
    )
    .map(({ start, end, item }) => ({ start, end, value: item }));
}

/** Whether a mention merely repeats the question: the same words, with the same neighbour. */
export function isEcho(tokens: readonly Token[], mention: Span, questionText: string): boolean {
  const withNeighbour = [
    { start: mention.start - 1, end: mention.end },
    { start: mention.start, end: mention.end + 1 },
  ].filter(({ start, end }) => start >= 0 && end < tokens.length);
  return withNeighbour.some((span) => {
    const neighbourGap = gapAt(tokens, span.start < mention.start ? mention.start : mention.end);
    return !/[.:;?!\n]/.test(neighbourGap) && questionText.includes(` ${keysIn(tokens, span).join(" ")} `);
  });
}
