import type { Interval } from "../../formats/report.js";
import { Random } from "../../util/random.js";
import { mean, normalCdf, t95 } from "./distributions.js";

export type Pair = [first: number, second: number];

const RESAMPLES = 1000;

/** Cohen's kappa with quadratic weights, which for yes and no is the plain one. Null when neither rater varies. */
export function kappa(pairs: readonly Pair[]): number | null {
  let first = 0;
  let second = 0;
  let squares = 0;
  let gaps = 0;
  for (const [a, b] of pairs) {
    first += a;
    second += b;
    squares += a * a + b * b;
    gaps += (a - b) ** 2;
  }
  const byChance = squares - (2 * first * second) / pairs.length;
  return byChance > 1e-9 ? 1 - gaps / byChance : null;
}

/** A seeded percentile bootstrap. */
export function kappaInterval(pairs: readonly Pair[]): Interval | null {
  if (kappa(pairs) === null) return null;
  const random = new Random("kappa");
  const draws = Array.from(
    { length: RESAMPLES },
    () => kappa(pairs.map(() => random.pick(pairs))) ?? [],
  ).flat();
  draws.sort((left, right) => left - right);
  return [draws[Math.floor(draws.length * 0.025)] ?? -1, draws[Math.floor(draws.length * 0.975)] ?? 1];
}

const variance = (values: readonly number[]): number => {
  const center = mean(values);
  return values.reduce((sum, value) => sum + (value - center) ** 2, 0) / (values.length - 1);
};

/** The chance that a t-test at 5% tells two such groups apart, with `size` samples in each. */
export function power(good: readonly number[], poor: readonly number[], size: number): number | null {
  if (good.length < 2 || poor.length < 2) return null;
  const gap = mean(good) - mean(poor);
  const spread = Math.sqrt((variance(good) + variance(poor)) / 2);
  if (spread === 0) return gap > 0 ? 1 : 0;
  return normalCdf((gap / spread) * Math.sqrt(size / 2) - t95(2 * size - 2));
}
