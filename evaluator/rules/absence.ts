// The first of the two sure fails: a gold value is absent in every form.
import { distance } from "fastest-levenshtein";
import { isStopWord, stem } from "../../formats/words.js";
import { fail, quoted, undecided, type Verdict } from "../verdict.js";
import { combinations } from "./reading/arithmetic.js";
import { isFreeText, type Reading, SENTENCE_WORDS } from "./reading/reading.js";
import { kindOf, type Value } from "./reading/values.js";
import { datesIn, monthOf } from "./text/dates.js";
import { placesOf } from "./text/places.js";
import { type Quantity, quantitiesIn, states, trailingZeros } from "./text/quantities.js";
import { cannotAnswer, isNegation } from "./text/stance.js";
import { coverage, isCapitalised, keysOf, tokenize } from "./text/tokens.js";
import { isConversionOf, USUAL_UNITS } from "./text/units.js";
import { WordSet } from "./text/vocabulary.js";

/** An answer that lacks more values than this has not merely reworded them. */
const MAX_REWORDED = 5;
const FRACTION_WORD = /^(half|halves|thirds?|quarters?|fifths?|tenths?|all|every|both|couple|pair)$/;

/** Undefined when every gold value is there. */
export function judgeAbsence(reading: Reading): Verdict | undefined {
  const missing = missingValues(reading);
  if (!missing[0]) return undefined;
  const more = missing.length > 1 ? ` and ${missing.length - 1} more` : "";
  const reason = `The answer does not give ${quoted(missing[0].text)}${more}`;
  let reworded = 0;
  const mayBeReworded = missing.every(
    (value) => isDispensable(value, reading) || (++reworded <= MAX_REWORDED && mayBeMeant(value, reading)),
  );
  return mayBeReworded ? undecided(`${reason}, unless in other words.`) : fail(`${reason}.`);
}

export function missingValues(reading: Reading): Value[] {
  const stated = new Set(statedValues(reading));
  const symbols = reading.gold.values.some(isSymbol) ? reading.answer.split(/[\s"'`*,;]|\.$/) : [];
  return reading.gold.values.filter(
    (value) => !stated.has(value) && !(isSymbol(value) && symbols.includes(value.text)),
  );
}

/** Gold such as "+" or "-" has no word to look for. */
const isSymbol = (value: Value): boolean => value.keys.length === 0 && kindOf(value) === "text";

/** A gold value that is only part of a longer cell of its own column ("Guinea" in "New Guinea") is not given. */
function statedValues({ mentions, claims, evidence, tokens }: Reading): Value[] {
  const cellAt = new Map<number, (typeof claims)[number]>();
  const inMention = coverage(tokens, mentions);
  for (const claim of claims.filter(({ fact }) => fact))
    for (let at = claim.start; at < claim.end; at++) if (inMention[at]) cellAt.set(at, claim);
  return mentions
    .filter(({ start, end, value }) => {
      const around = cellAt.get(start);
      if (!around || around.end < end) return true;
      const fields = evidence.facts.get(value.id)?.fields;
      return fields !== undefined && ![...(around.fact?.fields ?? [])].some((field) => fields.has(field));
    })
    .map(({ value }) => value);
}

/** One cell of several that the question gave, or an id that it did not ask for, may go unsaid. */
function isDispensable(value: Value, { gold, given, evidence, question, mentions }: Reading): boolean {
  if (gold.values.length === 1 || mentions.length === 0) return false;
  if (given.has(value)) return true;
  if (value.number === undefined || question.words.has("id") || (gold.rows[0]?.length ?? 0) < 3) return false;
  const isInEveryRow = gold.rows.length > 1 && gold.rows.every((row) => row.includes(value));
  return isInEveryRow || /(\b|_)id$|I[dD]$/.test(evidence.describe([value]).columns);
}

/** Whether a missing value might still be there: abbreviated, misspelt, converted or paraphrased. */
function mayBeMeant(value: Value, reading: Reading): boolean {
  if (value.number !== undefined) return mayBeNumber(value.number, reading);
  const [day] = value.date ? [value.date] : (datesIn(tokenize(value.text))[0]?.readings ?? []);
  if (day && datesIn(reading.tokens).some(({ readings }) => readings.includes(day))) return true;
  if (value.date) return false;
  const keys = reading.tokens.map(({ key }) => key);
  if (isFreeText(reading))
    return !cannotAnswer(keys) && keys.some((key) => key !== "" && !reading.question.words.hasForm(key));
  if (/^(none|nothing|nobody)$/.test(value.id)) return keys.some(isNegation);
  return sharesNumber(value, reading) || mayBeText(value, reading);
}

/** "4" for "four pieces of fruit", where no result spells the value. */
function sharesNumber({ text }: Value, { evidence, quantities }: Reading): boolean {
  const [own] = evidence.isEmpty ? quantitiesIn(tokenize(text)) : [];
  return own !== undefined && !own.weak && quantities.some((quantity) => states(quantity, own.value));
}

function mayBeNumber(number: number, { tokens, claims, measures, question }: Reading): boolean {
  const offered = claims.flatMap(({ quantity }) => quantity ?? []);
  const isRough = ({ value, step }: Quantity): boolean => {
    const roughStep = step === 1 && Math.abs(value) >= 10_000 ? 10 ** trailingZeros(value) : step;
    const isVague = !Number.isInteger(number) || roughStep >= 100;
    return isVague && Math.abs(value - number) <= Math.min(roughStep / 2, 0.05 * Math.abs(number));
  };
  const isOtherScale = (quantity: Quantity): boolean =>
    (number < 0 && states(quantity, -number)) ||
    (!quantity.percent && quantity.value < 1 && states(quantity, number / 100));
  const named = question.units.flat();
  const isConverted = measures.some((measure) =>
    (named.some(({ kind }) => kind === measure.unit.kind) ? named : USUAL_UNITS).some(
      // One digit says too little: "2 days" is not 44 hours.
      (unit) =>
        Math.abs(measure.value) >= 10 * measure.step && isConversionOf(measure, { value: number, unit }),
    ),
  );
  if (offered.some(isRough) || offered.some(isOtherScale) || isConverted) return true;
  const keys = tokens.map(({ key }) => key);
  if (question.words.has("month") && keys.some((key) => monthOf(key) === number)) return true;
  if (offered.length === 0)
    return keys.some((key) => (number === 0 && isNegation(key)) || FRACTION_WORD.test(key));
  // "39 out of 146" gives a share without writing it.
  const isShare =
    !offered.some(({ percent }) => percent) && /percent|share|ratio|proportion/i.test(question.text);
  const shares = isShare ? combinations([1, ...offered.map(({ value }) => value)]) : [];
  return shares.some((share) => Math.abs(share - number) < 1e-6);
}

function mayBeText(value: Value, { tokens, claims, gold, evidence, question }: Reading): boolean {
  const own = new Set(tokens.map(({ key }) => key).filter((key) => key !== "" && !question.words.hasForm(key)));
  const said = new WordSet(tokens.map(({ key }) => key));
  const content = value.keys.filter((key) => !isStopWord(key));
  const isNear = (key: string): boolean =>
    said.hasForm(key) ||
    (key.length > 5 && !/\d/.test(key) && [...own].some((word) => distance(word, key) === 1));
  const isAdjective = [...own].some((word) => placesOf(word).some((place) => content.includes(place)));
  if (
    isAdjective ||
    isAbbreviated(
      value,
      tokens.filter(isCapitalised).map(({ raw }) => raw),
    )
  )
    return true;
  // With no result to spell the value, any related word may be another name for it.
  if (evidence.isEmpty && content.some((key) => [...own].some((word) => areRelated(key, word)))) return true;
  const shared = content.filter((key) => said.hasForm(key)).length;
  if (value.keys.length >= SENTENCE_WORDS) return shared >= content.length / 4;
  const names = claims.filter(({ kind }) => kind === "text");
  const fields = evidence.facts.get(value.id)?.fields;
  if (names.some(({ fact }) => [...(fact?.fields ?? [])].some((field) => fields?.has(field)))) return false;
  if (content.some(isNear) && content.every((key) => isNear(key) || question.words.hasForm(key))) return true;
  if (gold.values.length > 1 && value.keys.length > 1) return false;
  const unheld = names.filter(({ fact }) => !fact);
  // "Gretzky" may be enough for "Wayne Gretzky", and "left" for "L".
  if (content.some((key) => own.has(key) && !/^\d|^\p{L}{1,3}$/u.test(key))) return unheld.length === 0;
  const isCode =
    /^[A-Z]{1,3}$/.test(value.text) &&
    [...own].some((word) => word.length > 3 && word[0] === value.keys[0]?.[0]);
  const isCommonWord = /^\p{Ll}[\p{L} ]*$/u.test(value.text) && names.length === 0 && own.size > 0;
  return evidence.holds(value) && (isCode || (isCommonWord && gold.values.length === 1));
}

/** "United States" and "US", either way round. */
function isAbbreviated({ text }: Value, capitalised: string[]): boolean {
  const initialsOf = (words: string[]): string =>
    words
      .map((word) => word.charAt(0))
      .join("")
      .toUpperCase();
  const initials = initialsOf(keysOf(text).filter((key) => !isStopWord(key)));
  if (/^[A-Z]{2,6}$/.test(text))
    return initialsOf(capitalised).includes(text.length > 2 ? text.slice(0, -1) : text);
  return (
    initials.length > 1 && capitalised.some((word) => /^[A-Z]{2,6}$/.test(word) && word.startsWith(initials))
  );
}

/** The same word, a word built on it, or a near spelling. */
function areRelated(left: string, right: string): boolean {
  const short = stem(left.length <= right.length ? left : right);
  const long = stem(left.length <= right.length ? right : left);
  if (short.length < 4 || /\d/.test(short))
    return left === right || (short.length === 3 && long.endsWith(short));
  const isAlike = long.startsWith(short.slice(0, 5)) || distance(short, long) <= 1;
  return long.includes(short) || (short.length > 4 && isAlike);
}
