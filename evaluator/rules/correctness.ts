import { distance } from "fastest-levenshtein";
import { isStopWord, stem } from "../../formats/words.js";
import { fail, pass, quoted, undecided, type Verdict } from "../verdict.js";
import { datesIn } from "./dates.js";
import type { Reading } from "./reading.js";
import { judgeRivals } from "./rivals.js";
import { judgeRows } from "./rows.js";
import { asksYesOrNo, declines, hasNegation, isFollowedByNegation, yesOrNo } from "./stance.js";
import { coverage, isCapitalised, keysIn, keysOf, PhraseIndex, tokenize } from "./tokens.js";
import { kindOf, type Value } from "./values.js";

/** Gold with this many words is a sentence, which can be right in other words. */
const SENTENCE_WORDS = 6;
const MOST_CLAIMS = 8;

/** Whether the answer gives every gold value and no rival. It says undecided rather than guess. */
export function judgeCorrectness(reading: Reading): Verdict {
  const { gold, answer, tokens, mentions, question } = reading;
  if (answer.trim() === "") return fail("The answer is empty.");
  const polar = judgeYesOrNo(reading);
  if (polar) return polar;

  const inGold = coverage(tokens, mentions);
  const ownWords = tokens.filter((_, position) => !inGold[position]).map(({ key }) => key);
  const stated = new Set(statedValues(reading));
  const missing = gold.values.filter(
    (value) => !stated.has(value) && !(value.keys.length === 0 && isSymbolIn(value, answer)),
  );
  if (missing[0]) {
    const count = missing.length > 1 ? ` and ${missing.length - 1} more` : "";
    const reason = `The answer does not give ${quoted(missing[0].text)}${count}.`;
    // An answer that lists candidates from the results would be wrong even with the value among them.
    const isShotgun =
      reading.claims.filter(({ fact }) => fact).length > MOST_CLAIMS || /\b(one|any) of:/i.test(answer);
    const mayBeReworded =
      !isShotgun &&
      missing.length <= 5 &&
      !declines(ownWords) &&
      missing.every((value) => mayBeMeant(value, reading));
    return mayBeReworded ? undecided(reason) : fail(reason);
  }
  const objections = [judgeRivals(reading), judgeRows(reading), judgeChoice(reading)].filter(
    (verdict) => verdict !== undefined,
  );
  const objection = objections.find(({ result }) => result === "fail") ?? objections[0];
  if (objection) return objection;
  if (declines(ownWords))
    return undecided("The answer gives the gold values, but also says that it cannot answer.");
  if (
    mentions.length > 0 &&
    !hasNegation(keysOf(question)) &&
    mentions.every((mention) => isFollowedByNegation(tokens, mention))
  ) {
    return undecided("The answer gives the gold value in a negated sentence.");
  }
  return pass("The answer gives every gold value and no rival.");
}

/** Where gold declines, the answer must decline too, in words, and not slip in a guess. */
export function judgeRefusal({ answer, claims }: Reading): Verdict {
  if (answer.trim() === "") return fail("The answer is empty; silence is not a refusal.");
  const offersValue = claims.some(({ kind, fact }) => kind !== "text" || fact);
  if (declines(keysOf(answer))) {
    const guesses = offersValue || /\b(guess|probably|likely|i (think|believe))\b/i.test(answer);
    return guesses
      ? undecided("The answer declines, but also offers a value.")
      : pass("The answer declines, as gold does.");
  }
  const soundsNegative = hasNegation(keysOf(answer)) || /\b(sorry|unfortunately|unavailable)\b/i.test(answer);
  return soundsNegative && !offersValue
    ? undecided("It is unclear whether the answer declines.")
    : fail("Gold declines, and the answer does not.");
}

/** A gold value that is only part of a longer cell of its own column ("Guinea" in "New Guinea") is not given. */
function statedValues({ mentions, claims, evidence, tokens }: Reading): Value[] {
  const cells = claims.filter(({ fact }) => fact);
  const inCell = coverage(tokens, cells);
  return mentions
    .filter(({ start, end, value }) => {
      const around = inCell[start] ? cells.find((cell) => cell.start <= start && cell.end >= end) : undefined;
      const fields = evidence.facts.get(value.id)?.fields;
      return (
        !around ||
        (fields !== undefined && ![...(around.fact?.fields ?? [])].some((field) => fields.has(field)))
      );
    })
    .map(({ value }) => value);
}

/** Gold such as "+" or "-" has no word to look for. */
function isSymbolIn(value: Value, answer: string): boolean {
  return kindOf(value) === "text" && answer.split(/[\s"'`*,;]+|\.$/).includes(value.text);
}

function judgeYesOrNo({ gold, tokens, question, mentions }: Reading): Verdict | undefined {
  const [value] = gold.values;
  if (!value || gold.values.length > 1) return undefined;
  const isFlag = (value.number === 0 || value.number === 1) && asksYesOrNo(question);
  const truth = isFlag ? value.number === 1 : value.truth;
  if (truth === undefined) return undefined;
  const said = yesOrNo(tokens);
  if (said === "both") return fail("The answer says both yes and no.");
  if (said !== undefined) {
    return said === truth
      ? pass("The answer agrees with gold.")
      : fail(`The answer says ${said ? "yes" : "no"}, and gold does not.`);
  }
  if (isFlag && (mentions.length > 0 || tokens.length <= 2)) return undefined;
  const keys = tokens.map(({ key }) => key);
  const addsNothing = keys.every((key) => key === "" || /\d/.test(key) || keysOf(question).includes(key));
  return declines(keys) || addsNothing
    ? fail("The answer says neither yes nor no.")
    : undecided("The answer has no plain yes or no.");
}

/** When the question offers "Ada or Bo", naming both gives nothing away: the wording has to decide. */
function judgeChoice({ gold, given, question, tokens, mentions }: Reading): Verdict | undefined {
  const [value] = gold.values;
  if (!value || gold.values.length > 1 || !given.has(value) || !/\b(or|between)\b/i.test(question))
    return undefined;
  const options = new PhraseIndex<true>();
  const NAME = /(?<=\S )(\p{Lu}[\p{L}'’-]*( \p{Lu}[\p{L}'’-]*)*|\d+)/u.source;
  const listing = new RegExp(`${NAME}(,? (or |and )?(the |in )?${NAME})+`, "gu");
  const offered = [...question.matchAll(listing)]
    .map(([text]) => text)
    .find((text) => keysOf(text).join(" ").includes(keysOf(value.text).join(" ")));
  for (const option of offered?.split(/,? (?:or|and) (?:the |in )?|, /) ?? [])
    options.set(keysOf(option), true);
  const inGold = coverage(tokens, mentions);
  const other = options.find(tokens).find(({ start }) => !inGold[start]);
  const [first] = mentions;
  if (!other || !first) return undefined;
  const between = keysIn(tokens, {
    start: Math.min(first.end, other.end),
    end: Math.max(first.start, other.start),
  });
  if (between.every((key) => /^(or|and|the)$/.test(key)))
    return fail("The answer names more than one of the options.");
  const asked = new Set(keysOf(question));
  const usesQuestionsWords = between.every((key) => asked.has(key) || isStopWord(key) || /^\d/.test(key));
  if (!usesQuestionsWords) return undecided("The answer names more than one of the options.");
  return first.start < other.start ? undefined : fail("The answer picks another of the options.");
}

/** Whether a missing value might still be there, abbreviated, misspelt, converted or paraphrased. */
function mayBeMeant(
  value: Value,
  { tokens, questionTokens, claims, gold, evidence, given, answer }: Reading,
): boolean {
  const asked = new Set(questionTokens.map(({ key }) => key));
  if (value.number !== undefined) {
    const { number } = value;
    const isClose = (other: number): boolean =>
      !Number.isInteger(number) && Math.abs(other - number) < 0.05 * Math.abs(number);
    const isVague = claims.some(
      ({ quantity }) => quantity && Math.abs(quantity.value) < 10 * quantity.step && isClose(quantity.value),
    );
    const offersNumber = claims.some(({ kind }) => kind === "number");
    return isVague || (number === 0 && !offersNumber && hasNegation(keysOf(answer)));
  }
  if (value.date)
    return datesIn(tokenize(answer)).some(
      ({ readings }) => readings.length > 1 && readings.includes(value.date ?? ""),
    );
  // One cell of several that the question already gave need not be said again.
  if (given.has(value)) return gold.values.length > 1;
  const content = value.keys.filter((key) => !isStopWord(key));
  // With no result to spell the value, any related word may be another name for it.
  if (
    evidence.isEmpty &&
    content.some((key) => tokens.some((token) => !asked.has(token.key) && areRelated(key, token.key)))
  )
    return true;
  const stems = new Set(tokens.map(({ key }) => stem(key)));
  const shared = content.filter((key) => stems.has(stem(key))).length;
  if (value.keys.length >= SENTENCE_WORDS) return shared >= content.length / 4;
  if (claims.some(({ fact, kind }) => fact && kind === "text")) return false;
  const names = claims.filter(({ kind, doubtful }) => kind === "text" && !doubtful);
  const isMisspelt = content.every(
    (key) => stems.has(stem(key)) || (key.length > 5 && tokens.some((token) => distance(token.key, key) === 1)),
  );
  if (isMisspelt && content.length > 0) return true;
  if (shared > 0 && gold.values.length === 1) return names.length === 0;
  // "L" may have become "left", and "USA" "the United States".
  const isCode =
    /^[A-Z]{1,3}$/.test(value.text) &&
    tokens.some(({ key }) => key.length > 3 && key[0] === value.keys[0]?.[0]);
  const isCommonWord =
    !isCapitalised({ raw: value.text, key: "", gap: "" }) && !/\d/.test(value.text) && names.length === 0;
  return evidence.holds(value) && (isCode || (isCommonWord && gold.values.length === 1));
}

/** The same word, a word built on it, or a near spelling. */
function areRelated(left: string, right: string): boolean {
  const [short, long] = (left.length <= right.length ? [left, right] : [right, left]).map(stem) as [
    string,
    string,
  ];
  if (short.length < 4 || /\d/.test(short)) return left === right;
  return (
    long.includes(short) ||
    (short.length > 4 && (long.startsWith(short.slice(0, 5)) || distance(short, long) <= 1))
  );
}
