import type { Interval } from "../../formats/report.js";
import { mean, t95 } from "../statistics/distributions.js";

/** How much more generous a judge is, relative to the labels, with one kind of answer than with the rest. */
export interface Bias {
  /** Negative when the judge is harder on that kind than the labels are. */
  difference: number;
  interval: Interval;
  /** How many answers are of that kind. */
  n: number;
}

export interface Biases {
  /** Answers longer than the median. */
  length: Bias | null;
  hedging: Bias | null;
}

const HEDGE =
  /\b(maybe|perhaps|possibly|probably|likely|might|may (be|have)|i (think|believe|guess)|not (sure|certain|clear)|appears? to|seems?|reportedly)\b/i;

/** `excess` is the judge's score minus the label's. */
export function biasesOf(items: { text: string; excess: number }[]): Biases {
  const median =
    items.map(({ text }) => text.length).sort((left, right) => left - right)[(items.length - 1) >> 1] ?? 0;
  const bias = (isOfKind: (text: string) => boolean): Bias | null => {
    const [ofKind, others] = [true, false].map((wanted) =>
      items.filter(({ text }) => isOfKind(text) === wanted).map(({ excess }) => excess),
    ) as [number[], number[]];
    if (ofKind.length < 2 || others.length < 2) return null;
    const squaredError = (values: number[]): number =>
      (mean(values.map((value) => value ** 2)) - mean(values) ** 2) / (values.length - 1);
    const difference = mean(ofKind) - mean(others);
    const half =
      t95(Math.min(ofKind.length, others.length) - 1) *
      Math.sqrt(Math.max(0, squaredError(ofKind) + squaredError(others)));
    return { difference, interval: [difference - half, difference + half], n: ofKind.length };
  };
  return { length: bias((text) => text.length > median), hedging: bias((text) => HEDGE.test(text)) };
}
