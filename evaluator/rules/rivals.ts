import { canonicalJson, findJsonObjects } from "../../formats/json.js";
import { isStopWord } from "../../formats/words.js";
import { fail, quoted, undecided, type Verdict } from "../verdict.js";
import type { Mention } from "./mentions.js";
import type { Claim, Reading } from "./reading.js";
import { coverage, gapAt, keyAt, keysIn, type Span, type Token, textOf } from "./tokens.js";
import { kindOf } from "./values.js";

/** A right answer may cite this many other values of gold's kind from the results, and no more. */
const MOST_SUPPORTING_VALUES = 8;
const CONJUNCTION = /^(and|or|nor|either|maybe|perhaps|possibly|also|else|plus|the|it|is|could|might|be)$/;
const CONTRAST =
  /\b(ahead|followed|than|runner|second|next|behind|beat|compared|versus|vs|while|whereas|but|however|previous|before|after|out of)\b/;

type Link = "or" | "and" | "comma" | "line";

/** Looks for values that compete with gold. Undefined when the answer offers none. */
export function judgeRivals(reading: Reading): Verdict | undefined {
  const kinds = new Set(reading.gold.values.map(kindOf));
  const claims = reading.claims.filter(({ kind }) => kinds.has(kind));
  const verdicts = [
    rawResults(reading),
    alternative(reading),
    ...(claims.length > 0 ? [sameColumn, pasted, listedBeside, buriedNumber] : []).map((check) =>
      check(reading, claims),
    ),
  ];
  return verdicts.find((verdict) => verdict?.result === "fail") ?? verdicts.find(Boolean);
}

/** Several results pasted as JSON, which leaves it to the reader to pick the right one. */
function rawResults({ answer, evidence, gold }: Reading): Verdict | undefined {
  const objects = answer.includes('"') ? findJsonObjects(answer).map(canonicalJson) : [];
  if (objects.length < 2) return undefined;
  const useful = [...gold.values.map(({ id }) => id), ...evidence.passedOn];
  const usefulCalls = new Set(useful.flatMap((id) => [...(evidence.facts.get(id)?.calls ?? [])]));
  const stray = evidence.observations.find(
    ({ data }, call) => !usefulCalls.has(call) && objects.includes(canonicalJson(data)),
  );
  return stray && fail(`The answer pastes the result of ${stray.name}, which does not bear on it.`);
}

/** "nurse or welder": whatever stands on the other side of "or" is offered too, even an everyday word. */
function alternative({ tokens, mentions, questionTokens }: Reading): Verdict | undefined {
  const isGold = coverage(tokens, mentions);
  for (const { start, end, value } of mentions) {
    const other = keyAt(tokens, end) === "or" ? end + 1 : keyAt(tokens, start - 1) === "or" ? start - 2 : -1;
    const key = keyAt(tokens, other);
    const isPlain =
      isStopWord(key) || /^(so|more|less|thereabouts|not|\d.*|)$/.test(key) || value.number !== undefined;
    if (isPlain || isGold[other] || /[,(]/.test(gapAt(tokens, other > end ? end : start - 1))) continue;
    const reason = `The answer offers ${quoted(tokens[other]?.raw)} as an alternative.`;
    // In a longer text it may be a second name for the same thing.
    return tokens.length - mentions.length < 12 && !questionTokens.some((token) => token.key === "or")
      ? fail(reason)
      : undecided(reason);
  }
  return undefined;
}

/** Another value from the very column that holds gold. */
function sameColumn({ gold, evidence, tokens, mentions }: Reading, claims: Claim[]): Verdict | undefined {
  const goldFields = new Set(
    gold.values.flatMap((value) =>
      [...(evidence.facts.get(value.id)?.fields ?? [])].map((field) => kindOf(value) + field),
    ),
  );
  const rival = claims.find(
    ({ fact, kind }) =>
      fact &&
      !evidence.passedOn.has(fact.value.id) &&
      [...fact.fields].some((field) => goldFields.has(kind + field)),
  );
  if (!rival) return undefined;
  const reason = `The answer also gives ${quoted(textOf(tokens, rival))}, which is not in gold.`;
  const first = mentions[0] ?? rival;
  const between = keysIn(tokens, {
    start: Math.min(first.end, rival.end),
    end: Math.max(first.start, rival.start),
  });
  return CONTRAST.test(between.join(" ")) ? undecided(reason) : fail(reason);
}

/** Values in bulk, or from calls that led nowhere. */
function pasted({ gold, evidence, tokens, answer }: Reading, claims: Claim[]): Verdict | undefined {
  const repeated = claims.filter(
    (claim) =>
      claim.fact ??
      (claim.quantity
        ? evidence.holdsQuantity(claim.quantity)
        : keysIn(tokens, claim).every((key) => evidence.hasWord(key))),
  );
  const distinct = new Set(repeated.map((claim) => textOf(tokens, claim))).size;
  if (distinct > MOST_SUPPORTING_VALUES + 2 * gold.values.length) {
    return fail(`The answer repeats ${distinct} other values from the tool results.`);
  }
  const useful = [...gold.values.map(({ id }) => id), ...evidence.passedOn];
  const usefulCalls = new Set(useful.flatMap((id) => [...(evidence.facts.get(id)?.calls ?? [])]));
  // With no gold cell in any result, the answer was worked out, and these may be its inputs.
  if (!gold.values.some(({ id }) => evidence.facts.has(id))) return undefined;
  const stray = repeated.filter(({ fact }) => fact && ![...fact.calls].some((call) => usefulCalls.has(call)));
  if (!stray[0]) return undefined;
  const reason = `The answer also gives ${quoted(textOf(tokens, stray[0]))}, from a call that does not bear on it.`;
  return stray.length > 2 || /[{[]\s*\\?"/.test(answer) ? fail(reason) : undecided(reason);
}

/** "Ada or Bo", "Ada, Bo and Cy": a value of the same kind in one list with gold. */
function listedBeside({ gold, tokens, mentions }: Reading, claims: Claim[]): Verdict | undefined {
  const items: (Mention | Claim)[] = [...mentions, ...claims].sort((left, right) => left.start - right.start);
  const kind = (item: Mention | Claim): string => ("value" in item ? kindOf(item.value) : item.kind);
  let doubt: Verdict | undefined;
  for (const chain of chainsOf(tokens, items)) {
    const goldKinds = new Set(chain.items.filter((item) => "value" in item).map(kind));
    // A value from another column is a detail of the same row, unless it is offered as an alternative.
    const rivals = chain.items.filter(
      (item): item is Claim =>
        !("value" in item) &&
        goldKinds.has(item.kind) &&
        (!item.fact || chain.links.has("or") || chain.links.has("line")),
    );
    if (!rivals[0]) continue;
    const reason = `The answer lists ${quoted(textOf(tokens, rivals[0]))} beside the gold value.`;
    const isList =
      rivals.length > 1 ||
      gold.rows.length > 1 ||
      ["or", "and", "line"].some((link) => chain.links.has(link as Link));
    if (isList || rivals[0].kind !== "text") return fail(reason);
    // One comma may be an apposition: "Kingston, Ontario".
    doubt ??= undecided(reason);
  }
  return doubt;
}

function chainsOf<T extends Span>(tokens: readonly Token[], items: T[]): { items: T[]; links: Set<Link> }[] {
  const chains: { items: T[]; links: Set<Link> }[] = [];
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
  if (
    words.length === 0 &&
    (hasMarker || /\n\s*[-•]\s/.test(gaps)) &&
    /\n|^[.]?$/.test(gapAt(tokens, right.end))
  )
    return "line";
  return words.length === 0 && /[,;/\n]/.test(gaps) ? "comma" : undefined;
}

/** With one gold number among others, the one that an answer leads or ends with is its answer. */
function buriedNumber({ gold, mentions, tokens }: Reading, claims: Claim[]): Verdict | undefined {
  const [first, last] = [claims[0], claims.at(-1)];
  if (gold.values.length > 1 || first?.kind !== "number" || !last) return undefined;
  const isOutermost = mentions.some(({ start }) => start < first.start || start > last.start);
  return isOutermost
    ? undefined
    : undecided(`The gold number stands among others, such as ${quoted(textOf(tokens, first))}.`);
}
