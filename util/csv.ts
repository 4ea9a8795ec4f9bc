import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "./errors.js";
import { readTextFile } from "./text-file.js";

export interface CsvTable {
  separator: string;
  columns: string[];
  rows: { line: number; cells: string[] }[];
}

const SEPARATORS = ["\t", ";", "|", ","];
const SNIFFED_RECORDS = 60;
const MAX_TITLE_ROWS = 10;

const filled = (cells: string[]): number => cells.filter((cell) => cell !== "").length;

/** Reads a table as a spreadsheet may have saved it: any usual separator, title rows, empty rows and empty columns. */
export function readCsv(path: string): CsvTable {
  const whole = readTextFile(path)
    .replace(/\r\n?/g, "\n")
    // Pasted from a chat. The first line is kept, empty, so that line numbers hold.
    .replace(/^```\w*(\n[\s\S]*\n)```\s*$/, "$1");
  const declared = /^"?sep=(.)"?\n/i.exec(whole);
  const text = declared ? whole.slice(declared[0].length - 1) : whole;
  const separator = declared?.[1] ?? sniffSeparator(text);
  let records: CsvTable["rows"];
  try {
    records = recordsOf(text, separator);
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(
      `${path} is not valid CSV: ${error.message}.`,
      "Close the quote, or save the file again from a spreadsheet.",
    );
  }
  // A title or a note fills one cell, where the header fills several.
  const widest = Math.max(...records.slice(0, SNIFFED_RECORDS).map(({ cells }) => filled(cells)));
  const headerAt = records
    .slice(0, MAX_TITLE_ROWS)
    .findIndex(
      ({ cells }) => widest === 1 || (filled(cells) > Math.max(1, widest / 2) && !cells[0]?.startsWith("# ")),
    );
  const header = records[headerAt];
  if (!header || header.cells.every((cell) => /^[-+\d.,/: ]*$/.test(cell))) {
    throw new InputError(
      `${path} has no header row${header ? ` at line ${header.line}` : ""}.`,
      "Put the column names in its first row.",
    );
  }
  const rows = records.slice(headerAt + 1);
  const ragged = rows.find(({ cells }) => filled(cells.slice(header.cells.length)) > 0);
  if (ragged) {
    throw new InputError(
      `${path}, line ${ragged.line}: ${ragged.cells.length} cells, but the header has ${header.cells.length}.`,
      `Put quotes around values that hold ${JSON.stringify(separator)}.`,
    );
  }
  const kept = [...header.cells.keys()].filter(
    (at) => header.cells[at] !== "" || rows.some(({ cells }) => cells[at]),
  );
  return {
    separator,
    columns: kept.map((at) => header.cells[at] || `column_${at + 1}`),
    rows: rows.map(({ line, cells }) => ({ line, cells: kept.map((at) => cells[at] ?? "") })),
  };
}

function recordsOf(text: string, delimiter: string, to?: number): CsvTable["rows"] {
  const records: CsvTable["rows"] = [];
  parse(text, {
    delimiter,
    to,
    relax_column_count: true,
    relax_quotes: true,
    ltrim: delimiter !== "\t",
    on_record: (cells: string[], { lines }) => {
      const trimmed = cells.map((cell) => cell.trim());
      if (filled(trimmed) > 0) records.push({ line: lines, cells: trimmed });
      return to ? cells : null;
    },
  });
  return records;
}

/** The separator that splits most rows into the same number of cells. A comma loses a draw, since it may be a decimal mark. */
function sniffSeparator(text: string): string {
  const fit = (separator: string): number => {
    try {
      const widths = recordsOf(text, separator, SNIFFED_RECORDS).map(({ cells }) => cells.length);
      return Math.max(
        0,
        ...widths.map((width) =>
          width > 1 ? widths.filter((other) => other === width).length / widths.length : 0,
        ),
      );
    } catch {
      return 0;
    }
  };
  const fits = SEPARATORS.map(fit);
  return Math.max(...fits) >= 0.4 ? (SEPARATORS[fits.indexOf(Math.max(...fits))] as string) : ",";
}
