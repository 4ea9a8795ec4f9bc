import type { ReportSink } from "../../evaluator/report/report-sink.js";
import type { TaskReport } from "../../formats/report.js";
import { readTaskReports, reportPath } from "../../formats/report-files.js";
import { asRead, Discrepancy, type Leniency, requireSame } from "./difference.js";
import type { StoredReport } from "./stored-report.js";

export const RESCORED = "the journal, scored again";

/** Holds each task that is scored against its line of tasks.jsonl and its part of results.json. */
export class TaskComparison implements ReportSink {
  private readonly rows: Generator<TaskReport>;
  private position = 0;
  private extraRow?: TaskReport;

  constructor(
    private readonly report: StoredReport,
    private readonly leniency: Leniency,
  ) {
    this.rows = readTaskReports(report.folder);
  }

  add(task: TaskReport, dialogue: object): void {
    const { folder, dialogues } = this.report;
    const where = (file: "tasks.jsonl" | "results.json"): { file: string; source: string } => ({
      file: `Task ${task.uuid} of ${task.domain} in ${reportPath(folder, file)}`,
      source: RESCORED,
    });
    requireSame(this.rows.next().value, asRead(task), where("tasks.jsonl"), this.leniency);
    requireSame(dialogues[this.position++], asRead(dialogue), where("results.json"), this.leniency);
  }

  close(): void {
    try {
      this.extraRow = this.rows.next().value;
    } finally {
      this.rows.return(undefined);
    }
  }

  requireNoMore(): void {
    const { folder, dialogues } = this.report;
    const file = this.extraRow ? "tasks.jsonl" : dialogues.length > this.position && "results.json";
    if (file) throw new Discrepancy(`${reportPath(folder, file)} has more tasks than the run.`);
  }
}
