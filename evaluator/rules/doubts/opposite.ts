// The value is said to be the opposite of what was asked for: "208 fewer" for "how many more".
import { quoted } from "../../verdict.js";
import type { Mention } from "../reading/mentions.js";
import { ownWords } from "../reading/own-words.js";
import type { Reading } from "../reading/reading.js";
import { keysIn } from "../text/tokens.js";
import { OPPOSITES } from "../text/vocabulary.js";

/** In these phrases a word takes no side. */
const IDIOM =
  /\b(a|in) total\b|\b(first|last) names?\b|\b(above|below) sea\b|\bover (the|all|his|her|their|its)\b|\bmost (?=recent)|\bjust (over|under)\b/g;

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
  return undefined;
}

function withoutIdioms(keys: readonly string[]): string[] {
  return keys
    .join(" ")
    .replace(/\bat least\b|\bno fewer\b/g, "more")
    .replace(/\bat most\b|\bno more\b/g, "fewer")
    .replace(/\b(?:switch|turn)(?:ed)? (on|off)\b/g, (_, side) => (side === "on" ? "enable" : "disable"))
    .replace(IDIOM, "")
    .split(" ");
}

/** "The second-highest", where the question asks for no rank. */
export function otherRank(mention: Mention, { tokens, clauses, question, gold }: Reading): string | undefined {
  if (gold.values.length > 1 || mention.quantity) return undefined;
  const isUnasked = (key: string): boolean =>
    !question.words.has(key) && !question.described.hasForm(key) && !mention.value.keys.includes(key);
  const rank = keysIn(tokens, clauses.clauseAround(mention)).find(
    (key) => /^(second|third|runners?|next)$/.test(key) && isUnasked(key),
  );
  return rank && `with ${quoted(rank)}`;
}
