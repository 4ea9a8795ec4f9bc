// Types a CSV file's columns, so that the database is the same whichever country's spreadsheet saved it.
import type { CsvTable } from "../../../util/csv.js";
import { InputError } from "../../../util/errors.js";
import { wordsOf } from "../profile/names.js";
import { DATE_ORDERS, type DateOrder, isoDate } from "./csv-dates.js";
import { DECIMAL_MARKS, type DecimalMark, numberOf } from "./csv-numbers.js";

/** Needed only for a file that can be read in two ways. */
export interface CsvConventions {
  decimal?: DecimalMark;
  dateOrder?: DateOrder;
}

export interface TypedColumn {
  name: string;
  type: "INTEGER" | "REAL" | "TEXT";
  read(cell: string): string | number | null;
}

type Reader<Way> = (cell: string, way: Way) => string | number | undefined;

/** In a column of numbers or dates, these stand for no value. */
const MISSING = /^(#?n\/a|na|null|nan|none|-?inf(inity)?|#[a-z/0]+[!?]|\\N|[-–—?])$/i;
/** Excel's day 0, and the days from 1954 to 2064, which a date column shows once it has lost its format. */
const SERIAL_EPOCH = Date.UTC(1899, 11, 30);
const SERIAL = /^[2-5]\d{4}$/;
const fromSerial = (cell: string): string | null =>
  SERIAL.test(cell) ? new Date(SERIAL_EPOCH + Number(cell) * 86_400_000).toISOString().slice(0, 10) : null;

export function typeColumns(path: string, csv: CsvTable, conventions: CsvConventions): TypedColumn[] {
  const filled = csv.columns.map((_, at) =>
    csv.rows.filter(({ cells }) => cells[at] && !MISSING.test(cells[at])),
  );

  /** For each column, the way in which all its cells can be read. One that has two follows the file's other columns. */
  function settle<Way>(
    ways: readonly Way[],
    read: Reader<Way>,
    flag: string,
    given?: Way,
    usual?: (cell: string) => Way | undefined,
  ): (Way | undefined)[] {
    const fitting = filled.map((rows, at) =>
      ways.filter(
        (way) => rows.length > 0 && rows.every(({ cells }) => read(cells[at] as string, way) !== undefined),
      ),
    );
    const shown = [...new Set(fitting.filter(({ length }) => length === 1).flat())];
    return fitting.map(([first, second], at) => {
      if (first === undefined || second === undefined) return first;
      const doubtful = filled[at]?.find(
        ({ cells }) => read(cells[at] as string, first) !== read(cells[at] as string, second),
      );
      if (!doubtful) return first;
      const cell = doubtful.cells[at] as string;
      const way = given ?? (shown.length === 1 ? shown[0] : usual?.(cell));
      if (way !== undefined) return way;
      throw new InputError(
        `${path}, line ${doubtful.line}: "${cell}" in the column "${csv.columns[at]}" could be ${read(cell, first)} or ${read(cell, second)}.`,
        `Add ${flag} ${first} or ${flag} ${second}.`,
      );
    });
  }

  // Where commas part the cells, a point is the decimal mark.
  const marks = settle(DECIMAL_MARKS, numberOf, "--decimal", conventions.decimal, (cell) =>
    csv.separator === "," && cell.includes(".") ? "point" : undefined,
  );
  const orders = settle(DATE_ORDERS, isoDate, "--date-order", conventions.dateOrder, (cell) =>
    /^\d+\./.test(cell) ? "dmy" : undefined,
  );
  return csv.columns.map((name, at): TypedColumn => {
    const mark = marks[at];
    const order = orders[at];
    const holdsOnly = (pattern: RegExp): boolean =>
      Boolean(filled[at]?.every(({ cells }) => pattern.test(cells[at] as string)));
    if (/\bdate\b/.test(wordsOf(name).text) && holdsOnly(SERIAL))
      return { name, type: "TEXT", read: fromSerial };
    if (holdsOnly(/^(true|false)$/i)) return { name, type: "TEXT", read: (cell) => cell.toLowerCase() };
    if (mark) {
      const read = (cell: string): number | null => numberOf(cell, mark) ?? null;
      const isWhole = filled[at]?.every(({ cells }) => Number.isSafeInteger(read(cells[at] as string)));
      return { name, type: isWhole ? "INTEGER" : "REAL", read };
    }
    return {
      name,
      type: "TEXT",
      read: (cell) => (order ? (isoDate(cell, order) ?? null) : cell.normalize().replaceAll("\u00a0", " ")),
    };
  });
}
