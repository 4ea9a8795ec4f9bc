import { type Quantity, states } from "./quantities.js";

/** Numbers in order, so that a long list is matched in logarithmic time. */
export class NumberIndex<Item extends { number?: number }> {
  private readonly sorted: (Item & { number: number })[];

  constructor(items: Iterable<Item>) {
    this.sorted = [...items]
      .filter((item): item is Item & { number: number } => Number.isFinite(item.number))
      .sort((left, right) => left.number - right.number);
  }

  /** The items that the quantity is, or else the nearest few that it is a rounding of. */
  find(quantity: Quantity): Item[] {
    const near = [
      ...this.around(quantity.value),
      ...(quantity.percent ? this.around(quantity.value / 100) : []),
    ];
    const found = [...new Set(near)].filter(({ number }) => states(quantity, number));
    const exact = found.filter(({ number }) => number === quantity.value);
    return exact.length > 0 ? exact : found;
  }

  private around(center: number): (Item & { number: number })[] {
    const position = lowerBound(this.sorted.length, (index) => (this.sorted[index]?.number ?? 0) < center);
    return this.sorted.slice(Math.max(0, position - MAX_NEIGHBOURS), position + MAX_NEIGHBOURS);
  }
}

const MAX_NEIGHBOURS = 8;

/** The first index for which `isBefore` is false. */
export function lowerBound(length: number, isBefore: (index: number) => boolean): number {
  let low = 0;
  let high = length;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isBefore(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
