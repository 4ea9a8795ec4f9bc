import type { Checks, DomainResult, Overruling, Results, TaskReport } from "../../formats/report.js";
import { isRetriever } from "../../formats/tools.js";
import type { Gold } from "../../formats/vakra/tasks.js";
import type { EvaluationSource } from "../../suites/vakra/scoring/predictions.js";
import type { TaskScore } from "../../suites/vakra/scoring/score-task.js";
import { addToRecords, type TaskRecord } from "../statistics/repeats.js";
import { FaultTally } from "./fault-tally.js";
import type { ReportSink } from "./report-sink.js";
import { toDialogue } from "./results.js";
import { Tally } from "./tally.js";

export interface ScoredTask {
  gold: Gold;
  score: TaskScore;
  report: TaskReport;
  /** The strict score, where `score` is VAKRA's. */
  strict?: TaskScore;
}

function overrulingsIn(domain: string, uuid: string, checks: Checks): Overruling[] {
  return (["correct", "grounded"] as const).flatMap((check) => {
    const verdict = checks[check];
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
  readonly differences: NonNullable<Results["strict"]>["differences"] = [];
  readonly excluded: NonNullable<Results["excluded"]> = [];
  readonly overruled: Overruling[] = [];
  readonly notes: string[] = [];
  private domain = new Tally();

  /** `records` has the later repeats' tasks, to which this one's are added. */
  constructor(
    private readonly source: EvaluationSource,
    private readonly sink: ReportSink,
    private readonly records?: Map<string, TaskRecord>,
    private readonly withPassRates = false,
  ) {
    this.overall = new Tally(withPassRates);
  }

  startDomain(domain: string): void {
    this.domain = new Tally(this.withPassRates);
    this.sink.startDomain?.(domain);
  }

  add({ gold, score, report, strict }: ScoredTask): void {
    const { capability } = this.source;
    const weight = capability === 4 ? new Set(gold.calls.map(({ name }) => isRetriever(name))).size || 1 : 1;
    this.domain.add(report, weight);
    this.overall.add(report, weight);
    if (this.source.journal?.header.settings.faults) this.faults.add(score);
    if (this.records) addToRecords(this.records, report);
    this.sink.add(report, toDialogue(capability, report, gold, score, this.withPassRates));
    this.overruled.push(...overrulingsIn(report.domain, gold.uuid, (strict ?? score).checks));
    if (!strict) return;
    this.strict.add({ ...strict, template: gold.template }, weight);
    const reason = `VAKRA: ${score.reason} Strict: ${strict.reason}`;
    if (strict.status !== score.status)
      this.differences.push({
        domain: report.domain,
        uuid: gold.uuid,
        vakra: score.status,
        strict: strict.status,
        reason,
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
