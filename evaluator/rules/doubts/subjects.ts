// Whom an answer says the gold value is about, beside whom the results say it is about.
import { quoted } from "../../verdict.js";
import { passagesWith } from "../reading/descriptions.js";
import type { Reading } from "../reading/reading.js";
import { gapAt, isCapitalised, keyAt, keysIn, keysOf, type Span, textOf } from "../text/tokens.js";
import { isNeutral, WordSet } from "../text/vocabulary.js";

const RELATIVE = /^(which|who|whose|where)$/;
const VERB = /^(has|had|have|is|was|are|were|covers|stands|weighs|\p{L}{2,20}ed)$/u;

export function subjectDoubt(reading: Reading): string | undefined {
  if (reading.gold.values.length > 1) return undefined;
  const stranger = fromOtherPassage(reading) ?? otherThanArgument(reading);
  return (
    stranger &&
    `The answer may say the gold value of ${quoted(textOf(reading.tokens, stranger))}, and the results do not.`
  );
}

/** Gold was read in a passage, and its clause has a name that is neither there nor on the way to it. */
function fromOtherPassage({
  evidence,
  dialogue,
  gold,
  mentions,
  clauses,
  claims,
  tokens,
}: Reading): Span | undefined {
  const passages = passagesWith(gold.values, evidence);
  if (passages.length === 0) return undefined;
  const words = new WordSet(passages.flatMap(keysOf));
  const isOnTheWay = (key: string): boolean =>
    words.hasForm(key) || evidence.wasPassed([key]) || Boolean(dialogue?.hasWord(key));
  const withGold = new Set(mentions.map((mention) => clauses.clauseNumber(mention)));
  return claims.find(
    (claim) =>
      claim.kind === "text" &&
      !claim.fact &&
      withGold.has(clauses.clauseNumber(claim)) &&
      !keysIn(tokens, claim).every(isOnTheWay),
  );
}

/** "Chile has 43,431,886 people", where the call that gave this number asked about Chile's neighbour. */
function otherThanArgument(reading: Reading): Span | undefined {
  const { evidence, gold, mentions, tokens, question } = reading;
  const calls = [...(evidence.facts.get(gold.values[0]?.id ?? "")?.calls ?? [])];
  const names = calls
    .flatMap((call) => Object.values(evidence.observations[call]?.arguments ?? {}))
    .filter((argument): argument is string => typeof argument === "string" && /^\p{Lu}\p{Ll}/u.test(argument))
    .map(keysOf);
  const isInQuestion = (keys: string[]): boolean => keys.every((key) => question.keys.includes(key));
  // Where the question names the call's subject, there is no chain in which to lose one's place.
  if (names.every(isInQuestion)) return undefined;
  const argument = new WordSet(names.flat());
  const said = new Set(tokens.map(({ key }) => key));
  const namesArgument = names.some((keys) => keys.every((key) => said.has(key)));
  const isOther = (subject: Span | undefined): boolean => {
    const keys = subject ? keysIn(tokens, subject) : [];
    const isCommonNoun = keys.some((key) => question.tokens.some(({ raw }) => raw === key));
    const isArgument =
      keys.some((key) => argument.hasForm(key)) &&
      keys.every((key) => argument.hasForm(key) || question.words.hasForm(key));
    if (keys.length === 0 || isCommonNoun || isArgument) return false;
    // "Fairley Foundry pays $70" may skip the plan in between.
    return namesArgument || !isInQuestion(keys);
  };
  const subjects = mentions.slice(0, 2).map((mention) => subjectOf(mention, reading));
  return subjects.every(isOther) ? subjects[0] : undefined;
}

/** The name that a verb follows in the value's clause, or that the clause refers back to. */
function subjectOf(value: Span, { tokens, clauses }: Reading): Span | undefined {
  const isName = (at: number): boolean => isCapitalised(tokens[at]) && !isNeutral(keyAt(tokens, at));
  const nameEndingAt = (end: number): Span | undefined => {
    let start = end;
    while (end - start < 5 && isName(start - 1) && (start === end || gapAt(tokens, start) === " ")) start--;
    return start < end ? { start, end } : undefined;
  };
  const { start } = clauses.clauseAround(value);
  if (RELATIVE.test(keyAt(tokens, start))) return nameEndingAt(start);
  const sentence = clauses.sentenceAround(value);
  if (VERB.test(keyAt(tokens, start)) && start > sentence.start) {
    // "Ada, who coached them, is 186 cm tall."
    const inserted = keysIn(tokens, { start: sentence.start, end: start }).findIndex((key) =>
      RELATIVE.test(key),
    );
    if (inserted > 0) return nameEndingAt(sentence.start + inserted);
    return keyAt(tokens, start).endsWith("ed") && !isName(sentence.start) ? nameEndingAt(start) : undefined;
  }
  let end = start + Number(keyAt(tokens, start) === "the");
  while (end < value.start && isName(end)) end++;
  const isLabel = keysIn(tokens, { start: end, end: value.start + 1 }).some((_, offset) =>
    gapAt(tokens, end + offset).includes(":"),
  );
  return VERB.test(keyAt(tokens, end)) && !isLabel ? nameEndingAt(end) : undefined;
}
