// The results of several calls side by side, so that nothing tells which of them is the answer.
import type { Claim } from "../reading/claims.js";
import type { Reading } from "../reading/reading.js";
import { isCode } from "../text/markers.js";
import { coverage, gapAt, keyAt, type Span, type Token } from "../text/tokens.js";
import { isOtherMeasure, isWhole } from "./lists.js";

/** How many words of a tool's name or a key may stand between two results. */
const MAX_CODE_WORDS = 12;

/** Whether a call that did not give gold holds the value, which was no step on the way. */
function isFromOtherCall({ fact }: Claim, { gold, evidence }: Reading): boolean {
  const goldCalls = evidence.facts.get(gold.values[0]?.id ?? "")?.calls;
  if (!fact || !goldCalls || gold.values.length > 1 || evidence.passedOn.has(fact.value.id)) return false;
  return [...fact.calls].some((call) => !goldCalls.has(call));
}

/** Wherever gold stands, another call's value is right beside it, or in the same words: "count: 7", "count: 4". */
export function sideBySide(reading: Reading, others: Claim[]): Claim | undefined {
  const { mentions, claims, clauses, tokens } = reading;
  const rivals = others.filter(
    (claim) => isFromOtherCall(claim, reading) && !isWhole(claim, reading) && !isOtherMeasure(claim, reading),
  );
  if (rivals.length === 0) return undefined;
  const byStart = new Map(rivals.map((rival) => [rival.start, rival]));
  const byLast = new Map(rivals.map((rival) => [rival.end - 1, rival]));
  const sentenceOf = (span: Span): string => wordingOf(clauses.sentenceAround(span), reading);
  const clauseOf = (span: Span): string => wordingOf(clauses.clauseAround(span), reading);
  const bySentence = new Map(rivals.map((rival) => [sentenceOf(rival), rival]));
  const byClause = new Map(rivals.map((rival) => [clauseOf(rival), rival]));
  const sharedSentences = new Set(rivals.map((rival) => clauses.sentenceNumber(rival)));
  const sharedClauses = new Set(rivals.map((rival) => clauses.clauseNumber(rival)));

  const inSameWords = (mention: Span): Claim | undefined => {
    if (!sharedSentences.has(clauses.sentenceNumber(mention))) return bySentence.get(sentenceOf(mention));
    const clause = clauseOf(mention);
    return clause === "" || sharedClauses.has(clauses.clauseNumber(mention)) ? undefined : byClause.get(clause);
  };
  const twinOf = (mention: Span): Claim | undefined =>
    byStart.get(neighbour(tokens, mention.end, 1)) ??
    byLast.get(neighbour(tokens, mention.start - 1, -1)) ??
    inSameWords(mention);
  // The "Seven" of a pasted "Seven Dwarfs" does not give 7.
  const inOtherValue = coverage(tokens, claims);
  const twins = mentions.filter(({ start }) => !inOtherValue[start]).map(twinOf);
  return twins.includes(undefined) ? undefined : twins[0];
}

/** The first position from here on that is neither code nor "and". -1 if punctuation sets it apart or explains it. */
function neighbour(tokens: readonly Token[], from: number, step: 1 | -1): number {
  for (let at = from; Math.abs(at - from) <= MAX_CODE_WORDS; at += step) {
    const gap = gapAt(tokens, step === 1 ? at : at + 1);
    const isSkipped = isCode(tokens, at) || keyAt(tokens, at) === "and";
    const explains = at === from && !isSkipped && /[:=]/.test(gap);
    if (explains || /[.(–—]/.test(gap)) break;
    if (!isSkipped) return at;
  }
  return -1;
}

function wordingOf({ start, end }: Span, { tokens, isValue }: Reading): string {
  const words: string[] = [];
  for (let at = start; at < end; at++) if (!isValue[at] && !isCode(tokens, at)) words.push(keyAt(tokens, at));
  return words.join(" ");
}
