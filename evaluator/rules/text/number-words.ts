import { gapAt, keyAt, type Token } from "./tokens.js";

const SMALL =
  "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen";
const TENS = "twenty thirty forty fifty sixty seventy eighty ninety";
const ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth";

const CARDINALS = new Map([
  ...SMALL.split(" ").map((word, value) => [word, value] as const),
  ...TENS.split(" ").map((word, position) => [word, 20 + 10 * position] as const),
]);

/** Words that give a number only where one is looked for: "no games" is 0, but "no" is often just "no". */
export const WEAK_NUMBER_WORDS: ReadonlyMap<string, number> = new Map([
  ...ORDINALS.split(" ").map((word, position) => [word, position + 1] as const),
  ...Object.entries({ no: 0, none: 0, nobody: 0, never: 0, nil: 0, once: 1, single: 1, twice: 2, dozen: 12 }),
]);

export const SCALES: ReadonlyMap<string, number> = new Map(
  Object.entries({ thousand: 1e3, million: 1e6, billion: 1e9, trillion: 1e12 }),
);

export const isNumberWord = (key: string): boolean => CARDINALS.has(key);

const MAX_WORDS = 30;

/** Reads a number such as "two hundred and forty-five" that starts at a token. */
export function readNumberWords(
  tokens: readonly Token[],
  start: number,
): { value: number; end: number } | undefined {
  const scaleAfterArticle = keyAt(tokens, start) === "a" && SCALES.get(keyAt(tokens, start + 1));
  if (scaleAfterArticle) return { value: scaleAfterArticle, end: start + 2 };
  if (!CARDINALS.has(keyAt(tokens, start))) return undefined;
  let total = 0;
  let group = 0;
  let room = 100;
  let end = start;
  for (let at = start; at < start + MAX_WORDS; at++) {
    const key = keyAt(tokens, at);
    const afterScale = room === 100 && at > start;
    if (at > start && !(afterScale ? /^,?[ -]$/ : /^[ -]$/).test(gapAt(tokens, at))) break;
    const small = CARDINALS.get(key);
    const scale = SCALES.get(key);
    if (key === "and" && afterScale) continue;
    if (small !== undefined && small < room) [group, room] = [group + small, small >= 20 ? 10 : 0];
    else if (key === "hundred" && group > 0 && group < 100) [group, room] = [group * 100, 100];
    else if (scale && group > 0) [total, group, room] = [total + group * scale, 0, 100];
    else break;
    end = at + 1;
  }
  return { value: total + group, end };
}
