// Whether a value that was not found may be there in a form that only a model can vouch for.

import { distance } from "fastest-levenshtein";
import { isStopWord, stem } from "../../util/words.js";
import { combinations } from "./reading/arithmetic.js";
import { shareColumn } from "./reading/evidence.js";
import { isFreeText, type Reading, SENTENCE_WORDS } from "./reading/reading.js";
import type { Value } from "./reading/values.js";
import { datesIn, monthOf } from "./text/dates.js";
import { placesOf } from "./text/places.js";
import { type Quantity, quantitiesIn, states, trailingZeros } from "./text/quantities.js";
import { cannotAnswer, isNegation } from "./text/stance.js";
import { gapAt, initialsOf, isCapitalised, keyAt, tokenize } from "./text/tokens.js";
import { isConversionOf, USUAL_UNITS } from "./text/units.js";
import { isNeutral, WordSet } from "./text/vocabulary.js";

const FRACTION_WORD = /^(half|halves|thirds?|quarters?|fifths?|tenths?|all|every|both|couple|pair)$/;
const MAX_DIGIT_GROUPS = 8;

export function mayBeMeant(value: Value, reading: Reading): boolean {
  const { tokens, question } = reading;
  if (value.number !== undefined) return mayBeNumber(value.number, reading);
  const [day] = value.date ? [value.date] : (datesIn(tokenize(value.text))[0]?.readings ?? []);
  if (day && datesIn(tokens, day.slice(0, 4)).some(({ readings }) => readings.includes(day))) return true;
  if (value.date || value.day) return false;
  const keys = tokens.map(({ key }) => key);
  const own = [...new Set(keys)].filter((key) => key !== "" && !question.words.hasForm(key));
  if (isFreeText(reading)) return own.length > 0 && !cannotAnswer(keys);
  if (/^(none|nothing|nobody)$/.test(value.id)) return keys.some(isNegation);
  return isShortened(value, own, reading) || sharesNumber(value, reading) || isReworded(value, own, reading);
}

function mayBeNumber(number: number, reading: Reading): boolean {
  const { tokens, claims, question } = reading;
  const offered = claims.flatMap(({ quantity }) => quantity ?? []);
  if (offered.some((quantity) => isRough(quantity, number) || isOtherScale(quantity, number))) return true;
  if (isConverted(number, reading) || isWrittenOtherwise(number, reading)) return true;
  const keys = tokens.map(({ key }) => key);
  const mayBeMonth = question.words.has("month") || reading.gold.values.length > 1;
  if (mayBeMonth && number > 0 && keys.some((key) => monthOf(key) === number)) return true;
  if (offered.length === 0)
    return keys.some((key) => (number === 0 && isNegation(key)) || FRACTION_WORD.test(key));
  // "39 out of 146" gives a share without writing it.
  const isShare =
    !offered.some(({ percent }) => percent) && /percent|share|ratio|rate|proportion/i.test(question.text);
  const shares = isShare ? combinations([1, ...offered.map(({ value }) => value)]) : [];
  return shares.some((share) => Math.abs(share - number) < 1e-6);
}

/** 3 for 2.9, or 268,000 for 267,710 with no "about". */
function isRough({ value, step }: Quantity, number: number): boolean {
  const roughStep = step === 1 && Math.abs(value) >= 10_000 ? 10 ** trailingZeros(value) : step;
  const mayBeRounded = !Number.isInteger(number) || roughStep >= 100;
  return mayBeRounded && Math.abs(value - number) <= Math.min(roughStep / 2, 0.05 * Math.abs(number));
}

/** A difference without its minus, or a percentage as a fraction. */
function isOtherScale(quantity: Quantity, number: number): boolean {
  const isFraction = !quantity.percent && quantity.value < 1;
  return (number < 0 && states(quantity, -number)) || (isFraction && states(quantity, number / 100));
}

function isConverted(value: number, { measures, question }: Reading): boolean {
  const named = question.units.flat();
  // One digit says too little: "2 days" is not 44 hours.
  const precise = measures.filter((measure) => Math.abs(measure.value) >= 10 * measure.step);
  return precise.some((measure) => {
    const units = named.some(({ kind }) => kind === measure.unit.kind) ? named : USUAL_UNITS;
    return units.some((unit) => isConversionOf(measure, { value, unit }));
  });
}

/** "1.234" and "12,34,567" as whole numbers, "'87" as a year, and "2.6 × 10^7". */
function isWrittenOtherwise(number: number, { tokens, quantities }: Reading): boolean {
  const digits = String(number);
  const readAsGrouped = new Set(
    quantities.filter(({ start, end }) => end > start + 1).map(({ start }) => start),
  );
  return tokens.some(({ key, gap }, start) => {
    if (!/^\d/.test(key) || readAsGrouped.has(start)) return false;
    if (/^(19|20)\d\d$/.test(digits) && /['/–-]$/.test(gap) && key === digits.slice(2)) return true;
    if (key === "10" && gapAt(tokens, start + 1).startsWith("^")) return true;
    let written = /^\d{1,3}(\.\d{3}){1,6}$/.test(key) ? key.replaceAll(".", "") : key;
    for (let at = start + 1; at < start + MAX_DIGIT_GROUPS && gapAt(tokens, at) === ","; at++)
      written += keyAt(tokens, at);
    return written !== key && written === digits;
  });
}

/** "4" for "four pieces of fruit", where no result spells the value. */
function sharesNumber({ text }: Value, { evidence, quantities }: Reading): boolean {
  const [own] = evidence.isEmpty ? quantitiesIn(tokenize(text)) : [];
  return own !== undefined && !own.weak && quantities.some((quantity) => states(quantity, own.value));
}

/** "US" and "United States", "left" and "L", "Swedish" and "Sweden", "55630" and "T-55630". */
function isShortened({ text, keys }: Value, own: string[], { tokens, evidence }: Reading): boolean {
  const digits = keys.find((key) => /^\d{4}/.test(key));
  if (digits && keys.length === 2 && own.some((word) => word === digits || word === keys.join(""))) return true;
  if (own.some((word) => [word, `${word}n`].flatMap(placesOf).some((place) => keys.includes(place))))
    return true;
  const capitalised = tokens.filter(isCapitalised);
  if (/^[A-Z]{1,6}$/.test(text)) {
    const code = text.toLowerCase();
    if (code.length > 1 && initialsOf(capitalised).includes(code.length > 2 ? code.slice(0, -1) : code))
      return true;
    return (
      code.length <= 3 &&
      !evidence.isEmpty &&
      own.some((word) => word.length > 3 && word[0] === code[0] && !isNeutral(word))
    );
  }
  const initials = initialsOf(tokenize(text).filter(({ key }) => !isStopWord(key)));
  const acronyms = capitalised.filter(({ raw }) => /^[A-Z]{1,6}$/.test(raw)).map(({ key }) => key);
  return initials.length > 1 && acronyms.join("").includes(initials);
}

/** Misspelt, in part, or in a related word. Another value from gold's own column is none of these. */
function isReworded(
  value: Value,
  own: string[],
  { tokens, claims, gold, evidence, question }: Reading,
): boolean {
  const content = value.keys.filter((key) => !isStopWord(key));
  const said = new WordSet(tokens.map(({ key }) => key));
  const hasRelative = (key: string): boolean => own.some((word) => areRelated(key, word));
  // With no result to spell the value, any related word may be another name for it.
  if (evidence.isEmpty && content.some(hasRelative)) return true;
  if (value.keys.length >= SENTENCE_WORDS)
    return content.filter((key) => said.hasForm(key)).length >= content.length / 4;
  const names = claims.filter(({ kind }) => kind === "text");
  if (names.some(({ fact }) => shareColumn(fact, evidence.facts.get(value.id)))) return false;

  const isNear = (key: string): boolean => said.hasForm(key) || hasRelative(key);
  if (content.some(isNear) && content.every((key) => isNear(key) || question.words.hasForm(key))) return true;
  if (gold.values.length > 1) return false;
  // "Gretzky" may be enough for "Wayne Gretzky", and "Brent Gretzky" is not.
  const otherNames = names.filter(
    ({ fact, start }) => !fact && !content.some((key) => areRelated(key, keyAt(tokens, start))),
  );
  if (content.some((key) => key.length > 3 && !/\d/.test(key) && hasRelative(key)))
    return otherNames.length === 0;
  // An everyday word has synonyms.
  return evidence.holds(value) && /^\p{Ll}[\p{L} ]*$/u.test(value.text) && names.length === 0 && own.length > 0;
}

/** The same word, a word built on it, or a near spelling. */
function areRelated(left: string, right: string): boolean {
  if (/\d/.test(left + right)) return left === right;
  const short = stem(left.length <= right.length ? left : right);
  const long = stem(left.length <= right.length ? right : left);
  if (short.length < 4) return left === right || (short.length === 3 && long.endsWith(short));
  return long.includes(short) || (short.length > 4 && distance(short, long) <= 1);
}
