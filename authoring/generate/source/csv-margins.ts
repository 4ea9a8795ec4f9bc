import type { CsvTable } from "../../../util/csv.js";
import { DECIMAL_MARKS, numberOf } from "./csv-numbers.js";

type Row = CsvTable["rows"][number];

const TOTAL = /^((grand )?totals?|sum|summe|gesamt|totale|totaal|итого|合計|合计):?$/i;
const UNIT = /^[[(]?(\p{L}{1,3}(\/\p{L}{1,3})?[²³]?|[\p{Sc}%-]|°[CF])[\])]?$/u;

const isNumber = (cell = ""): boolean => DECIMAL_MARKS.some((mark) => numberOf(cell, mark) !== undefined);

/** The rows of a spreadsheet that are no records: units under the header, and totals at the foot. */
export function marginsOf({ rows }: CsvTable): Map<Row, string> {
  const margins = new Map<Row, string>();
  const first = rows[0];
  const last = rows.at(-1);
  if (!first || !last || rows.length < 3) return margins;
  const isNumeric = (at: number): boolean =>
    rows.slice(1, -1).some(({ cells }) => cells[at]) &&
    rows.slice(1, -1).every(({ cells }) => !cells[at] || isNumber(cells[at]));
  if (first.cells.every((cell, at) => cell === "" || (UNIT.test(cell) && isNumeric(at))))
    margins.set(first, "a row of units");
  const [title = "", ...figures] = last.cells.filter(Boolean);
  // A company may be called Total, so the row must also be unlike a record, or add up.
  const isSparse = last.cells.some(
    (cell, at) => cell === "" && rows.slice(1, -1).every(({ cells }) => cells[at]),
  );
  if (
    TOTAL.test(title) &&
    figures.every(isNumber) &&
    (isSparse || isNumeric(last.cells.indexOf(title)) || addsUp(rows))
  )
    margins.set(last, "a row of totals");
  return margins;
}

function addsUp(rows: Row[]): boolean {
  return DECIMAL_MARKS.some((mark) =>
    rows.at(-1)?.cells.some((cell, at) => {
      const sum = rows
        .slice(0, -1)
        .reduce((total, { cells }) => total + (numberOf(cells[at] ?? "", mark) ?? 0), 0);
      return sum !== 0 && Math.abs(sum - (numberOf(cell, mark) ?? Number.NaN)) < 0.01;
    }),
  );
}
