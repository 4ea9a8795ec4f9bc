// Digits and words that an answer uses for layout, and not to state anything.
import { gapAt, keyAt, type Span, type Token } from "./tokens.js";

/** The "2." that numbers a list item, or the "[2]" of a citation. */
export function isListMarker(tokens: readonly Token[], { start, end }: Span): boolean {
  if (!/^\d{1,4}$/.test(keyAt(tokens, start)) || end !== start + 1) return false;
  const before = gapAt(tokens, start);
  const after = gapAt(tokens, end);
  if (/\S ?\[\^?$/.test(`x${before}`) && after.startsWith("]") && start > 0 && !/[:,[] ?\[$/.test(before))
    return true;
  const opensLine = start === 0 ? /^\s?\(?$/.test(before) : /\n\(?$/.test(before);
  // "545. That is all." opens a line too, but a list starts at 1 or follows a line break.
  const mayBeItem = start > 0 || keyAt(tokens, start) === "1";
  return (
    opensLine &&
    mayBeItem &&
    /^[.)][ \t]/.test(after) &&
    keyAt(tokens, end) !== "" &&
    (start > 0 || hasSecondItem(tokens))
  );
}

function hasSecondItem(tokens: readonly Token[]): boolean {
  return tokens.some(
    ({ key, gap }, position) => key === "2" && gap.includes("\n") && /^[.)]/.test(gapAt(tokens, position + 1)),
  );
}

/** The 12 or the 30 of "12:30". */
export function isPartOfTime(tokens: readonly Token[], { start, end }: Span): boolean {
  const joinsDigits = (position: number): boolean =>
    gapAt(tokens, position) === ":" &&
    /^\d\d?$/.test(keyAt(tokens, position - 1)) &&
    /^\d\d$/.test(keyAt(tokens, position));
  return joinsDigits(start) || joinsDigits(end);
}

/** "Step 2", "for two reasons", "a three-letter code": a number about the answer or its spelling, not about the data. */
export function countsWords(tokens: readonly Token[], { start, end }: Span): boolean {
  return (
    keyAt(tokens, start - 1) === "step" ||
    /^(steps?|reasons|letters?|digits?|decimals?|parts|ways|options)$/.test(keyAt(tokens, end))
  );
}

/** The rank in the first cell of a table's row, where the row before has the rank before. */
export function rowNumbers(tokens: readonly Token[]): Set<number> {
  const positions = new Set<number>();
  let rank = 0;
  tokens.forEach(({ key, gap }, position) => {
    if (!/\n\| ?$/.test(gap) || !/^ ?\|/.test(gapAt(tokens, position + 1))) return;
    rank = Number(key) === rank + 1 ? rank + 1 : Number(key === "1");
    if (rank > 0) positions.add(position);
  });
  return positions;
}

/** The 93 of the season "1992-93". */
export function isYearEnding(tokens: readonly Token[], { start }: Span): boolean {
  const year = keyAt(tokens, start - 1);
  const next = String(Number(year) + 1);
  const key = keyAt(tokens, start);
  return (
    /^\d{4}$/.test(year) && /^[-–/]$/.test(gapAt(tokens, start)) && (key === next || key === next.slice(2))
  );
}

/** A key in quotes, or part of a name such as `get_count`, whose underscores leave no gap. */
export function isCode(tokens: readonly Token[], at: number): boolean {
  const isJoined = (right: number): boolean =>
    right > 0 && keyAt(tokens, right) !== "" && gapAt(tokens, right) === "";
  return isJoined(at) || isJoined(at + 1) || /^\\?["']:/.test(gapAt(tokens, at + 1));
}
