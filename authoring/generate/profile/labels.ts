import type { Column } from "./columns.js";
import { singular, withoutId, wordsOf } from "./names.js";
import type { Table } from "./tables.js";

/** What people call a table's rows by. */
export interface Label {
  /** One column, or a first and a last name. */
  columns: Column[];
  /** What it names: "movie" for `movie_title`, whatever the table is called. */
  noun: string;
  /** "name", "title", "number" and so on. */
  word: string;
  /** False where many rows share a label, as the seasons of one team do. */
  identifies: boolean;
}

const NAME = /(?:^| )(name|title|label)$/;
const REFERENCE = /(?:^| )(reference|number|no|code|sku|email|username)$/;
/** Things that people do call by their number. */
const NUMBERED = /\b(order|invoice|ticket|booking|shipment|payment|transaction|case|claim|account)$/;

/** With `orId`, a row that has no name is called by its key. */
export function labelOf(table: Table, orId: boolean): Label | undefined {
  const { columns, key, words, rows } = table;
  const noun = nounOf(table);
  const texts = columns.filter(({ type, role }) => type === "string" && ["category", "detail"].includes(role));
  const label = (parts: Column[], word: string, named = noun): Label => ({
    columns: parts,
    noun: named,
    word,
    identifies: parts.length > 1 || (parts[0] as Column).distinct >= 0.7 * rows,
  });
  const prefix = (column: Column): string => column.words.replace(NAME, "");

  const own = texts.find(
    (column) =>
      NAME.test(column.words) &&
      ["", "full", "display", ...words.split(" "), words, noun].includes(prefix(column)),
  );
  if (own) return label([own], NAME.exec(own.words)?.[1] ?? "name");
  const [first, last] = [/^(first|given) name$|^forename$/, /^(last|family) name$|^surname$/].map((pattern) =>
    texts.find((column) => pattern.test(column.words)),
  );
  if (first && last) return label([first, last], "name");

  // A table's leading text names its rows where it is a key, or has nothing but a key beside it.
  const leading = columns.find(({ role }) => role !== "id");
  if (leading && texts.includes(leading) && leading.holdsWords && leading.distinct >= 0.7 * rows) {
    const named = NAME.exec(leading.words)?.[1];
    if (named) return label([leading], named, prefix(leading));
    if (key.includes(leading) && leading.readable && !REFERENCE.test(leading.words))
      return label([leading], "name", singular(leading.words));
    if (key.length === 1 && (columns.length === 2 || !/[a-z]/.test(leading.words) || leading.words === noun))
      return label([leading], "name");
  }
  const reference = texts.find(
    (column) => REFERENCE.test(column.words) && column.distinct === rows && !/phone/.test(column.words),
  );
  if (reference) return label([reference], reference.words.replace(`${noun} `, "").replace(/^no$/, "number"));
  const [id] = key;
  if (id?.role !== "id" || key.length > 1 || !(orId || NUMBERED.test(noun))) return undefined;
  return label([id], id.type === "integer" ? "number" : "id");
}

/** The table's name, unless that says nothing and its key does: `Master` with `playerID` holds players. */
function nounOf({ name, words, key, links }: Table): string {
  const [id] = key;
  const isOwn = id?.role === "id" && key.length === 1 && !links.some(({ from }) => from.includes(id));
  if (isOwn && id.readable && /^(master|main|data|list|table|sheet)\b/.test(words))
    return withoutId(id.words) || words;
  return namesThings(name) ? words : `${words} record`;
}

/** Whether a table's name is also a word for one of its rows, as `orders` is and `order_history` is not. */
export function namesThings(table: string): boolean {
  const { text, readable } = wordsOf(table);
  return readable && !/\b(history|log|data|info|miscellaneous|summary|stock|inventory)$/.test(text);
}
