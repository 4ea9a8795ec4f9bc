import type { Judged } from "../../evaluator/scorer.js";

/** Other rules cannot be run, so their verdicts are taken over. What no rules could have passed is not. */
export class OldVerdicts {
  private tasks = 0;
  private passedToday = 0;

  constructor(private readonly judged: Map<string, Judged>) {}

  get shareToday(): number {
    return this.passedToday / (this.tasks || 1);
  }

  revise<T extends Judged>(key: string, score: T): T {
    this.tasks++;
    this.passedToday += Number(score.status === "passed");
    const then = this.judged.get(key);
    const { finished, policy } = score.checks;
    const isBeyondRules = finished?.result === "fail" || policy?.result === "fail" || !finished;
    if (!then || (isBeyondRules && then.status === "passed")) return score;
    return { ...score, ...then };
  }
}
