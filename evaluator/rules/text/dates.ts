import { gapAt, keyAt, type Span, type Token } from "./tokens.js";

export interface DateMention extends Span {
  /** As YYYY-MM-DD. A date such as 01/02/2024 has two readings. */
  readings: string[];
}

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);

export function monthOf(key: string): number {
  return key.length < 3
    ? 0
    : MONTHS.findIndex((month) => month === key || (key.length <= 4 && month.startsWith(key))) + 1;
}

/** The year of "24-Jun-94". */
const withCentury = (year: string): string => (Number(year) < 30 ? "20" : "19") + year;

function iso(year: string, month: number, day: number): string[] {
  const isValid = /^\d{4}$/.test(year) && month >= 1 && month <= 12 && day >= 1 && day <= 31;
  return isValid ? [`${year}-${String(month).padStart(2, "0")}-${String(day).padStart(2, "0")}`] : [];
}

/** Whole dates, in ISO, numeric or written form. With a `year`, "3 July" is one too. */
export function datesIn(tokens: readonly Token[], year?: string): DateMention[] {
  const dates: DateMention[] = [];
  for (let start = 0; start < tokens.length; ) {
    const date = readDate(tokens, start) ?? (year ? readDayOfYear(tokens, start, year) : undefined);
    if (date) dates.push(date);
    start = date?.end ?? start + 1;
  }
  return dates;
}

function readDayOfYear(tokens: readonly Token[], start: number, year: string): DateMention | undefined {
  const isOrdinalEnding = (position: number): boolean => /^(st|nd|rd|th)$/.test(keyAt(tokens, position));
  const month = monthOf(keyAt(tokens, start));
  let second = start + 1;
  while (second < start + 3 && (isOrdinalEnding(second) || keyAt(tokens, second) === "of")) second++;
  if (!(month ? /^\.? $/ : /^ $/).test(gapAt(tokens, second))) return undefined;
  const readings = month
    ? iso(year, month, Number(keyAt(tokens, second)))
    : iso(year, monthOf(keyAt(tokens, second)), Number(keyAt(tokens, start)));
  return readings.length > 0
    ? { start, end: second + 1 + Number(isOrdinalEnding(second + 1)), readings }
    : undefined;
}

function readDate(tokens: readonly Token[], start: number): DateMention | undefined {
  const opening = keyAt(tokens, start);
  if (!/^\d/.test(opening) && monthOf(opening) === 0) return undefined;
  const dotted = /^(\d\d?)\.(\d\d?)\.(\d{4})$/.exec(opening);
  if (dotted)
    return { start, end: start + 1, readings: iso(dotted[3] ?? "", Number(dotted[2]), Number(dotted[1])) };

  const parts: string[] = [];
  let end = start;
  for (; parts.length < 3 && end < Math.min(start + 6, tokens.length); end++) {
    if (end > start && !/^([-/]|[.,]?\s?)$/.test(gapAt(tokens, end))) return undefined;
    if (!/^(st|nd|rd|th|of|the)$/.test(keyAt(tokens, end))) parts.push(keyAt(tokens, end));
  }
  const [first = "", second = "", third = ""] = parts;
  const hasHyphens = gapAt(tokens, start + 1) + gapAt(tokens, start + 2) === "--";
  const readings = [
    ...(hasHyphens && /^\d\d$/.test(third) ? iso(withCentury(third), monthOf(second), Number(first)) : []),
    ...iso(third, monthOf(first), Number(second)),
    ...iso(third, monthOf(second), Number(first)),
  ];
  if (/^(--|\/\/)$/.test(gapAt(tokens, start + 1) + gapAt(tokens, start + 2))) {
    readings.push(...iso(first, Number(second), Number(third)));
    const year = /^\d\d$/.test(third) && !hasHyphens ? withCentury(third) : third;
    readings.push(...iso(year, Number(first), Number(second)), ...iso(year, Number(second), Number(first)));
  }
  return readings.length > 0 ? { start, end, readings: [...new Set(readings)] } : undefined;
}
