import type { FailureCause, Scores, TaskReport, UnscoredCause } from "../../formats/report.js";
import { isUnsettled } from "../../formats/score-range.js";
import { ClusteredMean } from "../statistics/clustered-mean.js";
import { passRatesOf } from "../statistics/pass-rates.js";

class Mean {
  private sum = 0;
  private weight = 0;

  add(value: number | null, weight = 1): void {
    if (value === null) return;
    this.sum += value * weight;
    this.weight += weight;
  }

  get value(): number | null {
    return this.weight > 0 ? this.sum / this.weight : null;
  }
}

const outOf100 = ({ value }: Mean): number => Math.round((value ?? 0) * 10_000) / 100;

type Tallied = Pick<TaskReport, "status" | "cause" | "checks" | "template" | "value" | "metrics">;

/** Running totals, so that no list of scores has to be kept. */
export class Tally {
  tasks = 0;
  passed = 0;
  private failed = 0;
  private undecided = 0;
  private readonly score = new ClusteredMean();
  private readonly scoreAtBest = new ClusteredMean();
  private readonly weighted = new Mean();
  private readonly weightedAtBest = new Mean();
  private readonly causes: Record<
    "failed" | "unscored",
    Partial<Record<FailureCause | UnscoredCause, number>>
  > = { failed: {}, unscored: {} };
  private readonly toolUse = new Mean();
  private readonly precision = new Mean();
  private readonly recall = new Mean();
  private readonly passAtK = new Mean();
  private readonly passPowerK = new Mean();
  private readonly credit = new Mean();
  private hasPartialCredit = false;
  private readonly metrics = new Map<string, Mean>();

  constructor(private readonly withPassRates = false) {}

  /** `weight` is the task's in the leaderboard's formula. */
  add({ status, cause, checks, template, value, metrics = {} }: Tallied, weight: number): void {
    this.tasks++;
    this.passed += Number(status === "passed");
    this.failed += Number(status === "failed");
    this.score.add(Number(status === "passed"), template);
    this.weighted.add(Number(status === "passed"), weight);
    this.undecided += Number(cause === "undecided");
    const atBest = Number(status === "passed" || cause === "undecided");
    this.scoreAtBest.add(atBest, template);
    this.weightedAtBest.add(atBest, weight);
    if (cause && status !== "passed") this.causes[status][cause] = (this.causes[status][cause] ?? 0) + 1;
    const rates = passRatesOf({ status, checks });
    this.passAtK.add(rates.pass_at_k);
    this.passPowerK.add(rates.pass_power_k);
    this.credit.add(value ?? Number(status === "passed"));
    this.hasPartialCredit ||= value !== undefined;
    for (const [name, figure] of Object.entries(metrics)) {
      const mean = this.metrics.get(name) ?? new Mean();
      mean.add(figure);
      this.metrics.set(name, mean);
    }
    if (!checks.tool_use) return;
    this.toolUse.add(checks.tool_use.result === "pass" ? 1 : 0);
    this.precision.add(checks.tool_use.precision ?? null);
    this.recall.add(checks.tool_use.recall ?? null);
  }

  scores(): Scores {
    const { interval } = this.score.estimate();
    const ranges: Pick<Scores, "interval" | "score_range" | "leaderboard_range"> = {
      interval: [interval[0], this.scoreAtBest.estimate().interval[1]],
      score_range: [this.passed / this.tasks, (this.passed + this.undecided) / this.tasks],
      leaderboard_range: [outOf100(this.weighted), outOf100(this.weightedAtBest)],
    };
    return {
      n_failed: this.failed,
      n_unscored: this.tasks - this.passed - this.failed,
      mean_dialogue_score: this.score.value,
      interval,
      ...(isUnsettled(this.undecided, this.tasks) && ranges),
      score_upper_bound: (this.tasks - this.failed) / (this.tasks || 1),
      min_dialogue_score: this.passed > 0 && this.failed === 0 ? 1 : 0,
      max_dialogue_score: this.passed > 0 ? 1 : 0,
      leaderboard_score: outOf100(this.weighted),
      unscored_by_cause: this.causes.unscored,
      failed_by_cause: this.causes.failed,
      tool_use_rate: this.toolUse.value,
      call_precision: this.precision.value,
      call_recall: this.recall.value,
      ...(this.hasPartialCredit && { mean_value: this.credit.value ?? 0 }),
      ...(this.metrics.size > 0 && {
        metrics: Object.fromEntries([...this.metrics].map(([name, { value }]) => [name, value ?? 0])),
      }),
      ...(this.withPassRates && {
        pass_at_k: this.passAtK.value ?? 0,
        pass_power_k: this.passPowerK.value ?? 0,
      }),
    };
  }
}
