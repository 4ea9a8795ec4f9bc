// The clauses of an answer that say more than the question and the sources have words for.
import { contentWords, isKnown } from "./reading/own-words.js";
import type { Reading } from "./reading/reading.js";
import { gapAt, keyAt, keysIn, type Span } from "./text/tokens.js";
import { takesSide } from "./text/vocabulary.js";

/** A sentence that offers help or asks back states no fact. */
const OFFER =
  /\b(let me know|would you|do you|if you|you (can|could|may|might)|i (can|could)|happy to|feel free|anything else|want me|shall i)\b/;
/** A clause about the agent's own work, or the data's limits. */
const ABOUT_THE_WORK = /\b(i|note|may|(data|results?|tools?) (do|does) not)\b/;
const SUPERLATIVE = /^(most|least|best|worst|fewest|highest|lowest|largest|biggest|smallest|longest|oldest)$/;

/** A clause that gives a value has to be worded somehow. A remark after the answer need not be made at all. */
const MAX_UNKNOWN_WORDS = { withGold: 2, aboutTheWork: 2, withValue: 1, leadingUp: 1, remark: 0 };
type ClauseKind = keyof typeof MAX_UNKNOWN_WORDS;

export function unsupportedClause(reading: Reading): Span | undefined {
  const { tokens, clauses, mentions, question, evidence } = reading;
  const withGold = new Set(mentions.map((mention) => clauses.clauseNumber(mention)));
  // Only a question about an extreme, or results with many rows, can bear out a ranking.
  const mayRank =
    question.keys.some((key) => /(est|most|least|top|first|last)$/.test(key)) ||
    evidence.listLengths.size + evidence.samples.size > 0;
  return clauses.all.find((clause, number) => {
    const isAfterGold = !withGold.has(number) && clause.start > (mentions[0]?.start ?? 0);
    if (!mayRank && isAfterGold && hasSuperlative(clause, reading)) return true;
    const unknown = contentWords(reading, clause).filter(
      (key) => !isKnown(key, reading) && !(mayRank && takesSide(key)),
    );
    if (unknown.length === 0) return false;
    const sentence = clauses.sentenceAround(clause);
    if (isHeading(sentence, reading) || OFFER.test(keysIn(tokens, sentence).join(" "))) return false;
    return unknown.length > MAX_UNKNOWN_WORDS[withGold.has(number) ? "withGold" : kindOf(clause, reading)];
  });
}

function kindOf(clause: Span, { tokens, clauses, mentions, isValue, gold }: Reading): ClauseKind {
  // The words after a bare "No." are still the answer.
  if (gold.values[0]?.truth !== undefined && clauses.sentenceNumber(clause) < 2) return "withGold";
  if (ABOUT_THE_WORK.test(keysIn(tokens, clause).join(" "))) return "aboutTheWork";
  if (isValue.subarray(clause.start, clause.end).includes(1)) return "withValue";
  const isFirstPerson = keysIn(tokens, clauses.sentenceAround(clause)).includes("i");
  return clause.end <= (mentions[0]?.start ?? 0) || isFirstPerson ? "leadingUp" : "remark";
}

function hasSuperlative({ start, end }: Span, reading: Reading): boolean {
  const { tokens, isValue } = reading;
  for (let at = start; at < end; at++) {
    const key = keyAt(tokens, at);
    if (SUPERLATIVE.test(key) && !isValue[at] && keyAt(tokens, at - 1) !== "at" && !isKnown(key, reading))
      return true;
  }
  return false;
}

/** A Markdown heading, or the first row of a table. */
function isHeading({ start, end }: Span, { tokens }: Reading): boolean {
  return /(^|\n)#{1,6} $/.test(gapAt(tokens, start)) || /\n\|? ?:?--/.test(gapAt(tokens, end));
}
