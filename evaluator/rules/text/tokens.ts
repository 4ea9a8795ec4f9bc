import { fold } from "../../../util/words.js";

export interface Token {
  /** Folded to lower case without accents. */
  key: string;
  raw: string;
  /** The spaces and punctuation before the token, without Markdown emphasis. */
  gap: string;
  /** Whether it is in bold. */
  strong?: boolean;
}

/** The tokens from `start` up to, but not including, `end`. */
export interface Span {
  start: number;
  end: number;
}

const UNIT_SUFFIX =
  "(?:st|nd|rd|th|ST|ND|RD|TH|cm|mm|km|kg|lbs?|ft|min|pts|[mkgxh]|bn|[MKB])(?![\\p{L}\\p{N}])";
// Tokens and gaps have a greatest length, so that no pattern that reads them can take long.
const NUMERAL = `\\d{1,60}(?:\\.\\d{1,60}){0,8}(?:[eE][+-]\\d{1,3})?(?=${UNIT_SUFFIX}|T\\d\\d:|[^\\p{L}\\p{N}]|$)`;
// Scripts without spaces are matched a character at a time.
const IDEOGRAPH = "[\\p{sc=Han}\\p{sc=Hiragana}\\p{sc=Katakana}]";
const WORD = `(?:(?!${IDEOGRAPH})[\\p{L}\\p{N}\\p{M}]){1,120}(?:[+#]{1,2}(?![\\p{L}\\p{N}]))?`;
const TOKEN = new RegExp(`${NUMERAL}|${IDEOGRAPH}|${WORD}`, "gu");
const MAX_GAP = 24;

/** Splits text into words and numerals. Gold and answers go through it alike, so they compare by key. */
export function tokenize(text: string): Token[] {
  const plain = plainText(text);
  const tokens: Token[] = [];
  let previousEnd = 0;
  let strong = false;
  for (const match of plain.matchAll(TOKEN)) {
    const between = plain.slice(previousEnd, match.index);
    if (between !== " ") strong = isStrongAfter(between, strong);
    tokens.push({ key: fold(match[0]), raw: match[0], gap: toGap(between), strong });
    previousEnd = match.index + match[0].length;
  }
  // An end mark, so that the punctuation after the last word has a place.
  tokens.push({ key: "", raw: "", gap: toGap(plain.slice(previousEnd)) });
  return tokens;
}

function isStrongAfter(between: string, wasStrong: boolean): boolean {
  const lineStart = between.lastIndexOf("\n");
  const marks = between.slice(lineStart + 1).split("**").length - 1;
  return (wasStrong && lineStart < 0) !== (marks % 2 === 1);
}

function toGap(between: string): string {
  if (between.length < 2 && !/[*`_]/.test(between)) return between;
  const gap = between
    .replace(/\n {0,8}\* /g, (bullet) => bullet.replace("*", "-"))
    .replace(/^ \* $/, " × ")
    .replace(/[*`_]/g, "")
    .replace(/\s+/g, (space) => (space.includes("\n") ? "\n" : space.charAt(0)));
  if (gap.length <= MAX_GAP) return gap;
  const half = MAX_GAP / 2;
  return gap.slice(0, half) + (gap.includes("\n") ? "\n" : "") + gap.slice(-half);
}

function plainText(text: string): string {
  return text
    .replace(/\\u([0-9a-f]{4})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)))
    .replace(/[’‘ʼ]/g, "'")
    .replace(/[\u2212\u2010\u2011]/g, "-")
    .replaceAll("{,}", ",")
    .replace(/\bcan'?t\b|\bcannot\b/gi, "can not")
    .replace(/n't\b/gi, " not")
    .replace(/(?<=\p{L})'(s|re|ve|ll|d|m)\b/giu, "")
    .replace(/ & /g, " and ");
}

export function keysOf(text: string): string[] {
  if (/^[a-z]+$/i.test(text) && !/^cann?o?t$/i.test(text)) return [text.toLowerCase()];
  return tokenize(text)
    .slice(0, -1)
    .map(({ key }) => key);
}

/** A name such as `heightCm` or `height_cm`, as words. */
export const spacedOut = (name: string): string =>
  name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").replaceAll("_", " ");

export const keyAt = (tokens: readonly Token[], position: number): string => tokens[position]?.key ?? "";
export const gapAt = (tokens: readonly Token[], position: number): string => tokens[position]?.gap ?? "";

export function keysIn(tokens: readonly Token[], { start, end }: Span): string[] {
  return tokens.slice(Math.max(start, 0), end).map(({ key }) => key);
}

export function textOf(tokens: readonly Token[], { start, end }: Span): string {
  return tokens
    .slice(start, end)
    .map(({ gap, raw }, position) => (position === 0 ? raw : gap + raw))
    .join("");
}

export const isCapitalised = (token: Token | undefined): boolean => /^\p{Lu}/u.test(token?.raw ?? "");

export const initialsOf = (tokens: readonly Token[]): string => tokens.map(({ key }) => key.charAt(0)).join("");

export function startsSentence(tokens: readonly Token[], position: number): boolean {
  return position === 0 || /[.!?:\n|#"]/.test(gapAt(tokens, position));
}

/** Finds many phrases in a text in one pass. */
export class PhraseIndex<T> {
  private readonly items = new Map<string, T>();
  private readonly lengthsByFirstKey = new Map<string, Set<number>>();

  get(keys: readonly string[]): T | undefined {
    return this.items.get(keys.join(" "));
  }

  set(keys: readonly string[], item: T): void {
    const [first] = keys;
    if (first === undefined) return;
    this.items.set(keys.join(" "), item);
    this.lengthsByFirstKey.set(
      first,
      (this.lengthsByFirstKey.get(first) ?? new Set<number>()).add(keys.length),
    );
  }

  /** Every occurrence of every phrase, overlapping ones too. */
  find(tokens: readonly Token[]): (Span & { item: T })[] {
    return tokens.flatMap(({ key }, start) =>
      [...(this.lengthsByFirstKey.get(key) ?? [])].flatMap((length) => {
        const span = { start, end: start + length };
        const item = span.end < tokens.length ? this.get(keysIn(tokens, span)) : undefined;
        return item === undefined ? [] : { ...span, item };
      }),
    );
  }
}

/** Which tokens lie inside any of the spans. */
export function coverage(tokens: readonly Token[], spans: Iterable<Span>): Uint8Array {
  const covered = new Uint8Array(tokens.length);
  for (const { start, end } of spans) covered.fill(1, start, end);
  return covered;
}
