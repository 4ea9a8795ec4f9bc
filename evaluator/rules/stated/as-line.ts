// A stated answer that is text and not JSON, such as "692 feet" or "Ada, Bo and Cy".
import { fail, pass, quoted, undecided, type Verdict } from "../../verdict.js";
import { missingValues } from "../absence.js";
import { mentionDoubt } from "../doubts/doubts.js";
import { opposite } from "../doubts/opposite.js";
import { bounded } from "../doubts/qualified.js";
import { otherQuantity } from "../doubts/quantity.js";
import { rowDoubt } from "../doubts/rows.js";
import { otherUnit } from "../doubts/unit.js";
import type { Mention } from "../reading/mentions.js";
import type { Reading } from "../reading/reading.js";
import { kindOf, toValue, type Value } from "../reading/values.js";
import { datesIn } from "../text/dates.js";
import { isListMarker } from "../text/markers.js";
import type { Quantity } from "../text/quantities.js";
import { coverage, gapAt, keyAt, type Token, textOf } from "../text/tokens.js";
import { unitsIn } from "../text/units.js";
import { EQUALS_GOLD, isSameNumber, wordsOf } from "./as-data.js";
import { checkLabels, type Labelled } from "./labels.js";

/** Words that may stand with any value. */
const JOINER = /^(and|the|an?|null|(mon|tues|wednes|thurs|fri|satur|sun)day)$/;
/** Words beside a number that make it another answer. */
const QUALIFIER = /^(or|not|than|over|under|least|most|minus|negative)$/;
const VERB = /^(is|are|was|were|has|have|had)$/;
/** A line with this many lower-case words of its own is a sentence. */
const SENTENCE_WORDS = 4;

/** Undefined for a sentence, or for gold with a remark in brackets, which the rules for prose must read. */
export function compareLine(asProse: Reading): Verdict | undefined {
  const reading = { ...asProse, mentions: asProse.mentions.filter((mention) => isExact(mention, asProse)) };
  const { outside, inBrackets } = otherWords(reading);
  if (isSentence(outside, reading)) return undefined;

  const [missing] = missingValues(reading);
  if (missing && mayBeOtherNotation(missing, asProse))
    return undecided(`The stated answer may give ${quoted(missing.text)} in another notation.`);
  if (missing) return fail(`The stated answer does not give ${quoted(missing.text)}.`);
  const stray = strayWord(outside, reading);
  if (stray) return fail(`The stated answer has ${quoted(stray.raw)}, which is not in gold.`);
  if (/^>|~~|!=|≠/.test(reading.answer)) return fail("The stated answer is a limit or a denial, and no value.");
  const nouns = reading.mentions.flatMap(({ end, value, quantity }): Labelled[] =>
    quantity && gapAt(reading.tokens, end) === " " ? [[keyAt(reading.tokens, end), value]] : [],
  );
  if (checkLabels(nouns, reading) === "swapped")
    return fail("The stated answer has gold's numbers under each other's names.");
  const fault = rowDoubt(reading) ?? mentionDoubt(reading, [otherUnit, bounded, opposite]);
  if (fault) return fail(fault);
  if (inBrackets.length > 0) return undefined;
  const doubt = mentionDoubt(reading, [otherQuantity]);
  return doubt ? undecided(doubt) : pass(EQUALS_GOLD);
}

/** A date that reads two ways, a time in words, "187/7" or "Lind, Ada". */
function mayBeOtherNotation(value: Value, { tokens, mentions, answer, gold }: Reading): boolean {
  if (value.date) return datesIn(tokens).some(({ readings }) => readings.includes(value.date ?? ""));
  if (value.number !== undefined) return gold.values.length === 1 && /\d ?\/ ?\d|\\frac/.test(answer);
  const isLoose = mentions.some((mention) => mention.value === value && mention.isLoose);
  return isLoose && (value.day !== undefined || (gold.values.length === 1 && answer.includes(",")));
}

function isExact(mention: Mention, { question, tokens }: Reading): boolean {
  const { quantity, value, isLoose } = mention;
  if (!quantity || value.number === undefined) return !isLoose && hasSameSigns(mention, tokens);
  const isShare =
    quantity.percent && Math.abs(value.number) < 1 && isSameNumber(quantity.value, value.number * 100);
  return isShare || isSameNumber(quantity.value, value.number, question.text);
}

/** Words alone do not tell "UTC+3" from "UTC-3", or "B" from "B-". */
function hasSameSigns(mention: Mention, tokens: readonly Token[]): boolean {
  const { value, end } = mention;
  if (kindOf(value) !== "text") return true;
  const signAfter = /^[+-](?![\p{L}\p{N}])/u.exec(gapAt(tokens, end) + keyAt(tokens, end))?.[0] ?? "";
  const written = toValue(textOf(tokens, mention) + signAfter);
  const isCode = /[@+]|-\d|-$/.test(`${value.text} ${written?.text}`) || value.text.endsWith("-");
  const signsOf = (cell: Value): string =>
    wordsOf(cell)
      .filter((word) => /[@+-]/.test(word))
      .join();
  return !isCode || !written || signsOf(written) === signsOf(value);
}

/** The positions of the words that are no gold value, list number or joiner. */
function otherWords({ tokens, mentions, quantities }: Reading): { outside: number[]; inBrackets: number[] } {
  // "1. Ada 2. Bo"
  const isInlineMarker = ({ value, end }: Quantity, index: number): boolean =>
    quantities.length > 1 && value === index + 1 && /^[.)] /.test(gapAt(tokens, end));
  const isSpent = coverage(tokens, [
    ...mentions,
    ...quantities.filter(
      (quantity, index) => isListMarker(tokens, quantity) || isInlineMarker(quantity, index),
    ),
  ]);
  const words = { outside: [] as number[], inBrackets: [] as number[] };
  let isOpen = false;
  for (let at = 0; at < tokens.length - 1; at++) {
    const gap = gapAt(tokens, at);
    if (/[()]/.test(gap)) isOpen = gap.lastIndexOf("(") > gap.lastIndexOf(")");
    if (!isSpent[at] && !JOINER.test(keyAt(tokens, at))) words[isOpen ? "inBrackets" : "outside"].push(at);
  }
  return words;
}

function isSentence(positions: number[], { tokens, gold }: Reading): boolean {
  // A long title with one letter wrong is no sentence of the agent's.
  const goldWords = new Set(gold.values.flatMap(({ keys }) => keys));
  const own = positions.map((at) => tokens[at] as Token).filter(({ key }) => !goldWords.has(key));
  const lowerCase = own.filter(({ raw }) => /^\p{Ll}/u.test(raw));
  return (own.length > 1 && lowerCase.some(({ key }) => VERB.test(key))) || lowerCase.length >= SENTENCE_WORDS;
}

/** A number may have its unit or its noun with it. Anything else is more than was asked for. */
function strayWord(positions: number[], { tokens, mentions, claims, quantities }: Reading): Token | undefined {
  const hasNumber = mentions.some(({ quantity }) => quantity);
  const isValue = coverage(tokens, [...claims, ...quantities]);
  const isUnit = coverage(tokens, unitsIn(tokens));
  const isLabel = (at: number): boolean =>
    hasNumber && (isUnit[at] === 1 || (!isValue[at] && !QUALIFIER.test(keyAt(tokens, at))));
  return tokens[positions.find((at) => !isLabel(at)) ?? -1];
}
