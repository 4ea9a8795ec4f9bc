// A run of several capabilities also has one report over all of them.
import { existsSync, rmSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { journalPath } from "../../formats/journal.js";
import { isScored, readStoredSummary, reportPath } from "../../formats/report-files.js";
import { PART_FOLDERS } from "../../formats/suite-key.js";
import { removeAbandonedDrafts } from "../../util/drafts.js";
import { isInputError } from "../../util/errors.js";
import { writeTextFile } from "../../util/write-file.js";
import { htmlReport, type ScoredRun } from "./html.js";
import { markdownReport } from "./markdown.js";

export const OVERVIEW_FILES = ["index.html", "summary.md"] as const;

export function scoredParts(path: string): ScoredRun[] {
  const folders = PART_FOLDERS.map((name) => join(path, name)).filter(isScored);
  return folders.map((folder) => ({ folder, results: readStoredSummary(folder) }));
}

export function overviewText(file: (typeof OVERVIEW_FILES)[number], parts: ScoredRun[]): Iterable<string> {
  return file === "index.html" ? htmlReport(parts) : [markdownReport(parts.map(({ results }) => results))];
}

export const hasOverview = (path: string): boolean =>
  !existsSync(journalPath(path)) &&
  !isScored(path) &&
  OVERVIEW_FILES.some((file) => existsSync(reportPath(path, file)));

export function writeOverview(path: string): void {
  const paths = OVERVIEW_FILES.map((file) => reportPath(path, file));
  removeAbandonedDrafts(paths);
  for (const stale of paths) rmSync(stale, { force: true });
  const parts = scoredParts(path);
  if (parts.length === 0) return;
  for (const file of OVERVIEW_FILES) writeTextFile(reportPath(path, file), overviewText(file, parts));
}

/** After one capability's report has changed or gone, the report over all must not go on showing it. */
export function refreshOverviewAbove(folder: string): void {
  const above = dirname(resolve(folder));
  try {
    if (PART_FOLDERS.includes(basename(resolve(folder))) && hasOverview(above)) writeOverview(above);
  } catch (error) {
    // Another capability's damaged report costs only the overview, which is gone by now.
    if (!isInputError(error)) throw error;
  }
}
