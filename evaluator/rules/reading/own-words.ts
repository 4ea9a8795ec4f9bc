// The words of an answer that are its own: not a gold value, nor any other name, number or date.
import { placesOf } from "../text/places.js";
import { keyAt, keysIn, type Span } from "../text/tokens.js";
import { unitAt } from "../text/units.js";
import { isNeutral } from "../text/vocabulary.js";
import { type Reading, sourcesOf } from "./reading.js";

export const wholeOf = ({ tokens }: Reading): Span => ({ start: 0, end: tokens.length - 1 });

export function ownWords({ tokens, isValue }: Reading, span: Span): string[] {
  // "First" is read as a number, but it is a word too.
  return keysIn(tokens, span).filter((key, offset) => !isValue[span.start + offset] || key === "first");
}

/** Those of them that say something: no units, and no neutral words. */
export function contentWords({ tokens, isValue }: Reading, { start, end }: Span): string[] {
  const words: string[] = [];
  for (let at = start; at < end; at++) {
    const key = keyAt(tokens, at);
    if (isValue[at] || isNeutral(key) || /^\d/.test(key)) continue;
    const unit = unitAt(tokens, at);
    if (unit) at = unit.end - 1;
    else words.push(key);
  }
  return words;
}

/** Whether the question or a source has the word, or the place that it is the adjective of. */
export function isKnown(key: string, reading: Reading): boolean {
  const has = (word: string): boolean =>
    reading.question.words.has(word) || sourcesOf(reading).some((source) => source.hasWord(word));
  return has(key) || placesOf(key).some(has);
}

/** All the words of each sentence. */
export function sentencesOf({ tokens, clauses }: Reading): string[][] {
  const sentences: string[][] = [];
  for (const clause of clauses.all) {
    const number = clauses.sentenceNumber(clause);
    sentences[number] ??= [];
    for (const key of keysIn(tokens, clause)) sentences[number].push(key);
  }
  return sentences;
}

export const isStrong = ({ tokens }: Reading, { start }: Span): boolean => tokens[start]?.strong === true;

/** Whether a gold value is in bold, and none of the others is. */
export function isOnlyStrong(reading: Reading, others: readonly Span[]): boolean {
  const inBold = (span: Span): boolean => isStrong(reading, span);
  return reading.mentions.some(inBold) && !others.some(inBold);
}
