// The ways to read a stated value as rows. An agent cannot know gold's layout, so each is tried.
import { isRecord } from "../../../util/json.js";
import { cellsOf, type GoldTable, toValue, type Value } from "../reading/values.js";

export type Row = Value[];

const toRow = (cells: unknown): Row => cellsOf(cells).flatMap((cell) => toValue(cell) ?? []);
const hasNumber = (row: Row): boolean => row.some(({ number }) => number !== undefined);

export function layoutsOf(stated: unknown, gold: GoldTable): Row[][] {
  const items = Array.isArray(stated) ? stated : isRecord(stated) ? Object.values(stated) : [stated];
  const [only] = items;
  const unwrapped =
    items.length === 1 && typeof only === "object" && only !== null ? layoutsOf(only, gold) : [];
  const asRows = items.map(toRow);
  const asOneRow = gold.rows.length === 1 ? [toRow(items)] : [];
  // {"Ada": 27, "Bo": 30}, or a list of such objects.
  const asEntries = [stated].flat().flatMap((item) => (isRecord(item) ? Object.entries(item).map(toRow) : []));
  const layouts = [
    ...unwrapped,
    asRows,
    asOneRow,
    asEntries,
    byColumns(stated),
    belowHeader(asRows),
    inChunks(toRow(items), gold),
  ];
  return layouts.map((rows) => rows.filter(({ length }) => length > 0)).filter(({ length }) => length > 0);
}

/** {"name": ["Ada", "Bo"], "goals": [27, 30]} */
function byColumns(stated: unknown): Row[] {
  const columns = isRecord(stated) ? Object.values(stated) : [];
  const [first] = columns;
  if (
    !Array.isArray(first) ||
    !columns.every((column) => Array.isArray(column) && column.length === first.length)
  )
    return [];
  return first.map((_, row) => toRow(columns.map((column) => (column as unknown[])[row])));
}

/** ["Ada", 27, "Bo", 30] */
function inChunks(cells: Row, { rows }: GoldTable): Row[] {
  const width = rows[0]?.length ?? 0;
  if (width < 2 || cells.length !== rows.length * width) return [];
  return rows.map((_, row) => cells.slice(row * width, (row + 1) * width));
}

/** A first row of words over rows with numbers is a header. Over rows of words it might be one row too many. */
function belowHeader([first, ...rest]: Row[]): Row[] {
  const isHeader =
    first &&
    first.length > 1 &&
    !hasNumber(first) &&
    rest.every((row) => row.length === first.length && hasNumber(row));
  return isHeader ? rest : [];
}
