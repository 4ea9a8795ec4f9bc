// Gold in a list: with another value among its own, or with one of its own split off.

import { isStopWord } from "../../../util/words.js";
import { quoted } from "../../verdict.js";
import type { Claim } from "../reading/claims.js";
import { shareColumn } from "../reading/evidence.js";
import type { Mention } from "../reading/mentions.js";
import { ownWords } from "../reading/own-words.js";
import type { Reading } from "../reading/reading.js";
import { kindOf } from "../reading/values.js";
import { gapAt, keyAt, keysIn, type Span, type Token } from "../text/tokens.js";
import { isSameUnit, unitAfter } from "../text/units.js";

const CONJUNCTION = /^(and|or|nor|either|maybe|perhaps|possibly|also|else|plus|the|it|is|could|might|be)$/;
const BEFORE_WHOLE = /^(of|among|across|from|over|all)$/;
const CONTRAST = /^(while|whereas|but|though|although)$/;
const SEQUENCE = /^(follow|next|other|then|second|third|come|behind|close|null)/;

type Link = "or" | "and" | "comma" | "line";
type Item = Mention | Claim;

const isGold = (item: Item): item is Mention => "value" in item;

/** "Ada or Bo", "Ada, Bo and Cy": a value of gold's kind in one list with it. Commas alone may make no list. */
export function listedRival(reading: Reading): { rival: Claim; isList: boolean } | undefined {
  const { gold, tokens, mentions, claims, evidence } = reading;
  const goldFact = evidence.facts.get(gold.values[0]?.id ?? "");
  const items = [...mentions, ...claims].sort((left, right) => left.start - right.start);
  let apposition: Claim | undefined;
  for (const { items: chained, links } of chainsOf(tokens, items)) {
    const goldKinds = new Set(chained.filter(isGold).map(({ value }) => kindOf(value)));
    // A value from another column is a detail of the same row, unless it is offered as an alternative.
    const competes = (claim: Claim): boolean =>
      !claim.fact || links.has("or") || links.has("line") || shareColumn(claim.fact, goldFact);
    const rivals = chained.filter(
      (item): item is Claim =>
        !isGold(item) && goldKinds.has(item.kind) && !isOtherMeasure(item, reading) && competes(item),
    );
    const [rival] = rivals;
    if (!rival) continue;
    // "Kingston, Ontario, Canada" is one place.
    const isApposition =
      gold.rows.length === 1 &&
      links.size === 1 &&
      links.has("comma") &&
      rivals.every(({ kind, fact }) => kind === "text" && !fact);
    if (!isApposition) return { rival, isList: true };
    apposition ??= rival;
  }
  return apposition && { rival: apposition, isList: false };
}

/** A percentage, or a length, is no rival to a number that is not one. */
export function isOtherMeasure(claim: Claim, { tokens, mentions }: Reading): boolean {
  const [first] = mentions;
  if (!claim.quantity || !first?.quantity) return false;
  if (claim.quantity.percent !== first.quantity.percent) return true;
  const unit = unitAfter(tokens, claim);
  const goldUnit = unitAfter(tokens, first);
  if (unit && goldUnit) return !isSameUnit(unit, goldUnit);
  // A bare number may be in the other's unit, as in "526 or 562 feet". One that counts something is not.
  const { end } = unit ? first : claim;
  return (
    (unit ?? goldUnit) !== undefined && /^[ -]$/.test(gapAt(tokens, end)) && !isStopWord(keyAt(tokens, end))
  );
}

/** The whole of which the answer is a part: "of the 455". */
export function isWhole({ quantity, start }: Claim, { tokens }: Reading): boolean {
  return (
    quantity !== undefined &&
    keysIn(tokens, { start: start - 3, end: start }).some((key) => BEFORE_WHOLE.test(key))
  );
}

function chainsOf(tokens: readonly Token[], items: Item[]): { items: Item[]; links: Set<Link> }[] {
  const chains: { items: Item[]; links: Set<Link> }[] = [];
  for (const item of items) {
    const chain = chains.at(-1);
    const previous = chain?.items.at(-1);
    const link = previous && linkBetween(tokens, previous, item);
    if (chain && link) {
      chain.items.push(item);
      if (link !== "touching") chain.links.add(link);
    } else chains.push({ items: [item], links: new Set() });
  }
  return chains.filter(({ links }) => links.size > 0);
}

function linkBetween(tokens: readonly Token[], left: Span, right: Span): Link | "touching" | undefined {
  if (right.start < left.end) return "touching";
  if (right.start - left.end > 5) return undefined;
  let words = keysIn(tokens, { start: left.end, end: right.start });
  const gaps = tokens
    .slice(left.end, right.start + 1)
    .map(({ gap }) => gap)
    .join("");
  // The unit in "5 goals or 6 goals", and the number of the next list item, stand in between.
  const hasUnit = words.length > 1 && words[0] === tokens[right.end]?.key;
  const hasMarker = /^\d+$/.test(words.at(-1) ?? "") && gapAt(tokens, right.start - 1).includes("\n");
  words = words.slice(hasUnit ? 1 : 0, hasMarker ? -1 : undefined);
  if (!words.every((word) => CONJUNCTION.test(word))) return undefined;
  if (words.some((word) => /^(or|maybe|perhaps|possibly)$/.test(word))) return "or";
  if (!hasMarker && /[.:(!?]/.test(gaps)) return undefined;
  if (words.includes("and")) return "and";
  const endsLine = /\n|^\.?$/.test(gapAt(tokens, right.end));
  if (words.length === 0 && (hasMarker || /\n[-•] /.test(gaps)) && endsLine) return "line";
  return words.length === 0 && /[,;/\n]/.test(gaps) ? "comma" : undefined;
}

/** An item that is split off from the others, with words of its own, may be an exception to them. */
export function apartFromList(mention: Mention, reading: Reading): string | undefined {
  const { question, clauses, tokens, gold, mentions } = reading;
  const [first = mention] = mentions;
  if (gold.rows.length < 2 || mention === first) return undefined;
  const sentence = clauses.sentenceAround(mention);
  const clause = clauses.clauseAround(mention);
  const isContrasted = CONTRAST.test(keyAt(tokens, clause.start));
  const isOnOwnLine = /[\n|]/.test(gapAt(tokens, sentence.start));
  const isInLaterSentence = clauses.sentenceNumber(mention) !== clauses.sentenceNumber(first) && !isOnOwnLine;
  if (!isContrasted && !isInLaterSentence) return undefined;
  const words = ownWords(reading, isContrasted ? clause : sentence).filter(
    (key) =>
      !isStopWord(key) && !SEQUENCE.test(key) && !question.words.has(key) && !question.described.has(key),
  );
  return words.length > 0 ? `apart from the other values, with ${quoted(words.join(" "))}` : undefined;
}
