import { stringify } from "csv-stringify/sync";
import { REPORT_FORMAT, type Results, type ShownCall, type TaskReport } from "../../formats/report.js";
import { reportPath } from "../../formats/report-files.js";
import { formatVersionFor } from "../../formats/suite-key.js";
import { AtomicFile, writeTextFile } from "../../util/write-file.js";
import { htmlReport } from "./html.js";
import { markdownReport } from "./markdown.js";

const CSV_COLUMNS = [
  "domain",
  "uuid",
  "template",
  "status",
  "cause",
  "reason",
  "question",
  "answer",
  "gold_answer",
  "calls",
  "gold_calls",
  "input_tokens",
  "output_tokens",
  "cost_usd",
  "duration_s",
];

/** A spreadsheet must not take an agent's text for a formula. */
const csvLine = (cells: unknown[]): string =>
  stringify([cells], { escape_formulas: true, record_delimiter: "windows", quoted_match: /[\r\n]/ });

/** Excel needs the mark to read UTF-8. */
export const CSV_HEAD: string = `\uFEFF${csvLine(CSV_COLUMNS)}`;

export function csvRow(task: TaskReport): string {
  const names = (calls: ShownCall[]): string => calls.map(({ name }) => name).join(" > ");
  const cells: Record<string, unknown> = {
    ...task,
    ...task.usage,
    gold_answer: task.gold.answer,
    calls: names(task.calls),
    gold_calls: names(task.gold.calls),
  };
  return csvLine(CSV_COLUMNS.map((column) => cells[column]));
}

/** Writes the files beside results.json. Tasks go to disk as they are scored. */
export class ReportWriter {
  private readonly lines: AtomicFile;
  private readonly table: AtomicFile;

  constructor(private readonly folder: string) {
    this.lines = new AtomicFile(reportPath(folder, "tasks.jsonl"));
    this.table = new AtomicFile(reportPath(folder, "tasks.csv"));
    this.table.write(CSV_HEAD);
  }

  add(task: TaskReport): void {
    this.lines.write(`${JSON.stringify(task)}\n`);
    this.table.write(csvRow(task));
  }

  finish(results: Results): void {
    this.lines.commit();
    this.table.commit();
    writeTextFile(
      reportPath(this.folder, "summary.json"),
      `${JSON.stringify({ format: REPORT_FORMAT, version: formatVersionFor(results), ...results }, null, 2)}\n`,
    );
    writeTextFile(reportPath(this.folder, "summary.md"), markdownReport([results]));
    writeTextFile(reportPath(this.folder, "index.html"), htmlReport([{ folder: this.folder, results }]));
  }

  discard(): void {
    this.lines.discard();
    this.table.discard();
  }
}
