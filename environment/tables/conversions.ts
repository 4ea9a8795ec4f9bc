// What `transform_data` can do to one cell.
import type { Cell } from "./column.js";
import { TableError } from "./table.js";

export type Conversion = (cell: Cell) => Cell;

/** A Python slice, which counts characters and not UTF-16 units. */
export function substring(start: unknown, end: unknown): Conversion {
  const bound = (index: unknown): number | undefined => {
    if (index === null) return undefined;
    if (Number.isInteger(index) || typeof index === "boolean") return Number(index);
    throw new TableError("start_index and end_index must be whole numbers");
  };
  return (cell) => {
    if (typeof cell !== "string") throw new TableError("a substring needs a column that holds only text");
    return /[\ud800-\udbff]/.test(cell)
      ? [...cell].slice(bound(start), bound(end)).join("")
      : cell.slice(bound(start), bound(end));
  };
}

export const absoluteValue: Conversion = (cell) => {
  if (cell === null || typeof cell === "string")
    throw new TableError("abs needs a column that holds only numbers");
  return typeof cell === "number" ? Math.abs(cell) : cell < 0n ? -cell : cell;
};

const TIME = "([01]\\d|2[0-3])(:?[0-5]\\d(:?[0-5]\\d([.,]\\d+)?)?)?";
const ISO_DATE = new RegExp(`^(\\d{4})(-?)(\\d\\d)\\2(\\d\\d)(.${TIME}( ?(Z|[+-]${TIME}))?)?$`, "s");

/** The year, month or day of an ISO date. Other values stay as they are, and other patterns give null. */
export function datePart(pattern: unknown): Conversion {
  return (cell) => {
    const match = typeof cell === "string" ? ISO_DATE.exec(cell) : null;
    if (!match) return cell;
    const [year, month, day] = [match[1], match[3], match[4]].map(Number) as [number, number, number];
    // The calendar repeats every 400 years, and Date reads small years as 19xx.
    const date = new Date(Date.UTC(2000 + (year % 400), month - 1, day));
    if (year === 0 || date.getUTCMonth() !== month - 1) return cell;
    const part = pattern === "%Y" ? year : pattern === "%m" ? month : pattern === "%d" ? day : undefined;
    return part === undefined ? null : BigInt(part);
  };
}
