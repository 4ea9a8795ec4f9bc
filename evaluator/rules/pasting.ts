// The second of the two sure fails: results or candidates are pasted, and the reader is left to choose.
import { canonicalJson, isTooDeep, locateJsonObjects } from "../../util/json.js";
import { fail, quoted, type Verdict } from "../verdict.js";
import { isWhole, listedRival } from "./doubts/lists.js";
import type { Claim } from "./reading/claims.js";
import { scan } from "./reading/mentions.js";
import { contentWords, isOnlyStrong, wholeOf } from "./reading/own-words.js";
import { claimsOfGoldsKind, type Reading } from "./reading/reading.js";
import { isCode } from "./text/markers.js";
import { keysIn, textOf, tokenize } from "./text/tokens.js";

/** A right answer may cite this many other values of gold's kind, and two more for each gold value. */
const MAX_SUPPORTING_VALUES = 8;

export function judgePasting(reading: Reading): Verdict | undefined {
  const { tokens, gold, mentions } = reading;
  const others = claimsOfGoldsKind(reading);
  const raw = rawResults(reading, others);
  if (raw || others.length === 0) return raw;
  if (others.length > 1 && /\b(one|any) of:/i.test(reading.answer))
    return fail("The answer is a list of candidates.");
  const distinct = new Set(
    others.filter((claim) => isFromResults(claim, reading)).map((claim) => textOf(tokens, claim)),
  );
  if (distinct.size > MAX_SUPPORTING_VALUES + 2 * gold.values.length && !singlesOut(reading, others))
    return fail(`The answer repeats ${distinct.size} other values from the tool results.`);
  // With no words of its own, nothing can set the gold value apart from those listed with it.
  const isBare = mentions.length > 0 && contentWords(reading, wholeOf(reading)).length === 0;
  const listed = isBare ? listedRival(reading) : undefined;
  if (listed?.isList && !isWhole(listed.rival, reading) && !singlesOut(reading, others))
    return fail(
      `The answer lists ${quoted(textOf(tokens, listed.rival))} as a candidate beside the gold value.`,
    );
  return undefined;
}

function isFromResults(claim: Claim, { evidence, tokens }: Reading): boolean {
  if (claim.fact) return true;
  if (claim.quantity) return evidence.holdsQuantity(claim.quantity);
  return keysIn(tokens, claim).every((key) => evidence.hasWord(key));
}

/** Whether a sentence of words, or bold type, sets a gold value apart from the others. */
function singlesOut(reading: Reading, others: Claim[]): boolean {
  const { mentions, clauses, tokens, isValue, answer } = reading;
  if (isOnlyStrong(reading, others)) return true;
  if (/^\s{0,20}[{[]/.test(answer)) return false;
  const crowded = new Set(others.map((claim) => clauses.clauseNumber(claim)));
  return mentions.some((mention) => {
    const { start, end } = clauses.clauseAround(mention);
    const ownWords = isValue
      .subarray(start, end)
      .filter((marked, offset) => !marked && !isCode(tokens, start + offset)).length;
    return (
      ownWords >= 2 &&
      !crowded.has(clauses.clauseNumber(mention)) &&
      !/"/.test(tokens[mention.start]?.gap ?? "")
    );
  });
}

/** A result as JSON that has gold's rivals in it or has nothing to do with gold, and no gold value outside the JSON. */
function rawResults({ answer, evidence, gold }: Reading, others: Claim[]): Verdict | undefined {
  const objects = answer.includes('"') ? locateJsonObjects(answer) : [];
  if (objects.length === 0) return undefined;
  const pasted = new Set(objects.flatMap(({ value }) => (isTooDeep(value) ? [] : canonicalJson(value))));
  const callsOf = (ids: string[]): Set<number> =>
    new Set(ids.flatMap((id) => [...(evidence.facts.get(id)?.calls ?? [])]));
  const goldIds = gold.values.map(({ id }) => id);
  const useful = callsOf([...goldIds, ...evidence.passedOn]);
  const goldFields = new Set(goldIds.flatMap((id) => [...(evidence.facts.get(id)?.fields ?? [])]));
  const rivals = others.flatMap(({ fact }) =>
    fact && [...fact.fields].some((field) => goldFields.has(field)) ? fact.value.id : [],
  );
  const withRivals = callsOf(rivals);
  const unsorted = evidence.observations.find(
    ({ data }, call) =>
      (withRivals.has(call) || (!useful.has(call) && objects.length > 1)) && pasted.has(canonicalJson(data)),
  );
  if (!unsorted) return undefined;
  const outside = objects.map(({ start }, index) => answer.slice(objects[index - 1]?.end ?? 0, start));
  const prose = tokenize([...outside, answer.slice(objects.at(-1)?.end)].join("\n"));
  if (scan(prose, gold.values).mentions.length > 0) return undefined;
  return fail(`The answer pastes the result of ${unsorted.name}, and leaves the reader to find the value.`);
}
