import type { Bias, Biases } from "../evaluator/calibration/bias.js";
import type { Interval } from "../formats/report.js";

const range = (interval: Interval | null): string =>
  interval ? ` (95% interval ${interval.map((end) => end.toFixed(3)).join(" to ")})` : "";

export function kappaText(kappa: number | null, interval: Interval | null = null): string {
  return kappa === null ? "undefined, since nothing varies" : kappa.toFixed(3) + range(interval);
}

export function biasLines({ length, hedging }: Biases): string[] {
  const text = (bias: Bias | null): string =>
    bias ? `${bias.difference.toFixed(3)}${range(bias.interval)}, over ${bias.n}` : "too few to tell";
  return [`Bias toward long answers: ${text(length)}`, `Bias toward hedged answers: ${text(hedging)}`];
}
