import type { Estimate } from "../../formats/report.js";
import { t95 } from "./distributions.js";

/** A mean over tasks. Tasks of one template tend to pass or fail together, so they count as one cluster. */
export class ClusteredMean {
  count = 0;
  private sum = 0;
  private readonly clusters = new Map<string, { size: number; sum: number }>();
  /** Tasks with no template are clusters of one. They are counted by value, so that memory stays flat. */
  private readonly loners = new Map<number, number>();

  add(value: number, template?: string): void {
    this.count++;
    this.sum += value;
    if (template === undefined) return void this.loners.set(value, (this.loners.get(value) ?? 0) + 1);
    const { size = 0, sum = 0 } = this.clusters.get(template) ?? {};
    this.clusters.set(template, { size: size + 1, sum: sum + value });
  }

  get value(): number {
    return this.count > 0 ? this.sum / this.count : 0;
  }

  *parts(): Generator<{ size: number; sum: number }> {
    yield* this.clusters.values();
    for (const [sum, times] of this.loners) for (let time = 0; time < times; time++) yield { size: 1, sum };
  }

  /** The cluster-robust variance of the mean. */
  spread(): { variance: number; clusters: number; sizesSquared: number } {
    let clusters = 0;
    let squares = 0;
    let sizesSquared = 0;
    for (const { size, sum } of this.parts()) {
      clusters++;
      squares += (sum - size * this.value) ** 2;
      sizesSquared += size * size;
    }
    return {
      variance: ((clusters / Math.max(1, clusters - 1)) * squares) / this.count ** 2,
      clusters,
      sizesSquared,
    };
  }

  /** For values from 0 to 1: Wilson's interval, on as many independent tasks as would give this variance. */
  estimate(): Estimate {
    const { value, count } = this;
    const { variance, clusters, sizesSquared } = this.spread();
    if (clusters < 2) return { value, interval: [0, 1] };
    // With no variation to learn from, each cluster is taken to be one task.
    const effective =
      variance > 1e-15 ? Math.min(count, (value * (1 - value)) / variance) : count ** 2 / sizesSquared;
    const weight = t95(clusters - 1) ** 2 / effective;
    const center = (value + weight / 2) / (1 + weight);
    const half = Math.sqrt(weight * (value * (1 - value) + weight / 4)) / (1 + weight);
    return {
      value,
      interval: [value === 0 ? 0 : Math.max(0, center - half), value === 1 ? 1 : Math.min(1, center + half)],
    };
  }
}
