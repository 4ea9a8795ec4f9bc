// Words that change what a text says about a value: denials, bounds, hedges, and a plain yes or no.
import { gapAt, keyAt, keysIn, type Span, type Token } from "./tokens.js";

const FILLER = /^(the|a|an|be|been|in|at|by|from|for|exactly|actually|really|called|named|equal|to)$/;
const DENIAL =
  /\b(not|never|neither|nor|except|all but|excluding|rather than|instead of|other than|no longer)$/;
const BOUND =
  /\b((more|less|fewer|greater|higher|lower) than|at (least|most)|up to|over|under|above|below|before|after|until|prior to|between|exceed(s|ed|ing)?)$/;
const OPEN_END = /^or (more|less|fewer|higher|lower|so|later|earlier)\b/;
const HEDGE =
  /\b(possibly|perhaps|maybe|either(?! way)|alternatively|guess|unsure|uncertain|unclear|not (sure|certain)|(could|might|may) (also )?(be|have been)|depending)\b/;
const CANNOT_ANSWER =
  /\b(can not|could not|unable to|not able to)( \w{1,30}){0,2} (answer|determine|find|say|tell|confirm|verify)\b|\bi do not know\b/;
const CLAUSE_BREAK = /[,.;:!?()\n—–|]/;
const MAX_FILLERS = 4;

/** The last two words before a position, within its clause. */
function wordsBefore(tokens: readonly Token[], position: number): string {
  let start = position;
  while (start > 0 && position - start < 2 && !CLAUSE_BREAK.test(gapAt(tokens, start))) start--;
  return keysIn(tokens, { start, end: position }).join(" ");
}

function wordsAfter(tokens: readonly Token[], end: number): string {
  return CLAUSE_BREAK.test(gapAt(tokens, end)) ? "" : keysIn(tokens, { start: end, end: end + 4 }).join(" ");
}

/** "not Ada", "rather than Ada", "Ada is wrong". */
export function isDenied(tokens: readonly Token[], { start, end }: Span): boolean {
  let position = start;
  const followsFiller = (): boolean =>
    FILLER.test(keyAt(tokens, position - 1)) && !CLAUSE_BREAK.test(gapAt(tokens, position));
  while (start - position < MAX_FILLERS && followsFiller()) position--;
  if (DENIAL.test(wordsBefore(tokens, position))) return true;
  return /^(is|was|are|were) (wrong|incorrect|not (right|correct|it\b|the (answer|one|right|correct)))/.test(
    wordsAfter(tokens, end),
  );
}

/** The words that make a number or a date a limit: "more than 5" does not say 5. */
export function boundOn(tokens: readonly Token[], { start, end }: Span): string | undefined {
  const before = keysIn(tokens, { start: start - 3, end: start }).join(" ");
  if (/\b((adds?|added|adding|sums?) up to|spread over)$/.test(before)) return undefined;
  if (before.endsWith("from") && /^(to|through)$/.test(keyAt(tokens, end))) return "from";
  const sign =
    /[<>≤≥]=? ?$/.exec(gapAt(tokens, start).replace(/(^|\n)>|[-=]>/g, "")) ?? /^\+/.exec(gapAt(tokens, end));
  return (BOUND.exec(wordsBefore(tokens, start)) ?? OPEN_END.exec(wordsAfter(tokens, end)) ?? sign)?.[0];
}

export const cannotAnswer = (keys: readonly string[]): boolean => CANNOT_ANSWER.test(keys.join(" "));

export const hedgeIn = (keys: readonly string[]): string | undefined => HEDGE.exec(keys.join(" "))?.[0];

export const isNegation = (key: string): boolean =>
  /^(not|no|never|without|neither|none|nobody|non|nothing|missing|unassigned)$/.test(key);

/** The yes or no that an answer commits to: "both" if it says each, undefined if it says neither. */
export function yesOrNo(tokens: readonly Token[]): boolean | "both" | undefined {
  const said = new Set<boolean>();
  tokens.forEach(({ key }, position) => {
    if (!/^(yes|true|no|false)$/.test(key)) return;
    // "No" in "no goals" is no reply, unless it opens the answer.
    const standsAlone =
      position === 0 ||
      /\S/.test(gapAt(tokens, position + 1)) ||
      /^(or|and|)$/.test(keyAt(tokens, position + 1));
    if (key === "no" && !standsAlone) return;
    said.add(/^[yt]/.test(key) !== isDenied(tokens, { start: position, end: position + 1 }));
  });
  return said.size > 1 ? "both" : [...said][0];
}
