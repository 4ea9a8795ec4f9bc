import { readCsv } from "./csv.js";
import { InputError } from "./errors.js";
import { isRecord, tryParseJson } from "./json.js";
import { parseJsonDocument } from "./json-file.js";
import { readTextFile } from "./text-file.js";

export interface FileRow {
  /** Names the row in errors. */
  label: string;
  /** With the names in lower case, and `_` for spaces. */
  fields: Record<string, unknown>;
}

const withPlainNames = (entries: [string, unknown][]): Record<string, unknown> =>
  Object.fromEntries(
    entries.map(([name, value]) => [
      name
        .trim()
        .toLowerCase()
        .replace(/[\s-]+/g, "_"),
      value,
    ]),
  );

/** The records of a JSON array, of JSON Lines or of a CSV file, whichever the content shows it to be. */
export function readRows(path: string): FileRow[] {
  const text = readTextFile(path);
  if (text.trim() === "") throw new InputError(`${path} is empty.`, "Check the path.");
  if (!/^\s*[[{]/.test(text) && !/\.jsonl?$/i.test(path)) {
    const { columns, rows } = readCsv(path);
    return rows.map(({ line, cells }) => ({
      label: `${path}, line ${line}`,
      fields: withPlainNames(columns.map((name, at) => [name, cells[at]])),
    }));
  }
  const isWhole = /^\s*\[/.test(text) || tryParseJson(text) !== undefined;
  const parts = isWhole
    ? [parseJsonDocument(text, path)].flat().map((record, at) => ({ record, label: `${path}, record ${at}` }))
    : text.split(/\r\n?|\n/).flatMap((line, at) => {
        const label = `${path}, line ${at + 1}`;
        return line.trim() === "" ? [] : { record: parseJsonDocument(line, label), label };
      });
  return parts.map(({ record, label }) => {
    if (!isRecord(record)) throw new InputError(`${label} is not an object.`, "Give one object for each row.");
    return { label, fields: withPlainNames(Object.entries(record)) };
  });
}
