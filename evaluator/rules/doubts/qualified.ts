// The value is there, but denied, hedged, given as a limit, part of something longer, or taken back.
import { quoted } from "../../verdict.js";
import type { Mention } from "../reading/mentions.js";
import { contentWords, ownWords, sentencesOf, wholeOf } from "../reading/own-words.js";
import type { Reading } from "../reading/reading.js";
import { kindOf } from "../reading/values.js";
import { boundOn, cannotAnswer, hedgeIn, isDenied, isNegation } from "../text/stance.js";
import { gapAt, keyAt, keysIn } from "../text/tokens.js";

/** To a question about a capacity, "up to 13,920" is a plain answer. */
const CAPACITY = /\b(can|seats?|capacity|hold|fit|max|maximum|limit|within|come with|includes?)\b/i;
const NEGATED = /\b(not|never|neither|failed|without|no longer)\b/;
const LACKING = /^(un|lack|empty|blank|null)|less$|locked$/;
const LACKS_FACT =
  /\b(do|does|did) not (say|state|mention|list|record|show)\b|\bno (record|information|data)\b/;

export function denied(mention: Mention, { tokens, isValue }: Reading): string | undefined {
  // A "not" that ends one value denies nothing in the next, and "not any" is 0.
  return keyAt(tokens, mention.start) !== "any" && !isValue[mention.start - 1] && isDenied(tokens, mention)
    ? "denies it"
    : undefined;
}

export function hedged(mention: Mention, reading: Reading): string | undefined {
  const hedge = hedgeIn(ownWords(reading, reading.clauses.sentenceAround(mention)));
  return hedge && !reading.question.text.includes(hedge) ? `hedges with ${quoted(hedge)}` : undefined;
}

export function bounded(mention: Mention, { tokens, question }: Reading): string | undefined {
  if (kindOf(mention.value) === "text") return undefined;
  const bound = boundOn(tokens, mention);
  if (!bound || (bound === "up to" && CAPACITY.test(question.text))) return undefined;
  // "Older than what age?" is answered by "older than 41".
  return question.text.includes(`${bound} wh`) ? undefined : `as a limit, with ${quoted(bound)}`;
}

export function negated(mention: Mention, reading: Reading): string | undefined {
  const { question, clauses, tokens } = reading;
  if (mention.value.number === 0) return undefined;
  const clause = clauses.clauseAround(mention);
  if (!question.isNegated) {
    // "No" is read as a number, but here it is a word.
    const isWord = (key: string, offset: number): boolean =>
      key === "no" || !reading.isValue[clause.start + offset];
    return NEGATED.test(keysIn(tokens, clause).filter(isWord).join(" ")) ? "in a negated clause" : undefined;
  }
  // "How many have no height?" is not answered by "4 have a height".
  const restated = contentWords(reading, clause).filter((key) => question.words.has(key));
  const keepsNegation = keysIn(tokens, clauses.sentenceAround(mention)).some(
    (key) => isNegation(key) || LACKING.test(key),
  );
  return mention.quantity && restated.length >= 2 && !keepsNegation
    ? "without the question's negation"
    : undefined;
}

/** "Ada Lind-Holm", "bud.hu.com": gold runs on into a longer name. */
export function partOfName(
  { start, end, value }: Mention,
  { tokens, isValue, question }: Reading,
): string | undefined {
  if (kindOf(value) !== "text") return undefined;
  const isJoined = (position: number): boolean => /^[.@-]$/.test(gapAt(tokens, position));
  const isNamePart = (key: string): boolean =>
    !/^(www|born|based|speaking|)$/.test(key) && !question.words.has(key);
  const runsOn = isJoined(end) && isNamePart(keyAt(tokens, end));
  const runsIn = isJoined(start) && isNamePart(keyAt(tokens, start - 1)) && !isValue[start - 2];
  return runsOn || runsIn ? "as part of a longer name" : undefined;
}

/** The answer also says that it cannot answer, or that the sources lack what was asked for. */
export function takenBack(reading: Reading): string | undefined {
  const { question, mentions, clauses } = reading;
  const withGold = new Set(mentions.map((mention) => clauses.sentenceNumber(mention)));
  const lacksIt = (keys: string[], number: number): boolean =>
    !withGold.has(number) && LACKS_FACT.test(keys.join(" ")) && keys.some((key) => question.focus.has(key));
  const takesBack = cannotAnswer(ownWords(reading, wholeOf(reading))) || sentencesOf(reading).some(lacksIt);
  return takesBack ? "The answer gives the gold values, but also says that it cannot answer." : undefined;
}
