export const DATE_ORDERS = ["dmy", "mdy"] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

const MONTHS = "january february march april may june july august september october november december".split(
  " ",
);
const DATE =
  /^(\d{1,4}|[a-z]{3,9})[-/. ]+(\d{1,2}|[a-z]{3,9})[-/., ]+(\d{1,4})(?:(?:T|,? )(\d{1,2}):(\d\d)(?::(\d\d)(\.\d+)?)?(?:\s?([ap])m)?(Z|[-+]\d\d:?\d\d)?)?$/i;

const twoDigits = (number: number | string): string => String(number).padStart(2, "0");

/** A date with a four-digit year, and perhaps a time, as `YYYY-MM-DD HH:MM:SS`. Undefined for anything else. */
export function isoDate(cell: string, order: DateOrder): string | undefined {
  const [, first = "", second = "", third = "", hour, minute, seconds = "00", fraction = "", half, zone = ""] =
    DATE.exec(cell) ?? [];
  const isMonthFirst = /^\D/.test(first) || (order === "mdy" && /^\d/.test(second));
  const [year, monthText, day] = /^\d{4}$/.test(first)
    ? [first, second, third]
    : isMonthFirst
      ? [third, first, second]
      : [third, second, first];
  if (year.length !== 4) return undefined;
  const month = Number(monthText) || MONTHS.findIndex((name) => name.startsWith(monthText.toLowerCase())) + 1;
  const date = `${year}-${twoDigits(month)}-${twoDigits(day)}`;
  const parsed = new Date(`${date}T00:00:00Z`);
  if (Number.isNaN(parsed.getTime()) || !parsed.toISOString().startsWith(date)) return undefined;
  if (hour === undefined) return date;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  const time = `${twoDigits(hours)}:${minute}:${seconds}${/[1-9]/.test(fraction) ? fraction : ""}${zone}`;
  // Spreadsheets add midnight to plain dates.
  return time === "00:00:00" ? date : `${date} ${time}`;
}
