// The files that show a report to people: tasks.csv, summary.md and index.html.
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { parse } from "csv-parse/sync";
import { hasOverview, OVERVIEW_FILES, overviewText, scoredParts } from "../../evaluator/report/overview.js";
import { CSV_HEAD, csvRow } from "../../evaluator/report/report-writer.js";
import { scoreText, span } from "../../formats/figures.js";
import type { Results } from "../../formats/report.js";
import { readTaskReports, reportPath } from "../../formats/report-files.js";
import { hashFile } from "../../util/files.js";
import { buildId } from "../../util/package-info.js";
import { evaluateCommand } from "../../util/shell-word.js";
import { readTextFile } from "../../util/text-file.js";
import { scoreRows } from "../../views/run-facts.js";
import { Discrepancy, requireSame } from "./difference.js";
import type { StoredReport } from "./stored-report.js";

const OTHER_BUILD =
  "Another build of Toolgauge wrote the report. Its scores were checked, but not its reasons, causes or wording.";

/**
 * Gives what could not be checked.
 * @throws Discrepancy when a file does not show what summary.json and tasks.jsonl hold.
 */
export function checkRenderings({ folder, summary, isOwnBuild }: StoredReport): string[] {
  if (!isOwnBuild) {
    // A file that is gone misleads nobody, and this build could not make it again as it was.
    const missing = (["tasks.csv", ...OVERVIEW_FILES] as const).filter(
      (file) => !existsSync(reportPath(folder, file)),
    );
    if (!missing.includes("tasks.csv")) requireStatuses(folder);
    for (const file of OVERVIEW_FILES)
      if (!missing.includes(file)) requireFigures(folder, reportPath(folder, file), summary);
    return [OTHER_BUILD, ...(missing.length > 0 ? [`The report lacks ${missing.join(", ")}.`] : [])];
  }
  function* table(): Generator<string> {
    yield CSV_HEAD;
    for (const task of readTaskReports(folder)) yield csvRow(task);
  }
  requireBytes(folder, reportPath(folder, "tasks.csv"), table());
  for (const file of OVERVIEW_FILES)
    requireBytes(folder, reportPath(folder, file), overviewText(file, [{ folder, results: summary }]));
  return [];
}

/** The same for the report over several capabilities. */
export function checkOverview(path: string): string[] {
  if (!hasOverview(path)) return [];
  const parts = scoredParts(path);
  if (parts.length > 0 && parts.every(({ results }) => results.build !== buildId()))
    return ["Another build of Toolgauge wrote the report over all capabilities."];
  for (const file of OVERVIEW_FILES) requireBytes(path, reportPath(path, file), overviewText(file, parts));
  return [];
}

const notShown = (folder: string, path: string): Discrepancy =>
  new Discrepancy(
    `${path} ${existsSync(path) ? "does not show what the run scored" : "is missing"}. Make it again: ${evaluateCommand(folder)}`,
  );

function requireBytes(folder: string, path: string, pieces: Iterable<string>): void {
  const hash = createHash("sha256");
  for (const piece of pieces) hash.update(piece);
  if (!existsSync(path) || hashFile(path) !== hash.digest("hex")) throw notShown(folder, path);
}

function requireStatuses(folder: string): void {
  const path = reportPath(folder, "tasks.csv");
  const rows: { status?: string }[] = parse(readTextFile(path), { columns: true, relax_column_count: true });
  const statuses = Array.from(readTaskReports(folder), ({ status }) => status);
  requireSame(
    { status: rows.map(({ status }) => status) },
    { status: statuses },
    { file: path, source: "tasks.jsonl" },
  );
}

/** Whatever the wording, each row of the score table must stand in the text, and a page's headline too. */
function requireFigures(folder: string, path: string, results: Results): void {
  const text = readTextFile(path)
    .replace(/(<[^<>]*>|[|\s])+/g, " ")
    .replace(/(?<=\d),(?=\d{3})/g, "");
  const { summary } = results;
  const hasRows = scoreRows(results).every(({ tasks, passed, scores }) => {
    const counts = [tasks, passed, scores.n_failed, scores.n_unscored].join(" ");
    const score = `${scoreText(scores)} ${span(scores.interval)}`;
    return text.includes(` ${counts} ${score} `) || text.includes(` ${score} ${counts} `);
  });
  const headline = ` ${scoreText(summary)} ${summary.n_correct} of ${summary.n_samples} `;
  if (!hasRows || (path.endsWith(".html") && !text.includes(headline))) throw notShown(folder, path);
}
