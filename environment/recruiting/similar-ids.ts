const SUGGESTIONS = 4;
const LONGEST_COMPARED = 64;

/** The known ids most like a mistyped one, by RapidFuzz's weighted ratio for single words. */
export function similarIds(typed: string, known: readonly string[]): string[] {
  const scored = known.map((id) => ({ id, score: weightedRatio(typed.slice(0, LONGEST_COMPARED), id) }));
  return scored
    .sort((left, right) => right.score - left.score)
    .slice(0, SUGGESTIONS)
    .map(({ id }) => id);
}

function weightedRatio(first: string, second: string): number {
  const [short, long] = first.length <= second.length ? [first, second] : [second, first];
  if (short === "") return 0;
  const whole = ratio(short, long);
  if (long.length < 1.5 * short.length) return whole;
  // Windows that hang over either end count too.
  const windows = Array.from({ length: long.length + short.length - 1 }, (_, at) =>
    long.slice(Math.max(0, at + 1 - short.length), at + 1),
  );
  return Math.max(
    whole,
    Math.max(...windows.map((window) => ratio(short, window))) * (long.length <= 8 * short.length ? 0.9 : 0.6),
  );
}

/** Twice the longest common subsequence, over the two lengths. */
function ratio(first: string, second: string): number {
  let lengths = new Array<number>(second.length + 1).fill(0);
  for (const letter of first) {
    const next = [0];
    for (let at = 0; at < second.length; at++) {
      next.push(letter === second[at] ? (lengths[at] ?? 0) + 1 : Math.max(lengths[at + 1] ?? 0, next[at] ?? 0));
    }
    lengths = next;
  }
  return (2 * (lengths.at(-1) ?? 0)) / (first.length + second.length);
}
