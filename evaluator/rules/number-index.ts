import { type Quantity, states } from "./quantities.js";
import type { Value } from "./values.js";

/** Gold numbers in order, so that a long list is matched in logarithmic time. */
export class NumberIndex {
  private readonly sorted: (Value & { number: number })[];

  constructor(
    values: readonly Value[],
    private readonly speaksOfDecrease: boolean,
  ) {
    this.sorted = values
      .filter((value): value is Value & { number: number } => value.number !== undefined)
      .sort((left, right) => left.number - right.number);
  }

  find(quantity: Quantity): Value[] {
    const readings =
      this.speaksOfDecrease && quantity.value > 0
        ? [quantity, { ...quantity, value: -quantity.value }]
        : [quantity];
    for (const reading of readings) {
      const near = [
        ...this.around(reading.value, reading.step),
        ...(reading.percent ? this.around(reading.value / 100, reading.step / 100) : []),
      ];
      const found = near.filter(({ number }) => states(reading, number));
      const exact = found.filter(({ number }) => number === reading.value);
      if (found.length > 0) return exact.length > 0 ? exact : found;
    }
    return [];
  }

  private around(center: number, step: number): (Value & { number: number })[] {
    const reach = step + Math.abs(center) * 1e-9;
    const from = (bound: number): number =>
      lowerBound(this.sorted.length, (index) => (this.sorted[index]?.number ?? 0) < bound);
    return this.sorted.slice(from(center - reach), from(center + reach));
  }
}

/** The first index for which `isBefore` is false. */
export function lowerBound(length: number, isBefore: (index: number) => boolean): number {
  let [low, high] = [0, length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
