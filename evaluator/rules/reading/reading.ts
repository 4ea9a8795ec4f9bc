// Takes an answer apart, once, for all the rules that read prose.

import { Clauses } from "../text/clauses.js";
import type { Quantity } from "../text/quantities.js";
import { coverage, type Token, tokenize } from "../text/tokens.js";
import { type Measure, measuresOf } from "../text/units.js";
import type { Case } from "./case.js";
import { type Claim, claimsIn } from "./claims.js";
import type { Evidence } from "./evidence.js";
import { isEcho, type Mention, monthMentions, scan } from "./mentions.js";
import { type Question, readQuestion } from "./question.js";
import { kindOf, type Value } from "./values.js";

/** Gold with this many words may be a sentence. */
export const SENTENCE_WORDS = 6;

export interface Reading extends Omit<Case, "question"> {
  question: Question;
  tokens: Token[];
  clauses: Clauses;
  /** Where the answer gives gold values, in order. */
  mentions: Mention[];
  /** Its other values, in order. */
  claims: Claim[];
  quantities: Quantity[];
  measures: Measure[];
  /** Marks each token that is part of a number, a date, a mention or a claim. The rest are the answer's own words. */
  isValue: Uint8Array;
  /** The gold values that the question itself contains. */
  given: Set<Value>;
}

export function readAnswer(input: Case): Reading {
  const { gold, evidence } = input;
  const tokens = tokenize(input.answer);
  const question = readQuestion(input.question, input.earlierQuestions ?? "", gold, evidence);
  const given = new Set(scan(question.tokens, gold.values).mentions.map(({ value }) => value));
  const year = gold.values.find(({ date }) => date)?.date?.slice(0, 4);
  const found = scan(tokens, gold.values, year && question.keys.includes(year) ? year : undefined);
  if (question.focus.hasForm("month") && found.mentions.length === 0)
    found.mentions = monthMentions(tokens, gold.values);
  const { quantities, dates } = found;
  const questionText = ` ${question.keys.join(" ")} `;
  // Where gold has more to it than the question gave, repeating the given part is just good manners.
  const echoCounts = gold.values.length > 1 && given.size < gold.values.length;
  const mentions = found.mentions.filter(
    (mention) => echoCounts || !given.has(mention.value) || !isEcho(tokens, mention, questionText),
  );
  const claims = claimsIn(tokens, found, input, question);
  const values = [...found.mentions, ...claims, ...quantities, ...dates];
  return {
    ...input,
    question,
    tokens,
    clauses: new Clauses(tokens, values),
    mentions,
    claims,
    quantities,
    measures: measuresOf(tokens, quantities),
    isValue: coverage(tokens, values),
    given,
  };
}

/** The answer's other values that could be mistaken for gold's. */
export function claimsOfGoldsKind({ gold, claims }: Reading): Claim[] {
  const kinds = new Set(gold.values.map(kindOf));
  return claims.filter(({ kind }) => kinds.has(kind));
}

/** Whether gold is a sentence that someone wrote, and no cell of the data. It can be right in any words. */
export function isFreeText({ gold, evidence }: Pick<Case, "gold" | "evidence">): boolean {
  const [value] = gold.values;
  if (!value || gold.values.length > 1 || value.keys.length < SENTENCE_WORDS || evidence.facts.has(value.id))
    return false;
  const lowerCase = tokenize(value.text).filter(({ raw }) => /^\p{Ll}/u.test(raw));
  return lowerCase.length >= value.keys.length / 3;
}

/** The results and the dialogue: all that an answer may rest on. */
export const sourcesOf = ({ evidence, dialogue }: Reading): Evidence[] =>
  dialogue ? [evidence, dialogue] : [evidence];
