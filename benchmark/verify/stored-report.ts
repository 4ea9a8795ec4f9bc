import { existsSync } from "node:fs";
import type { Results } from "../../formats/report.js";
import { REPORT_FILES, readStoredSummary, reportPath } from "../../formats/report-files.js";
import { isRecord } from "../../util/json.js";
import { readJsonFile } from "../../util/json-file.js";
import { buildId } from "../../util/package-info.js";
import { evaluateCommand } from "../../util/shell-word.js";
import { Discrepancy, requireSame } from "./difference.js";

export interface StoredReport {
  folder: string;
  summary: Results;
  /** The tasks of results.json, in order. */
  dialogues: unknown[];
  /** True when this build wrote it, so that it would write every byte the same. */
  isOwnBuild: boolean;
}

/**
 * A run's report, or undefined if it was never scored.
 * @throws Discrepancy when a file with its data is missing, or results.json and summary.json disagree.
 */
export function readStoredReport(folder: string): StoredReport | undefined {
  const missing = REPORT_FILES.filter((file) => !existsSync(reportPath(folder, file)));
  if (missing.length === REPORT_FILES.length) return undefined;
  const needed = missing.find((file) => /\.jsonl?$/.test(file));
  if (needed)
    throw new Discrepancy(
      `${reportPath(folder, needed)} is missing. Make it again: ${evaluateCommand(folder)}`,
    );
  const summary = readStoredSummary(folder);
  const results = readJsonFile(reportPath(folder, "results.json"));
  const where = { file: reportPath(folder, "summary.json"), source: "results.json" };
  requireSame(summary, results, where, { ignored: ["dialogues"] });
  const domains: unknown[] = Object.values((results as Results).domains);
  const dialogues = domains.flatMap((domain) => (isRecord(domain) ? domain.dialogues : undefined));
  return { folder, summary, dialogues, isOwnBuild: summary.build === buildId() };
}
