// The names that a stated answer gives its values: an object's keys, or the noun after a number.
import { isRecord } from "../../../util/json.js";
import type { Case } from "../reading/case.js";
import { describe } from "../reading/descriptions.js";
import { toValue, type Value } from "../reading/values.js";
import { keysOf, spacedOut } from "../text/tokens.js";
import { isNeutral, WordSet } from "../text/vocabulary.js";

export type Labelled = [label: string, value: Value];

const MAX_COLUMNS = 20;

/** The cells of an object, or of a list's first object, with their keys. */
export function labelledCells(stated: unknown): Labelled[] {
  const [first] = [stated].flat();
  const entries = isRecord(first) ? Object.entries(first).slice(0, MAX_COLUMNS) : [];
  return entries.flatMap(([key, cell]): Labelled[] => {
    const value = typeof cell === "object" ? undefined : toValue(cell);
    return value ? [[spacedOut(key), value]] : [];
  });
}

/**
 * Holds the labels against the columns in which the results have gold's values. "swapped" when a label names
 * another value's column, as in 40 losses for 40 wins; "confirmed" when each names its own.
 */
export function checkLabels(
  cells: Labelled[],
  { gold, evidence }: Pick<Case, "gold" | "evidence">,
): "swapped" | "confirmed" | undefined {
  const row = gold.rows.find((values) => values.some(({ id }) => id === cells[0]?.[1].id)) ?? [];
  if (row.length < 2 || row.length > MAX_COLUMNS) return undefined;
  const columns = new Map(
    row.map((value) => [value.id, new WordSet(keysOf(spacedOut(describe([value], evidence).columns)))]),
  );
  const fits = cells.slice(0, MAX_COLUMNS).map(([label, { id }]) => {
    const words = keysOf(label).filter((key) => !isNeutral(key) || key.endsWith("s"));
    const names = (column: WordSet | undefined): number => words.filter((key) => column?.hasForm(key)).length;
    const own = names(columns.get(id));
    const other = Math.max(...[...columns].map(([otherId, column]) => (otherId === id ? 0 : names(column))));
    return columns.has(id) ? own - other : 0;
  });
  if (fits.some((fit) => fit < 0)) return "swapped";
  return fits.length >= row.length && fits.every((fit) => fit > 0) ? "confirmed" : undefined;
}
