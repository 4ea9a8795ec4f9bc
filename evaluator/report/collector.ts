import { checksByName, type DomainResult, type Overruling, type Results } from "../../formats/report.js";
import type { ScoredTask } from "../scorer.js";
import { addToRecords, type TaskRecord } from "../statistics/repeats.js";
import { FaultTally } from "./fault-tally.js";
import type { ReportSink } from "./report-sink.js";
import { Tally } from "./tally.js";
import { ToolTally } from "./tool-tally.js";

export interface CollectorSetup {
  /** The later repeats' tasks, to which this one's are added. */
  records?: Map<string, TaskRecord>;
  withPassRates: boolean;
  withFaults: boolean;
}

function overrulingsIn({ report, strict }: ScoredTask): Overruling[] {
  const { domain, uuid } = report;
  return Object.entries(checksByName((strict ?? report).checks)).flatMap(([check, verdict]) => {
    if (!verdict?.overruled) return [];
    const model = { result: verdict.result, reason: verdict.reason };
    return { domain, uuid, check, rules: verdict.overruled, model };
  });
}

/** Takes each scored task once, adds it to every total, and sends it on. */
export class Collector {
  readonly overall: Tally;
  readonly strict = new Tally();
  readonly faults = new FaultTally();
  readonly tools = new ToolTally();
  readonly differences: NonNullable<Results["strict"]>["differences"] = [];
  readonly excluded: NonNullable<Results["excluded"]> = [];
  readonly overruled: Overruling[] = [];
  readonly notes: string[] = [];
  private domain = new Tally();

  constructor(
    private readonly sink: ReportSink,
    private readonly setup: CollectorSetup,
  ) {
    this.overall = new Tally(setup.withPassRates);
  }

  startDomain(domain: string): void {
    this.domain = new Tally(this.setup.withPassRates);
    this.sink.startDomain?.(domain);
  }

  add(task: ScoredTask): void {
    const { report, weight, strict, toolUse } = task;
    this.domain.add(report, weight);
    this.overall.add(report, weight);
    if (this.setup.withFaults) this.faults.add(report, toolUse);
    this.tools.add(report.status, toolUse);
    if (this.setup.records) addToRecords(this.setup.records, report);
    this.sink.add(report, task.dialogue);
    this.overruled.push(...overrulingsIn(task));
    if (!strict) return;
    this.strict.add({ ...strict, template: report.template }, weight);
    if (strict.status === report.status) return;
    this.differences.push({
      domain: report.domain,
      uuid: report.uuid,
      vakra: report.status,
      strict: strict.status,
      reason: `VAKRA: ${report.reason} Strict: ${strict.reason}`,
    });
  }

  endDomain(counts: Omit<DomainResult, "summary">): DomainResult {
    const { domain } = this;
    const result = {
      ...counts,
      summary: { num_samples: domain.tasks, num_correct: domain.passed, ...domain.scores() },
    };
    this.sink.endDomain?.(result);
    return result;
  }
}
