import type { DomainResult, Results, TaskReport } from "../../formats/report.js";
import { REPORT_FILES, reportPath } from "../../formats/report-files.js";
import { formatVersionFor, type SuiteKey } from "../../formats/suite-key.js";
import { removeAbandonedDrafts } from "../../util/drafts.js";
import { ReportWriter } from "./report-writer.js";
import { ResultsWriter } from "./results.js";

/** Where scored tasks go, in order: into files, or into a comparison with files. */
export interface ReportSink {
  startDomain?(domain: string): void;
  /** `dialogue` is the task as results.json has it. */
  add(report: TaskReport, dialogue: object): void;
  endDomain?(result: DomainResult): void;
}

/** results.json, and with a `folder` the rest of that run's report. The last one stays until this one is whole. */
export class ReportFiles implements ReportSink {
  private readonly results: ResultsWriter;
  private readonly report?: ReportWriter;

  constructor(key: SuiteKey, resultsPath: string, folder: string | undefined) {
    removeAbandonedDrafts(folder ? REPORT_FILES.map((file) => reportPath(folder, file)) : [resultsPath]);
    this.results = new ResultsWriter(resultsPath, formatVersionFor(key));
    this.report = folder ? new ReportWriter(folder) : undefined;
  }

  startDomain(domain: string): void {
    this.results.startDomain(domain);
  }

  add(report: TaskReport, dialogue: object): void {
    this.results.addDialogue(dialogue);
    this.report?.add(report);
  }

  endDomain(result: DomainResult): void {
    this.results.endDomain(result);
  }

  finish(results: Results): void {
    this.results.finish(results);
    this.report?.finish(results);
  }

  discard(): void {
    this.results.discard();
    this.report?.discard();
  }
}
