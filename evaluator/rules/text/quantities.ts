import { readNumberWords, SCALES, WEAK_NUMBER_WORDS } from "./number-words.js";
import { gapAt, keyAt, keysIn, type Span, type Token } from "./tokens.js";

/** A number as someone wrote it. */
export interface Quantity extends Span {
  value: number;
  /** The size of the last digit given: 0.1 for "46.8", 100,000 for "1.2 million". */
  step: number;
  percent: boolean;
  /** A word such as "one" or "no", which is often no number at all. */
  weak: boolean;
}

/** A number from gold or a result, as if it were written with all its digits. */
export function asQuantity(value: number): Quantity {
  const decimals = Math.min(String(value).split(".")[1]?.length ?? 0, 9);
  return { start: 0, end: 0, value, step: decimals === 0 ? 0 : 10 ** -decimals, percent: false, weak: false };
}

const APPROXIMATELY = /^(about|around|roughly|approximately|approx|nearly|almost|circa|some|over|under)$/;
/** South of the equator and west of Greenwich, a coordinate is negative. */
const NEGATIVE_BEARING = /^(s|w|south|west)$/;
const MAX_DIGIT_GROUPS = 7;
const SHORT_SCALES: Record<string, number> = { k: 1e3, K: 1e3, M: 1e6, B: 1e9, bn: 1e9 };

export function nearlyEqual(left: number, right: number): boolean {
  if (Number.isInteger(left) && Number.isInteger(right)) return left === right;
  return Math.abs(left - right) <= 1e-9 * Math.max(Math.abs(left), Math.abs(right));
}

/** Whether the quantity is the number, exactly or rounded to the digits given. */
export function states(quantity: Quantity, number: number): boolean {
  const asPercentage = quantity.percent && Math.abs(number) <= 1 && number !== 0 && !Number.isInteger(number);
  return roundsTo(number, quantity) || (asPercentage && roundsTo(number * 100, quantity));
}

function roundsTo(number: number, { value, step, weak }: Quantity): boolean {
  if (nearlyEqual(number, value)) return true;
  // One significant digit says too little: 3 is not 2.6.
  return (
    !weak && Math.abs(value) >= 10 * step * (1 - 1e-9) && Math.abs(number - value) <= (step / 2) * (1 + 1e-9)
  );
}

/**
 * Every number in a text. "1,234" may be one number or two, and "46,8" a decimal; `isExpected` says
 * which reading would make sense.
 */
export function quantitiesIn(
  tokens: readonly Token[],
  isExpected: (quantity: Quantity) => boolean = () => false,
): Quantity[] {
  const quantities: Quantity[] = [];
  for (let at = 0; at < tokens.length; ) {
    const quantity = /^\d/.test(keyAt(tokens, at))
      ? readNumeral(tokens, at, isExpected)
      : readWords(tokens, at);
    if (quantity) quantities.push(quantity);
    at = quantity?.end ?? at + 1;
  }
  return quantities;
}

function readWords(tokens: readonly Token[], start: number): Quantity | undefined {
  const words = readNumberWords(tokens, start);
  if (words) {
    const quantity = withAffixes(tokens, { start, end: words.end }, words.value, 1);
    return { ...quantity, weak: words.value === 1 };
  }
  const isNotAny =
    keyAt(tokens, start) === "any" && keysIn(tokens, { start: start - 3, end: start }).includes("not");
  const value = isNotAny ? 0 : WEAK_NUMBER_WORDS.get(keyAt(tokens, start));
  return value === undefined
    ? undefined
    : { start, end: start + 1, value, step: 1, percent: false, weak: true };
}

function readNumeral(
  tokens: readonly Token[],
  start: number,
  isExpected: (quantity: Quantity) => boolean,
): Quantity | undefined {
  const read = (digits: string, from: number, end: number): Quantity => {
    const [mantissa = "", exponent = "0"] = digits.split("e");
    const step = 10 ** (Number(exponent) - (mantissa.split(".")[1]?.length ?? 0));
    return withAffixes(tokens, { start: from, end }, Number(digits), step);
  };
  const key = keyAt(tokens, start);
  const leadingPoint = /(^|[ (=])-?\.$/.test(gapAt(tokens, start)) && /^\d+$/.test(key);
  const plain = read(leadingPoint ? `0.${key}` : key, start, start + 1);
  const mayGoOn = /^\d/.test(keyAt(tokens, start + 1)) && gapAt(tokens, start + 1).length === 1;
  if (!mayGoOn && !Number.isNaN(plain.value)) return plain;
  const groupedEnd = (separator: RegExp): number => {
    let end = start + 1;
    if (!/^[1-9]\d{0,2}$/.test(key)) return end;
    while (
      end - start < MAX_DIGIT_GROUPS &&
      separator.test(gapAt(tokens, end)) &&
      /^\d{3}(\.\d+)?$/.test(keyAt(tokens, end))
    ) {
      if (keyAt(tokens, end++).includes(".")) break;
    }
    return end;
  };
  const joined = (end: number): Quantity =>
    end === start + 1 ? plain : read(keysIn(tokens, { start, end }).join(""), start, end);

  const grouped = joined(groupedEnd(/^[,'\u00a0\u202f\u2009]$/));
  const unusual = [joined(groupedEnd(/^ $/))].filter(({ end }) => end > plain.end);
  const wholePart = /^\d{1,3}(\.\d{3})+$/.test(key) ? key.replaceAll(".", "") : key;
  if (wholePart !== key && Number.isNaN(plain.value)) unusual.push(read(wholePart, start, start + 1));
  if (gapAt(tokens, start + 1) === "," && /^\d+$/.test(keyAt(tokens, start + 1)) && grouped.end === plain.end) {
    unusual.push(read(`${wholePart}.${keyAt(tokens, start + 1)}`, start, start + 2));
  }
  if (grouped.end > plain.end) {
    const parts = keysIn(tokens, grouped).map((digits, offset) =>
      read(digits, start + offset, start + offset + 1),
    );
    const isList =
      !isExpected(grouped) && new Set(parts.map(({ value }) => value)).size > 1 && parts.every(isExpected);
    return isList ? plain : grouped;
  }
  return unusual.find(isExpected) ?? (Number.isNaN(plain.value) ? undefined : plain);
}

export function trailingZeros(whole: number): number {
  let zeros = 0;
  while (whole !== 0 && zeros < 20 && whole % 10 ** (zeros + 1) === 0) zeros++;
  return zeros;
}

/** "0.13° S", "33.9 W" and "12 feet below sea level". `end` is where the number ends. */
function isNegativePlace(tokens: readonly Token[], end: number, lastDigit: number): boolean {
  if (keyAt(tokens, end + 1) === "below" && keyAt(tokens, end + 2) === "sea") return true;
  const bearing = keyAt(tokens, end) === "degrees" ? end + 1 : end;
  const isBareLetter = lastDigit < 1 && /^[SW]$/.test(tokens[end]?.raw ?? "");
  const isAngle = bearing > end || gapAt(tokens, end).includes("°") || isBareLetter;
  return isAngle && NEGATIVE_BEARING.test(keyAt(tokens, bearing)) && !/[,.;(]/.test(gapAt(tokens, bearing));
}

/** Applies the sign, scale word, percent sign and "about" around a number. */
function withAffixes(tokens: readonly Token[], span: Span, size: number, lastDigit: number): Quantity {
  const { start } = span;
  const next = tokens[span.end];
  const scale = (next?.gap === "" ? SHORT_SCALES[next.raw] : next?.gap === " " && SCALES.get(next.key)) || 1;
  const isOrdinal = next?.gap === "" && /^(st|nd|rd|th)$/.test(next.key);
  const end = span.end + (scale > 1 || isOrdinal ? 1 : 0);
  const gap = gapAt(tokens, start);
  // A hyphen straight after a word or number joins; it is no minus sign.
  const hasMinus = (start === 0 ? /[-–][$€£]?\.?$/ : /.[-–][$€£]?\.?$/s).test(gap);
  const sign =
    hasMinus || isNegativePlace(tokens, end, lastDigit) || /^(minus|negative)$/.test(keyAt(tokens, start - 1))
      ? -1
      : 1;
  const approximate = /[~≈] ?[$€£]?$/.test(gap) || APPROXIMATELY.test(keyAt(tokens, start - 1));
  const zeros = approximate && lastDigit === 1 && size >= 1000 ? trailingZeros(size) : 0;
  const percent =
    /^ ?%/.test(gapAt(tokens, end)) ||
    /^(percent|per cent)/.test(keysIn(tokens, { start: end, end: end + 2 }).join(" "));
  const value = scale === 1 ? size : Number((size * scale).toPrecision(15));
  return { start, end, value: sign * value, step: lastDigit * scale * 10 ** zeros, percent, weak: false };
}
