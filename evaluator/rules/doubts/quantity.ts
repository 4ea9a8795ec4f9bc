// The value is said of another quantity: "27 goals" where assists were asked for.
import { quoted } from "../../verdict.js";
import type { Mention } from "../reading/mentions.js";
import { contentWords } from "../reading/own-words.js";
import type { Reading } from "../reading/reading.js";
import { kindOf } from "../reading/values.js";
import { placesOf } from "../text/places.js";
import { gapAt, isCapitalised, keyAt, keysIn } from "../text/tokens.js";
import { unitAfter, unitAt } from "../text/units.js";
import { isNeutral, WordSet } from "../text/vocabulary.js";

const ASKS_FOR_DIFFERENCE = /\bhow (many|much) (more|fewer|less)\b/i;
const ASKS_FOR_PERCENTAGE = /\bpercent(age)? of\b/i;
const DIFFERENCE = /^(more|fewer|less|than|difference|by|extra|additional)$/;
/** These follow a number without saying what it counts. */
const UNIT_WORD = /^(dollars?|usd|euros?|degrees?|north|south|east|west)$/;
const ADJECTIVE = /^(career|different|total)$/;
/** Neutral as verbs, but after a number they are what is counted. */
const COUNTED = /^(points|assists|records|pages|accounts|orders)$/;
/** "How many games did they win?" is answered by "30 wins". */
const OUTCOME = /^(wins|victories|losses|defeats)$/;
const MAX_NOUN_WORDS = 3;

export function otherQuantity(mention: Mention, reading: Reading): string | undefined {
  const { question, clauses, tokens, gold } = reading;
  if (gold.rows.length > 1 || question.focus.size === 0) return undefined;
  const clause = clauses.clauseAround(mention);
  const keys = keysIn(tokens, clause);
  const noun = nounAfter(mention, reading);
  const plainCount = noun.length > 0 ? asPlainCount(mention, keys, reading) : undefined;
  if (plainCount) return plainCount;
  const swapped = swappedWord(mention, reading);
  if (swapped) return `with ${quoted(swapped)}, which is what another tool returns`;

  const namesFocus = (words: string[]): boolean => words.some((key) => question.focus.has(key));
  if (noun.length > 0 && !namesFocus(noun)) {
    const isRuledOut = question.askedUnit !== undefined || countsFocusElsewhere(mention, reading);
    const mayBeSynonym = namesFocus(keys) || noun.some((key) => mayBeAskedFor(key, reading));
    if (isRuledOut || !mayBeSynonym)
      return `as a number of ${quoted(noun.join(" "))}, which is not what was asked for`;
  }
  // A clause that names what was asked for may have other words too.
  if (namesFocus(keys)) return undefined;
  const foreign = contentWords(reading, clause).filter((key) => isForeign(key, reading));
  const tolerated = noun.length > 0 || speaksForItself(mention, reading) ? 1 : 0;
  if (foreign.length <= tolerated) return undefined;
  return `with ${quoted(foreign.join(" "))}, which is not what was asked for`;
}

/** "208 tickets" where a difference or a percentage was asked for, or "12 countries besides Peru". */
function asPlainCount(
  { quantity }: Mention,
  clause: string[],
  { question, gold }: Reading,
): string | undefined {
  if (ASKS_FOR_DIFFERENCE.test(question.text) && !clause.some((key) => DIFFERENCE.test(key)))
    return "not as a difference";
  if (ASKS_FOR_PERCENTAGE.test(question.text) && gold.values.length === 1 && !quantity?.percent)
    return "not as a percentage";
  const exception = clause.find(
    (key) => /^(besides|addition|excluding)$/.test(key) && !question.words.has(key),
  );
  return exception && `with ${quoted(exception)}`;
}

/** A word that names another of the domain's quantities, in an answer that has dropped one of the question's words. */
function swappedWord(mention: Mention, reading: Reading): string | undefined {
  const { question, clauses, evidence, tokens } = reading;
  const measures = evidence.observations.at(-1)?.measures;
  const word = contentWords(reading, clauses.clauseAround(mention)).find(
    (key) =>
      measures?.has(key) &&
      !question.currentWords.has(key) &&
      !question.described.has(key) &&
      !evidence.wasPassed([key]),
  );
  if (!word) return undefined;
  const said = new WordSet(keysIn(tokens, clauses.sentenceAround(mention)));
  const asked = question.tokens.filter(
    (token) => !isNeutral(token.key) && !isCapitalised(token) && !/\d/.test(token.key),
  );
  return asked.some(({ key }) => question.described.has(key) && !said.has(key)) ? word : undefined;
}

/** "13 agents handled the 5 tickets", where agents were asked for. */
function countsFocusElsewhere(mention: Mention, reading: Reading): boolean {
  const { clauses, tokens, question } = reading;
  const { start } = clauses.clauseAround(mention);
  const isCounted = (key: string, offset: number): boolean =>
    /^\d/.test(key) &&
    keysIn(tokens, { start: start + offset + 1, end: start + offset + 3 }).some((next) =>
      question.focus.hasForm(next),
    );
  return keysIn(tokens, { start, end: mention.start }).some(
    (key, offset) => !question.keys.includes(key) && isCounted(key, offset),
  );
}

/** The words that say what a number counts: "assists" in "44 career assists in all". */
function nounAfter({ end, quantity }: Mention, { tokens, isValue }: Reading): string[] {
  const words: string[] = [];
  if (!quantity || quantity.weak) return words;
  for (let at = end; at < end + MAX_NOUN_WORDS && /^[ -]$/.test(gapAt(tokens, at)); at++) {
    const key = keyAt(tokens, at);
    if (ADJECTIVE.test(key)) continue;
    if (isValue[at] || unitAt(tokens, at) || UNIT_WORD.test(key) || (isNeutral(key) && !COUNTED.test(key)))
      break;
    words.push(key);
  }
  return words;
}

/** For a noun that is not the question's own word for what it asks. */
function mayBeAskedFor(key: string, reading: Reading): boolean {
  const { question, gold } = reading;
  if (gold.values.length > 1) return !isForeign(key, reading);
  if (OUTCOME.test(key) && /\b(games|matches|times|often)\b/.test(question.text) && question.words.has(key))
    return true;
  if (/\bhow many of\b/i.test(question.text)) return question.described.has(key);
  // The question's other nouns are conditions: "the weight of the player with the most goals".
  return !/\bhow many\b/i.test(question.text) && question.described.has(key) && !question.words.has(key);
}

/** Whether neither the question nor the call that returned gold has the word. */
function isForeign(key: string, { question, evidence }: Reading): boolean {
  const isAsked =
    [key, ...placesOf(key)].some((word) => question.words.has(word)) || question.initials.includes(key);
  return !isAsked && !question.described.has(key) && !UNIT_WORD.test(key) && !evidence.wasPassed([key]);
}

/** A number in the unit asked for, or a name that stands with no other, is hardly said of something else. */
function speaksForItself(mention: Mention, { tokens, question, claims }: Reading): boolean {
  if (kindOf(mention.value) === "text") return claims.length === 0;
  return question.askedUnit !== undefined && unitAfter(tokens, mention)?.kind === question.askedUnit.kind;
}

/** "The most goals", where the question says "the most assists". */
export function otherSuperlative(mention: Mention, { question, clauses, tokens }: Reading): string | undefined {
  const measureIn = (keys: readonly string[]): string | undefined =>
    /\b(?:most|fewest) (\p{L}{2,30}s)\b/u.exec(keys.join(" "))?.[1];
  const asked = measureIn(question.keys);
  if (!asked) return undefined;
  const keys = keysIn(tokens, clauses.sentenceAround(mention));
  const said = measureIn(keys);
  if (!said || question.words.has(said) || new WordSet(keys).has(asked)) return undefined;
  return `for ${quoted(said)}, where the question says ${quoted(asked)}`;
}
