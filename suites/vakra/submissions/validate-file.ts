import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { InputError } from "../../../util/errors.js";
import { isRecord, rewriteBareTokens } from "../../../util/json.js";
import { parseJsonDocument } from "../../../util/json-file.js";
import { readTextFile } from "../../../util/text-file.js";
import { schemaProblems, type ValidRecord } from "./schema.js";
import { type Finding, findWarnings, type Reference } from "./warnings.js";

export interface FileReport {
  path: string;
  records: number;
  errors: Finding[];
  warnings: Finding[];
  /** False when no dataset had tasks to compare the file with. */
  compared: boolean;
}

export type ReferenceLookup = (domain: string, uuids: Set<unknown>) => Reference | undefined;

/** Python reads NaN and Infinity as floats, so here they stand in as one that is no whole number. */
const parseAsPython = (text: string): unknown =>
  JSON.parse(
    /NaN|Infinity/.test(text) ? rewriteBareTokens(text, (token) => (/[NI]/.test(token) ? "0.5" : token)) : text,
  );

/** Checks one submission file. It has errors exactly when VAKRA's validator would reject it. */
export function validateFile(path: string, findReference: ReferenceLookup): FileReport {
  const report: FileReport = { path, records: 0, errors: [], warnings: [], compared: false };
  let records: unknown;
  try {
    const text = readTextFile(path);
    const bytes = readFileSync(path);
    if (!isUtf8(bytes) || bytes.includes(0) || bytes[0] === 0xef) {
      report.errors.push({
        message:
          "The file has a byte-order mark or is not UTF-8, which VAKRA cannot read. Save it as UTF-8 without a BOM.",
      });
    }
    records = parseJsonDocument(text, "The file", parseAsPython);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    report.errors.push({ message: error.message });
    return report;
  }
  if (!Array.isArray(records) || records.length === 0) {
    const message = Array.isArray(records)
      ? "The array is empty. Add a record for each task."
      : "The file must hold a JSON array of records.";
    report.errors.push({ message });
    return report;
  }
  const idOf = (record: unknown): string | undefined =>
    isRecord(record) && typeof record.uuid === "string" ? record.uuid : undefined;
  const valid = records.map((record, position) => {
    const problems = schemaProblems(record);
    for (const problem of problems) report.errors.push({ record: position, uuid: idOf(record), ...problem });
    return problems.length === 0 ? (record as ValidRecord) : undefined;
  });
  const domain = basename(path, ".json");
  const uuids = new Set(records.map(idOf));
  const reference = findReference(domain, uuids);
  const warnings = findWarnings(domain, valid, uuids, reference);
  return { ...report, records: records.length, warnings, compared: reference !== undefined };
}
