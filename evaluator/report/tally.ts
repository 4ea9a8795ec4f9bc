import type { TaskScore, UnscoredCause } from "../score-task.js";

/** The figures that a domain's summary and the overall summary share. */
export interface Scores {
  n_failed: number;
  n_unscored: number;
  /** Passed, over all tasks asked for. */
  mean_dialogue_score: number;
  /** The score if every unscored task had passed. */
  score_upper_bound: number;
  min_dialogue_score: number;
  max_dialogue_score: number;
  unscored_by_cause: Partial<Record<UnscoredCause, number>>;
  /** Over the tasks that reached the check; null when none did. */
  tool_use_rate: number | null;
  call_precision: number | null;
  call_recall: number | null;
}

class Mean {
  private sum = 0;
  private count = 0;

  add(value: number | null): void {
    if (value === null) return;
    this.sum += value;
    this.count++;
  }

  get value(): number | null {
    return this.count > 0 ? this.sum / this.count : null;
  }
}

/** Running totals, so that no list of scores has to be kept. */
export class Tally {
  tasks = 0;
  passed = 0;
  private failed = 0;
  private readonly causes: Scores["unscored_by_cause"] = {};
  private readonly toolUse = new Mean();
  private readonly precision = new Mean();
  private readonly recall = new Mean();

  add({ status, cause, checks }: TaskScore): void {
    this.tasks++;
    if (status === "passed") this.passed++;
    if (status === "failed") this.failed++;
    if (cause) this.causes[cause] = (this.causes[cause] ?? 0) + 1;
    if (!checks.tool_use) return;
    this.toolUse.add(checks.tool_use.result === "pass" ? 1 : 0);
    this.precision.add(checks.tool_use.precision);
    this.recall.add(checks.tool_use.recall);
  }

  scores(): Scores {
    const share = (count: number): number => (this.tasks > 0 ? count / this.tasks : 0);
    return {
      n_failed: this.failed,
      n_unscored: this.tasks - this.passed - this.failed,
      mean_dialogue_score: share(this.passed),
      score_upper_bound: share(this.tasks - this.failed),
      min_dialogue_score: this.passed > 0 && this.failed === 0 ? 1 : 0,
      max_dialogue_score: this.passed > 0 ? 1 : 0,
      unscored_by_cause: this.causes,
      tool_use_rate: this.toolUse.value,
      call_precision: this.precision.value,
      call_recall: this.recall.value,
    };
  }
}
