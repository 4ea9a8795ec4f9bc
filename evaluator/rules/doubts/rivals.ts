// Another value may be the one that the answer gives, in place of gold or as well.
import { isStopWord } from "../../../util/words.js";
import { quoted } from "../../verdict.js";
import type { Claim } from "../reading/claims.js";
import type { Mention } from "../reading/mentions.js";
import { contentWords, isOnlyStrong, isStrong, wholeOf } from "../reading/own-words.js";
import { claimsOfGoldsKind, type Reading } from "../reading/reading.js";
import { kindOf } from "../reading/values.js";
import { isListMarker } from "../text/markers.js";
import { coverage, gapAt, isCapitalised, keyAt, keysIn, type Span, textOf } from "../text/tokens.js";
import { unitAt } from "../text/units.js";
import { isNeutral, WordSet } from "../text/vocabulary.js";
import { isOtherMeasure, isWhole, listedRival } from "./lists.js";
import { sideBySide } from "./side-by-side.js";

const LEFT_OUT =
  /\b(falls? (just )?(below|short|under)|missed|misses|excluded|(does|do|did) not (qualify|meet|make|count))\b/;
const MAX_WORDS_BETWEEN = 30;
const MAX_COMPARED_MENTIONS = 10;

export function rivalDoubt(reading: Reading): string | undefined {
  const others = claimsOfGoldsKind(reading);
  const rival =
    wordAfterOr(reading) ??
    inBold(reading) ??
    listedWithGold(reading) ??
    fromGoldsColumn(reading, others) ??
    sideBySide(reading, others) ??
    nearerToFocus(reading, others) ??
    inPlaceOfGold(reading, others) ??
    withWholeQuestion(reading, others);
  return (
    rival && `The answer may be giving ${quoted(textOf(reading.tokens, rival))} as its answer, or as one more.`
  );
}

/** "nurse or welder": whatever stands on the other side of "or" is offered too, even an everyday word. */
function wordAfterOr({ tokens, mentions }: Reading): Span | undefined {
  const inGold = coverage(tokens, mentions);
  for (const { start, end } of mentions.filter(({ quantity }) => !quantity)) {
    const or = [end, start - 1].find((position) => keyAt(tokens, position) === "or");
    if (or === undefined || /[,(]/.test(gapAt(tokens, or))) continue;
    const other = or === end ? or + 1 : or - 1;
    const key = keyAt(tokens, other);
    if (!isStopWord(key) && !/^(not|\d|$)/.test(key) && !inGold[other]) return { start: other, end: other + 1 };
  }
  return undefined;
}

/** A name or a number in bold, while gold is not. A label such as "**Result:**" or a heading does not count. */
function inBold(reading: Reading): Span | undefined {
  const { tokens, mentions } = reading;
  if (mentions.some((mention) => isStrong(reading, mention))) return undefined;
  const kinds = new Set(mentions.map(({ value }) => kindOf(value)));
  const opensLine = (position: number): boolean => position === 0 || gapAt(tokens, position).includes("\n");
  for (let start = 0; start < tokens.length; start++) {
    if (!tokens[start]?.strong) continue;
    let end = start + 1;
    while (tokens[end]?.strong && !opensLine(end)) end++;
    const isLabel =
      gapAt(tokens, end).startsWith(":") || (opensLine(start) && gapAt(tokens, end).startsWith("\n"));
    const isOfKind = /^\d/.test(keyAt(tokens, start))
      ? kinds.has("number")
      : isCapitalised(tokens[start]) && kinds.has("text");
    if (isOfKind && !isLabel) return { start, end };
    start = end - 1;
  }
  return undefined;
}

function listedWithGold(reading: Reading): Claim | undefined {
  const rival = listedRival(reading)?.rival;
  return rival && !standsAlone(reading, [rival]) ? rival : undefined;
}

/** Two tools may give one column. */
function withoutTool(field: string): string {
  const path = field.slice(field.indexOf(".") + 1);
  return /\p{L}/u.test(path) ? path : field;
}

/** Another value from the column that holds gold, unless it is plainly context. */
function fromGoldsColumn(reading: Reading, others: Claim[]): Claim | undefined {
  const { gold, evidence, mentions, clauses, tokens } = reading;
  const goldColumns = new Set(
    gold.values.flatMap((value) => [...(evidence.facts.get(value.id)?.fields ?? [])].map(withoutTool)),
  );
  const rivals = others.filter((claim) => {
    const { fact, quantity } = claim;
    if (!fact || isOtherMeasure(claim, reading) || evidence.passedOn.has(fact.value.id)) return false;
    // Two calls of one tool give two numbers under one key, and those are no column.
    return [...fact.fields].some(
      (field) => goldColumns.has(withoutTool(field)) && (!quantity || field.endsWith("[]")),
    );
  });
  if (standsAlone(reading, rivals)) return undefined;
  const lastWithGold = clauses.sentenceNumber(mentions.at(-1) ?? { start: 0, end: 0 });
  const isRuledOut = (rival: Claim): boolean =>
    clauses.sentenceNumber(rival) > lastWithGold &&
    LEFT_OUT.test(keysIn(tokens, clauses.sentenceAround(rival)).join(" "));
  return rivals.find((rival) => !isRuledOut(rival));
}

/** Whether a sentence outside any list gives gold's one row with none of the rivals, ahead of them or in bold. */
function standsAlone(reading: Reading, rivals: Claim[]): boolean {
  const { gold, mentions, clauses, tokens } = reading;
  const shared = new Set(rivals.map((claim) => clauses.sentenceNumber(claim)));
  const mayFollow = isOnlyStrong(reading, rivals);
  const isAlone = (mention: Mention): boolean => {
    const { start } = clauses.sentenceAround(mention);
    const isNumbered = [start - 1, start].some((at) => isListMarker(tokens, { start: at, end: at + 1 }));
    const isListed = isNumbered || /[-•|] $/.test(gapAt(tokens, start));
    const leads = mention.start < (rivals[0]?.start ?? Infinity) || (mayFollow && isStrong(reading, mention));
    const between = keysIn(tokens, {
      start: mention.end,
      end: Math.min(rivals[0]?.start ?? 0, mention.end + MAX_WORDS_BETWEEN),
    });
    const isAhead = /\b(ahead of|followed by|runner up)\b/.test(between.join(" "));
    return leads && !isListed && (isAhead || !shared.has(clauses.sentenceNumber(mention)));
  };
  return gold.rows.length === 1 && mentions.some(isAlone);
}

/** "Hungary" in "…with Budapest, whose capital is Hungary": its clause names more of what is asked for than gold's does. */
function nearerToFocus(reading: Reading, others: Claim[]): Claim | undefined {
  const { question, clauses, mentions, gold, tokens } = reading;
  const [first] = mentions;
  if (!first || !others[0] || gold.values.length > 1 || isOnlyStrong(reading, others)) return undefined;
  const withGold = mentions.slice(0, MAX_COMPARED_MENTIONS).map((mention) => clauses.clauseAround(mention));
  const opensBare =
    first.start < others[0].start && withGold.some((clause) => contentWords(reading, clause).length === 0);
  if (opensBare) return undefined;
  const byGold = new WordSet(withGold.flatMap((clause) => keysIn(tokens, clause)));
  const namedByGold = question.focusWords.filter((word) => byGold.has(word)).length;
  const goldClauses = new Set(mentions.map((mention) => clauses.clauseNumber(mention)));
  return others.find((claim) => {
    if (goldClauses.has(clauses.clauseNumber(claim)) || isContext(claim, reading)) return false;
    const words = new WordSet(contentWords(reading, clauses.clauseAround(claim)));
    return question.focusWords.filter((word) => words.hasForm(word)).length > namedByGold;
  });
}

/** A value that stands where the answer would: its clause has the question's words, and gold's has fewer. */
function inPlaceOfGold(reading: Reading, others: Claim[]): Claim | undefined {
  const { question, clauses, mentions, gold, evidence, tokens } = reading;
  const [first] = mentions;
  if (!first || gold.values.length > 1 || isOnlyStrong(reading, others)) return undefined;
  const isResult = ({ start, quantity }: Mention): boolean =>
    quantity !== undefined && /[:=≈] ?$/.test(gapAt(tokens, start));
  if (mentions.some(isResult)) return undefined;
  const echoIn = (span: Span): string[] =>
    contentWords(reading, span).filter((key) => question.words.hasForm(key));
  const inGoldsClauses = mentions
    .slice(0, MAX_COMPARED_MENTIONS)
    .flatMap((mention) => echoIn(clauses.clauseAround(mention)));
  const inGoldsSentence = echoIn(clauses.sentenceAround(first));
  const isPart = keyAt(tokens, first.end) === "of";
  return others.find((claim) => {
    const isInSentence = clauses.sentenceNumber(claim) === clauses.sentenceNumber(first);
    const isPlaced = claim.start < first.start ? !isPart : isInSentence && claim.quantity;
    // What the agent passed on to another call was a step on the way.
    if (!isPlaced || isContext(claim, reading) || evidence.wasPassed(keysIn(tokens, claim))) return false;
    if (claim.quantity || isInSentence) return outdoes(echoIn(clauses.clauseAround(claim)), inGoldsClauses);
    const echo = echoIn(clauses.sentenceAround(claim));
    return echo.some((key) => question.focus.has(key)) && outdoes(echo, inGoldsSentence);
  });
}

/** A value whose clause has all that the answer repeats of the question, while gold's clause says something else. */
function withWholeQuestion(reading: Reading, others: Claim[]): Claim | undefined {
  const { question, clauses, mentions, gold, tokens, evidence } = reading;
  const [first] = mentions;
  if (!first || mentions.length > 1 || gold.values.length > 1 || isOnlyStrong(reading, others))
    return undefined;
  const echoIn = (span: Span): WordSet =>
    new WordSet(keysIn(tokens, span).filter((key) => !isNeutral(key) && question.words.hasForm(key)));
  const whole = echoIn(wholeOf(reading)).size;
  const goldsClause = clauses.clauseAround(first);
  const saysMore = keysIn(tokens, goldsClause).some((key, offset) => {
    const at = goldsClause.start + offset;
    return (
      (at < first.start || at >= first.end) &&
      !isNeutral(key) &&
      !unitAt(tokens, at) &&
      !question.words.has(key) &&
      !question.described.has(key)
    );
  });
  if (whole < 2 || !saysMore || echoIn(goldsClause).size === whole) return undefined;
  return others.find((claim) => {
    const followsOf = keysIn(tokens, { start: claim.start - 3, end: claim.start }).includes("of");
    if (followsOf || isOtherMeasure(claim, reading) || evidence.wasPassed(keysIn(tokens, claim))) return false;
    return echoIn(clauses.clauseAround(claim)).size === whole;
  });
}

/** By one word if gold's are all among them, and else by two. */
function outdoes(ofRival: string[], ofGold: string[]): boolean {
  const words = new WordSet(ofRival);
  const margin = ofGold.every((key) => words.hasForm(key)) ? 1 : 2;
  return words.size >= new WordSet(ofGold).size + margin;
}

/** A number in other units, or the whole of which gold is a part: "of the 455", or the size of a table on the way. */
function isContext(claim: Claim, reading: Reading): boolean {
  const { quantity, fact } = claim;
  if (!quantity) return false;
  const isTableSize = [...(fact?.fields ?? [])].some((field) => field.endsWith(".num_records"));
  const gold = reading.gold.values[0]?.number ?? Infinity;
  const isCounting =
    /\bhow many\b/i.test(reading.question.text) && !/\b(between them|together)\b/.test(reading.question.text);
  return (
    isWhole(claim, reading) ||
    (isTableSize && (quantity.value > gold || !isCounting)) ||
    isOtherMeasure(claim, reading)
  );
}
