import { isStopWord, stem } from "../../formats/words.js";
import { datesIn } from "./dates.js";
import type { Evidence, Fact } from "./evidence.js";
import { isListMarker } from "./markers.js";
import { isEcho, type Mention, type Scan, scan } from "./mentions.js";
import { type Quantity, quantitiesIn } from "./quantities.js";
import { isDenied } from "./stance.js";
import {
  coverage,
  gapAt,
  isCapitalised,
  keyAt,
  keysIn,
  keysOf,
  type Span,
  startsSentence,
  type Token,
  tokenize,
} from "./tokens.js";
import type { GoldTable, Value, ValueKind } from "./values.js";

/** A number, date or name in an answer that is neither gold nor taken from the question. */
export interface Claim extends Span {
  kind: ValueKind;
  quantity?: Quantity;
  dates?: string[];
  /** The cell of a tool result that it repeats. */
  fact?: Fact;
  /** A lone word that opens a sentence, whose capital may mean nothing. */
  doubtful?: boolean;
}

export interface Case {
  question: string;
  /** The earlier questions of the dialogue, whose words an answer may repeat. */
  earlierQuestions?: string;
  gold: GoldTable;
  /** Other right answers, which are no rivals. */
  aliases?: Value[];
  answer: string;
  evidence: Evidence;
}

/** An answer, taken apart into the gold values that it gives and whatever else it claims. */
export interface Reading extends Case {
  tokens: Token[];
  questionTokens: Token[];
  mentions: Mention[];
  claims: Claim[];
  /** The gold values that the question itself contains. */
  given: Set<Value>;
}

/** Words that answers capitalise in headings and openings, and that name nothing. */
const PLAIN_WORDS = new Set(
  `according after again among answer answers approximately around base based before below besides both but
  certainly conclusion count currently data database detail details either final finally first following found given
  great here hence however id indeed item just last list look maybe n name no none not note now null number ok okay
  one only output overall per perhaps query rank record response result results second short since source step
  summary sure table therefore thus together tool total unknown using value well yes january february march april may
  june july august september october november december usd eur gbp json sql api`
    .split(/\s+/)
    .map(stem),
);

const MEASURE =
  /^(ft|feet|foot|in|inch|inches|lbs?|pounds|m|metres|meters|cm|kg|km|mi|miles|sq|square|c|f|k|hours?|minutes?)$/;

export function readAnswer(input: Case): Reading {
  const tokens = tokenize(input.answer);
  const questionTokens = tokenize(input.question);
  const given = new Set(scan(questionTokens, input.gold.values).mentions.map(({ value }) => value));
  const found = scan(tokens, input.gold.values);
  const questionText = ` ${keysIn(questionTokens, { start: 0, end: questionTokens.length }).join(" ")}`;
  // Where gold has more to it than the question gave, repeating the given part is just good manners.
  const echoCounts = input.gold.values.length > 1 && given.size < input.gold.values.length;
  const mentions = found.mentions.filter((mention) => echoCounts || !isEcho(tokens, mention, questionText));
  return { ...input, tokens, questionTokens, given, mentions, claims: claimsIn(tokens, found, input) };
}

function claimsIn(tokens: Token[], found: Scan, input: Case): Claim[] {
  const { evidence, gold } = input;
  const asked = `${input.earlierQuestions ?? ""}\n${input.question}`;
  const askedTokens = tokenize(asked);
  const askedStems = new Set(keysOf(asked).map(stem));
  const askedText = ` ${keysOf(asked).join(" ")} `;
  const askedNumbers = new Set(quantitiesIn(askedTokens).map(({ value }) => Math.abs(value)));
  const askedDates = new Set(datesIn(askedTokens).flatMap(({ readings }) => readings));
  const goldIds = new Set(gold.values.map(({ id }) => id));
  const taken = coverage(tokens, found.mentions);
  const aliases = (input.aliases ?? []).filter(({ id }) => !goldIds.has(id));
  if (aliases.length > 0)
    for (const { start, end } of scan(tokens, aliases).mentions) taken.fill(1, start, end);
  const claims: Claim[] = [];
  const isFree = ({ start, end }: Span): boolean => taken.subarray(start, end).includes(0);
  const take = (span: Span, claim?: Omit<Claim, keyof Span>): void => {
    taken.fill(1, span.start, span.end);
    if (claim && !isDenied(tokens, span)) claims.push({ start: span.start, end: span.end, ...claim });
  };

  for (const date of found.dates) {
    const isNew =
      !taken.subarray(date.start, date.end).includes(1) && !date.readings.some((day) => askedDates.has(day));
    take(
      date,
      isNew
        ? { kind: "date", dates: date.readings, fact: evidence.facts.get(`@${date.readings[0]}`) }
        : undefined,
    );
  }
  const cells = evidence.phrases
    .find(tokens)
    .sort((left, right) => right.end - right.start - (left.end - left.start));
  for (const cell of cells) {
    const { keys, id, truth } = cell.item.value;
    const isEverydayWord = keys.length === 1 && (isStopWord(keys[0] ?? "") || truth !== undefined);
    if (!isFree(cell) || isEverydayWord || goldIds.has(id)) continue;
    take(cell, askedText.includes(` ${keys.join(" ")} `) ? undefined : { kind: "text", fact: cell.item });
  }
  const rowCounts = gold.fullLength > 1 ? [gold.fullLength, gold.rows.length] : [];
  for (const quantity of found.quantities.filter(isFree)) {
    const isAside = quantity.weak || isListMarker(tokens, quantity) || isConversion(tokens, quantity);
    const isExpected = askedNumbers.has(Math.abs(quantity.value)) || rowCounts.includes(quantity.value);
    const fact = evidence.facts.get(`#${quantity.value}`);
    take(quantity, isAside || isExpected ? undefined : { kind: "number", quantity, fact });
  }
  // A list item of its own is a claim, whatever its case and even if the question has it.
  const [inGold, claimed] = [coverage(tokens, found.mentions), new Set(claims.map(({ start }) => start))];
  const isItemStart = (position: number): boolean => /(^|\n)\s*[-•] $/.test(gapAt(tokens, position));
  for (let start = 0; start < tokens.length - 1; start++) {
    if (!isItemStart(start)) continue;
    let end = start + 1;
    while (end < tokens.length - 1 && /^[.-]$/.test(gapAt(tokens, end))) end++;
    const isWholeLine = end === tokens.length - 1 || gapAt(tokens, end).includes("\n");
    const isTaken = inGold.subarray(start, end).includes(1) || claimed.has(start);
    if (isWholeLine && !isTaken && /\p{L}/u.test(keyAt(tokens, start))) take({ start, end }, { kind: "text" });
  }
  const isNameWord = (position: number): boolean => {
    const key = keyAt(tokens, position);
    const isCode = /\d/.test(key) && /\p{L}/u.test(key);
    if (taken[position] || !(isCapitalised(tokens[position]) || isCode)) return false;
    return !isStopWord(key) && !PLAIN_WORDS.has(stem(key)) && !askedStems.has(stem(key));
  };
  for (let start = 0; start < tokens.length; start++) {
    if (!isNameWord(start)) continue;
    let end = start + 1;
    while (isNameWord(end) && /^[ '-]$/.test(gapAt(tokens, end))) end++;
    const isListed = isItemStart(start) && /^ \(/.test(gapAt(tokens, end));
    const doubtful = end === start + 1 && startsSentence(tokens, start) && !isListed;
    if (!doubtful || !/(ly|ing)$/.test(keyAt(tokens, start))) take({ start, end }, { kind: "text", doubtful });
  }
  return claims.sort((left, right) => left.start - right.start);
}

/** The numbers of "(6 ft 1 in)" after a measure. */
function isConversion(tokens: readonly Token[], { start, end }: Span): boolean {
  if (!MEASURE.test(keyAt(tokens, end)) && !/^['"″′]/.test(gapAt(tokens, end))) return false;
  const before = tokens.slice(Math.max(0, start - 4), start + 1).map(({ gap }) => gap);
  return /\([^)]*$/.test(before.join(""));
}
