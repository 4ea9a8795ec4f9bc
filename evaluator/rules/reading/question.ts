// What a question asks for, as far as its words show.
import { isStopWord } from "../../../util/words.js";
import { countriesOf } from "../text/places.js";
import { isNegation } from "../text/stance.js";
import { initialsOf, isCapitalised, keyAt, keysOf, spacedOut, type Token, tokenize } from "../text/tokens.js";
import { type UnitMention, unitAt, unitsIn } from "../text/units.js";
import { isNeutral, WordSet } from "../text/vocabulary.js";
import { describe } from "./descriptions.js";
import type { Evidence } from "./evidence.js";
import type { GoldTable } from "./values.js";

export interface Question {
  text: string;
  tokens: Token[];
  keys: string[];
  isNegated: boolean;
  /** The words of the question and of the dialogue's earlier questions. */
  words: WordSet;
  /** Its own words alone, unless it is a follow-up that names nothing. */
  currentWords: WordSet;
  /** Of its capitalised words, so that "ISBN" is known from "International Standard Book Number". */
  initials: string;
  /** The words that name the thing asked for: "assists" in "How many assists…", and the name of gold's column. */
  focusWords: string[];
  focus: WordSet;
  /** The words with which the tools that returned gold describe it. */
  described: WordSet;
  /** The units that the value may be in: the one asked for, or else those of the question, and then the tools'. */
  units: UnitMention[][];
  /** Set by "how many feet" or "in feet". */
  askedUnit?: UnitMention;
}

const OPENER =
  /^(what|which|who|whom|whose|how|where|when|name|list|give|count|state|provide|indicate|identify)$/;
const MAX_FOCUS_WORDS = 3;
const MAX_SKIPPED_WORDS = 12;

export function readQuestion(text: string, earlier: string, gold: GoldTable, evidence: Evidence): Question {
  const tokens = tokenize(text);
  const { columns, description } = describe(gold.values, evidence);
  const described = tokenize(spacedOut(`${columns} ${description}`));
  const askedUnit = unitAskedFor(tokens);
  const columnWords = keysOf(spacedOut(columns)).filter((word) => !isNeutral(word));
  const heads = headWords(tokens);
  const focusWords = [...new Set([...heads, ...columnWords])];
  const keys = keysOf(text);
  const withEarlier = [...keysOf(earlier), ...keys];
  const capitalised = tokens.filter(isCapitalised);
  return {
    text,
    tokens,
    keys,
    isNegated: keys.some(isNegation),
    words: new WordSet([...withEarlier, ...capitalised.flatMap(({ key }) => countriesOf(key))]),
    initials: initialsOf(capitalised),
    currentWords: new WordSet(heads.length > 0 || keys.length > 4 ? keys : withEarlier),
    focusWords,
    focus: new WordSet(focusWords),
    described: new WordSet(described.map(({ key }) => key)),
    units: [askedUnit ? [askedUnit] : [], unitsIn(tokens), unitsIn(described)],
    askedUnit,
  };
}

/** The first run of content words after each "what", "how many" or "list". Names are not what is asked for. */
function headWords(tokens: readonly Token[]): string[] {
  const words: string[] = [];
  tokens.forEach(({ key, gap }, position) => {
    const opensClause = position === 0 || /[.,?]/.test(gap) || (position <= 2 && words.length === 0);
    if (!OPENER.test(key) || !(opensClause || key === "how" || key === "what")) return;
    const isName = (at: number): boolean => isCapitalised(tokens[at]) && /\p{Ll}/u.test(tokens[at]?.raw ?? "");
    const isContent = (at: number): boolean =>
      !isNeutral(keyAt(tokens, at)) && !isName(at) && !/^\d/.test(keyAt(tokens, at));
    let at = position + 1;
    // What follows "how many" is what is counted, however plain a word it is.
    const counted = keyAt(tokens, at) === "many" ? keyAt(tokens, at + 1) : "";
    if (/s$/.test(counted) && !isContent(at + 1) && !isStopWord(counted)) words.push(counted);
    if (words.at(-1) === counted && counted !== "times") return;
    while (at < Math.min(tokens.length, position + MAX_SKIPPED_WORDS) && !isContent(at)) at++;
    for (const end = at + MAX_FOCUS_WORDS; at < end && isContent(at); at++) words.push(keyAt(tokens, at));
  });
  return words.filter((word) => !isStopWord(word));
}

function unitAskedFor(tokens: readonly Token[]): UnitMention | undefined {
  for (let at = 1; at < tokens.length; at++) {
    const before = keyAt(tokens, at - 1);
    const unit = before === "many" || before === "in" ? unitAt(tokens, at) : undefined;
    if (unit && (before === "many" || !/^(year|month|week|day)$/.test(unit.name))) return unit;
  }
  return undefined;
}

export function asksYesOrNo(question: string): boolean {
  const sentences = question.split("?").slice(0, -1);
  const opening = /(^|[.!,] |^ )(is|are|was|were|do|does|did|has|have|had)\b[^.,]{0,500}$/i;
  return sentences.length === 1 && opening.test(sentences[0] ?? "") && !/ or (?!not)/.test(question);
}

/** "In the order 931" and "ordered by Ada" are about purchases. */
const ORDERINGS = [
  /\bin (alphabetical|chronological|numerical|increasing|decreasing|reverse|ranked|sorted) order\b/i,
  /\bin order(?! (to|id|number|no|#?\d))\b/i,
  /\b(sort(ed)?|rank(ed)?)( them)? by\b|\border them\b|, ordered by\b/i,
  /^(rank|sort|order) (the|all|these)\b|\bfrom (the )?(most|least|best|worst|first|last) to\b/i,
  /\b(alphabetically|chronologically|ascending|descending|from (the )?\w{1,20}est to|\w{1,20}est first)\b/i,
];

export const asksForOrder = (question: string): boolean => ORDERINGS.some((pattern) => pattern.test(question));
