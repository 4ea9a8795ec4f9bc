import { isRecord, tryParseJson } from "../../util/json.js";
import type { ResultPage } from "../api.js";
import { pageOf } from "../paging.js";
import { shown } from "./journal-views.js";
import { type ResultTable, tableOf } from "./result-table.js";

const TEXT_PAGE = 20_000;
const PASSAGES_A_PAGE = 10;
const MAX_COLUMNS = 100;
const CELL_CHARACTERS = 300;

/** A tool's result. It stays on the server, and the page gets one page of it at a time. */
export class KeptResult {
  private readonly table?: ResultTable;

  /** `table` is for a result that only names its rows, as a handle does. */
  constructor(
    readonly text: string,
    private readonly isFromRetriever: boolean,
    table?: ResultTable,
  ) {
    this.table = table ?? tableOf(tryParseJson(text));
  }

  page(asText: boolean, page: number): ResultPage {
    const { table, text } = this;
    const hasTable = table !== undefined;
    if (asText || !table) {
      // A page never starts in the middle of a surrogate pair.
      const start = (number: number): number =>
        number * TEXT_PAGE + Number(/[\udc00-\udfff]/.test(text[number * TEXT_PAGE] ?? ""));
      const items = [text.slice(start(page - 1), start(page))];
      return { as: "text", hasTable, characters: { items, page, size: TEXT_PAGE, total: text.length } };
    }
    if (this.isFromRetriever && table.columns.includes("text")) {
      const hits = pageOf(table.rows, page, PASSAGES_A_PAGE);
      const items = hits.items.filter(isRecord).map((hit) => ({
        id: cellText(hit.id),
        distance: typeof hit.distance === "number" ? hit.distance.toFixed(3) : "",
        text: shown(hit.text),
      }));
      return { as: "passages", hasTable, passages: { ...hits, items } };
    }
    const rows = pageOf(table.rows, page);
    const items = rows.items.map((row) => table.cellsOf(row).slice(0, MAX_COLUMNS).map(cellText));
    const isWide = table.columns.length > MAX_COLUMNS;
    return {
      as: "table",
      hasTable,
      columns: table.columns.slice(0, MAX_COLUMNS).map(cellText),
      rows: { ...rows, items },
      note: [table.note ?? [], isWide ? `Only the first ${MAX_COLUMNS} columns are shown.` : []]
        .flat()
        .join(" "),
    };
  }
}

function cellText(cell: unknown): string {
  const text = typeof cell === "string" ? cell : (JSON.stringify(cell) ?? "");
  return text.length > CELL_CHARACTERS ? `${text.slice(0, CELL_CHARACTERS)}…` : text;
}
