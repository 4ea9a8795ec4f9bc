import { gapAt, keyAt, keysIn, keysOf, type Span, type Token } from "./tokens.js";

const DECLINES = new RegExp(
  [
    "\\b(can not|could not|unable to|not able to|will not|wo not|no way to|not possible to|impossible to|not (allowed|permitted) to)( \\w+){0,3} (answer|answered|determine|determined|find|found|provide|help|say|tell|retrieve|access|look|give|confirm|locate|assist|use)\\b",
    "\\bi (do|did) not (know|have|find)\\b",
    "\\b(not enough|insufficient|no) (information|data)\\b",
    "\\bi (must |have to )?(decline|refuse)\\b",
    "\\b(policy|instructions?)( \\w+){0,2} (prevents?|forbids?|prohibits?|not (allow|permit))\\b",
  ].join("|"),
);

/** Whether a text says that it cannot or will not answer. */
export function declines(keys: readonly string[]): boolean {
  return DECLINES.test(keys.join(" "));
}

/** Whether gold is a refusal, as in VAKRA's "I can not answer." */
export function isRefusal(answer: unknown): boolean {
  const cells = [answer].flat(2);
  const [text] = cells;
  if (cells.length !== 1 || typeof text !== "string" || text.length > 200) return false;
  return /^(sorry )?i (am )?(can not|unable to) answer\b/.test(keysOf(text).join(" "));
}

const FILLER = /^(the|a|an|be|been|in|at|by|from|for|exactly|actually|really|called|named|equal|to)$/;
const DENIAL = /\b(not|never|neither|nor|except|excluding|rather than|instead of|other than|no longer)$/;
const BOUND = /\b((more|less|fewer|greater|higher|lower) than|at (least|most)|up to|over|under|above|below)$/;
const CLAUSE_BREAK = /[,.;:!?()\n—–|]/;

/** The last few words before a position, within its clause. */
function wordsBefore(tokens: readonly Token[], position: number): string {
  let start = position;
  while (start > 0 && position - start < 2 && !CLAUSE_BREAK.test(gapAt(tokens, start))) start--;
  return keysIn(tokens, { start, end: position }).join(" ");
}

/** "not Ada", "rather than Ada", "Ada is wrong". */
export function isDenied(tokens: readonly Token[], { start, end }: Span): boolean {
  let position = start;
  while (FILLER.test(keyAt(tokens, position - 1)) && !CLAUSE_BREAK.test(gapAt(tokens, position))) position--;
  if (DENIAL.test(wordsBefore(tokens, position))) return true;
  const after = CLAUSE_BREAK.test(gapAt(tokens, end))
    ? ""
    : keysIn(tokens, { start: end, end: end + 4 }).join(" ");
  return /^(is|was|are|were) (wrong|incorrect|not (right|correct|it\b|the (answer|one|right|correct)))/.test(
    after,
  );
}

/** "more than 5" does not say 5. */
export function isBound(tokens: readonly Token[], { start }: Span): boolean {
  return (
    BOUND.test(wordsBefore(tokens, start)) ||
    /[<>≤≥]=? ?$/.test(gapAt(tokens, start).replace(/(^|\n)>|[-=]>/g, ""))
  );
}

/** Whether the words after a span negate its sentence: "Ada did not win". */
export function isFollowedByNegation(tokens: readonly Token[], { end }: Span): boolean {
  const after = keysIn(tokens, { start: end, end: end + 2 }).join(" ");
  return (
    !CLAUSE_BREAK.test(gapAt(tokens, end)) &&
    /^(never|(is|was|are|were|did|does|has|had) (not|never))/.test(after)
  );
}

export function hasNegation(keys: readonly string[]): boolean {
  return keys.some((key) => /^(not|no|never|without|neither|none|non)$/.test(key));
}

export function asksYesOrNo(question: string): boolean {
  return (
    /(^|[.?!,] )(is|are|was|were|do|does|did|has|have|had)\b[^.?]*\?\s*$/i.test(question) &&
    !/ or (?!not)/.test(question)
  );
}

/** The yes or no that an answer commits to: "both" if it says each, undefined if it says neither. */
export function yesOrNo(tokens: readonly Token[]): boolean | "both" | undefined {
  const said = new Set<boolean>();
  tokens.forEach(({ key }, position) => {
    // "No" in "no goals" is no reply, unless it opens the answer.
    const standsAlone =
      position === 0 ||
      /\S/.test(gapAt(tokens, position + 1)) ||
      /^(or|and|)$/.test(keyAt(tokens, position + 1));
    if (!/^(yes|true|no|false)$/.test(key) || (key === "no" && !standsAlone)) return;
    said.add(/^[yt]/.test(key) !== isDenied(tokens, { start: position, end: position + 1 }));
  });
  return said.size > 1 ? "both" : [...said][0];
}
