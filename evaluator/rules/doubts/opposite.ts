// The value is said to be the opposite of what was asked for: "208 fewer" for "how many more".
import { quoted } from "../../verdict.js";
import type { Mention } from "../reading/mentions.js";
import { ownWords } from "../reading/own-words.js";
import type { Reading } from "../reading/reading.js";
import { isCapitalised, keyAt, keysIn, type Token } from "../text/tokens.js";
import { isNeutral, OPPOSITES } from "../text/vocabulary.js";

/** In these phrases a word takes no side. */
const IDIOM =
  /\b(a|in) total\b|\b(first|last) names?\b|\b(above|below) sea\b|\bover (the|all|his|her|their|its)\b|\bmost (?=recent)|\bjust (over|under)\b/g;

const ONE_WAY_VERB = /^(beat|beaten|defeat|defeated|owe|owes|owed)$/;

export function opposite(mention: Mention, reading: Reading): string | undefined {
  const { question, clauses } = reading;
  const asked = withoutIdioms(question.keys);
  const inClause = withoutIdioms(ownWords(reading, clauses.clauseAround(mention)));
  const inSentence = withoutIdioms(ownWords(reading, clauses.sentenceAround(mention)));
  for (const sides of OPPOSITES) {
    const [askedSide, alsoAsked] = sides.filter((side) => asked.some((key) => side.has(key)));
    const otherSide = sides.find((side) => side !== askedSide);
    if (!askedSide || !otherSide || alsoAsked) continue;
    // The nearest words that take a side decide.
    const deciding = [inClause, inSentence].find((words) =>
      words.some((key) => askedSide.has(key) || otherSide.has(key)),
    );
    if (!deciding || deciding.some((key) => askedSide.has(key))) continue;
    return `with ${quoted(deciding.find((key) => otherSide.has(key)))}, where the question says the opposite`;
  }
  const unprefixed = inClause.find(
    (key) => key.length > 4 && ["in", "un", "non", "dis"].some((prefix) => asked.includes(prefix + key)),
  );
  return unprefixed && !asked.includes(unprefixed)
    ? `with ${quoted(unprefixed)}, where the question says the opposite`
    : undefined;
}

function withoutIdioms(keys: readonly string[]): string[] {
  return keys
    .join(" ")
    .replace(/\bmore (\w{1,30} )?than any/g, "most than any")
    .replace(/\bat least\b|\bno fewer\b/g, "more")
    .replace(/\bat most\b|\bno more\b/g, "fewer")
    .replace(/\b(?:switch|turn)(?:ed)? (on|off)\b/g, (_, side) => (side === "on" ? "enable" : "disable"))
    .replace(/\b(were|was|been) (beaten|defeated)\b/g, "lost")
    .replace(/\b(beat|beaten|defeated)\b/g, "won")
    .replace(/\badd up\b/g, "sum")
    .replace(/\b(degrees )?(north|south|east|west) of\b/g, (bearing, degrees) => (degrees ? "" : bearing))
    .replace(/\b(before|after) (?=\p{L}{2,30}ing\b)/gu, "")
    .replace(IDIOM, "")
    .split(" ");
}

/** "Glaciers beat Ospreys", where the question has the Ospreys beat the Glaciers. */
export function otherWayRound(mention: Mention, { tokens, clauses, question }: Reading): string | undefined {
  const verb = question.keys.findIndex((key) => ONE_WAY_VERB.test(key));
  const { start, end } = clauses.clauseAround(mention);
  const said = verb < 0 ? -1 : keysIn(tokens, { start, end }).findIndex((key) => ONE_WAY_VERB.test(key));
  if (said < 0 || keyAt(tokens, start + said + 1) === "by" || question.keys[verb + 1] === "by")
    return undefined;
  const namesIn = (part: readonly Token[]): string[] =>
    part.filter((token) => isCapitalised(token) && !isNeutral(token.key)).map(({ key }) => key);
  const doers = namesIn(question.tokens.slice(0, verb));
  const swapped = namesIn(tokens.slice(start + said, end)).find((key) => doers.includes(key));
  return swapped && "with the two sides the other way round";
}

/** "The second-highest", where the question asks for no rank. */
export function otherRank(mention: Mention, { tokens, clauses, question, gold }: Reading): string | undefined {
  if (gold.values.length > 1 || mention.quantity) return undefined;
  const isUnasked = (key: string): boolean =>
    !question.keys.includes(key === "second" ? "2" : "3") &&
    !question.words.has(key) &&
    !question.described.hasForm(key) &&
    !mention.value.keys.includes(key);
  const rank = keysIn(tokens, clauses.clauseAround(mention)).find(
    (key) => /^(second|third|runners?|next)$/.test(key) && isUnasked(key),
  );
  return rank && `with ${quoted(rank)}`;
}
