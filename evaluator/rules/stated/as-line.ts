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
import { isListMarker } from "../text/markers.js";
import { coverage, gapAt, keyAt, type Token } from "../text/tokens.js";
import { unitsIn } from "../text/units.js";
import { isSameNumber } from "./as-data.js";

/** Words that may stand with any value. */
const JOINER = /^(and|the|an?|null)$/;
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
  if (missing) return fail(`The stated answer does not give ${quoted(missing.text)}.`);
  const stray = strayWord(outside, reading);
  if (stray) return fail(`The stated answer has ${quoted(stray.raw)}, which is not in gold.`);
  const fault = rowDoubt(reading) ?? mentionDoubt(reading, [otherUnit, bounded, opposite]);
  if (fault) return fail(fault);
  if (inBrackets.length > 0) return undefined;
  const doubt = mentionDoubt(reading, [otherQuantity]);
  return doubt ? undecided(doubt) : pass("The stated answer equals gold.");
}

function isExact({ quantity, value, isLoose }: Mention, { question }: Reading): boolean {
  if (!quantity || value.number === undefined) return !isLoose;
  const isShare =
    quantity.percent && Math.abs(value.number) < 1 && isSameNumber(quantity.value, value.number * 100);
  return isShare || isSameNumber(quantity.value, value.number, question.text);
}

/** The positions of the words that are no gold value, list number or joiner. */
function otherWords({ tokens, mentions, quantities }: Reading): { outside: number[]; inBrackets: number[] } {
  const isSpent = coverage(tokens, [
    ...mentions,
    ...quantities.filter((quantity) => isListMarker(tokens, quantity)),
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
