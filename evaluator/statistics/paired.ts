import type { Interval } from "../../formats/report.js";
import { Random } from "../../util/random.js";
import type { ClusteredMean } from "./clustered-mean.js";
import { normalCdf, t95 } from "./distributions.js";

export interface PairedTest {
  difference: number;
  interval: Interval;
  p_value: number;
  /** The smallest true difference that these tasks would show 4 times in 5. */
  smallest_detectable: number;
}

const Z_OF_POWER = 0.8416;
const MAX_EXACT_CLUSTERS = 400;
const MAX_EXACT_TOTALS = 20_000;
const DRAWS = 20_000;

/** Tests whether the mean of per-task differences is 0. */
export function pairedTest(differences: ClusteredMean): PairedTest {
  const { value, count } = differences;
  const { variance, clusters } = differences.spread();
  // One imagined disagreement keeps the interval from vanishing when two runs agree everywhere (Agresti and Min).
  const error = Math.sqrt(variance + 1 / count ** 2);
  const t = t95(clusters - 1);
  const sums = [...differences.parts()].map(({ sum }) => sum).filter((sum) => Math.abs(sum) > 1e-9);
  return {
    difference: value,
    interval: [Math.max(-1, value - t * error), Math.min(1, value + t * error)],
    p_value: signFlipTest(sums),
    // Fewer than six disagreements can never be significant.
    smallest_detectable: Math.min(1, Math.max((t + Z_OF_POWER) * error, 6 / count)),
  };
}

/** If the agents are equal, each cluster's difference is as likely to have the other sign. Unclustered, this is McNemar's exact test. */
function signFlipTest(sums: number[]): number {
  const observed = Math.abs(sums.reduce((total, sum) => total + sum, 0)) - 1e-6;
  if (sums.length > MAX_EXACT_CLUSTERS)
    return 2 * normalCdf(-observed / Math.sqrt(sums.reduce((total, sum) => total + sum * sum, 0)));
  let chances = new Map([[0, 1]]);
  for (const sum of sums) {
    const next = new Map<number, number>();
    for (const [total, chance] of chances) {
      for (const moved of [total + sum, total - sum].map((value) => Math.round(value * 1e9) / 1e9))
        next.set(moved, (next.get(moved) ?? 0) + chance / 2);
    }
    chances = next;
    if (chances.size > MAX_EXACT_TOTALS) return sampledTest(sums, observed);
  }
  return Math.min(
    1,
    [...chances].reduce((p, [total, chance]) => (Math.abs(total) >= observed ? p + chance : p), 0),
  );
}

function sampledTest(sums: number[], observed: number): number {
  const random = new Random("sign flips");
  const flipped = (): number => sums.reduce((total, sum) => total + (random.chance(0.5) ? sum : -sum), 0);
  return (
    (1 + Array.from({ length: DRAWS }, flipped).filter((total) => Math.abs(total) >= observed).length) /
    (DRAWS + 1)
  );
}
