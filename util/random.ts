import { createHash } from "node:crypto";

/** A seeded generator (sfc32). It uses integer arithmetic only, so every machine draws the same values. */
export class Random {
  private readonly state: Uint32Array;

  constructor(private readonly seed: string | number) {
    const digest = createHash("sha256").update(String(seed)).digest();
    this.state = Uint32Array.from([0, 4, 8, 12], (offset) => digest.readUInt32LE(offset));
  }

  /** An independent stream, so that a change in one part of a dataset leaves the others as they were. */
  fork(label: string): Random {
    return new Random(`${this.seed}/${label}`);
  }

  /** From 0 up to, but not including, 1. */
  fraction(): number {
    const { state } = this;
    const [a, b, c, count] = state as unknown as [number, number, number, number];
    const sum = (a + b + count) >>> 0;
    state[0] = b ^ (b >>> 9);
    state[1] = c + (c << 3);
    state[2] = ((c << 21) | (c >>> 11)) + sum;
    state[3] = count + 1;
    return sum / 2 ** 32;
  }

  /** Both ends are included. */
  integer(least: number, most: number): number {
    return least + Math.floor(this.fraction() * (most - least + 1));
  }

  /** Like `integer`, but the middle of the range is likelier than its ends. */
  around(least: number, most: number): number {
    return Math.round((this.integer(least, most) + this.integer(least, most) + this.integer(least, most)) / 3);
  }

  chance(probability: number): boolean {
    return this.fraction() < probability;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.integer(0, items.length - 1)] as T;
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let last = result.length - 1; last > 0; last--) {
      const other = this.integer(0, last);
      [result[last], result[other]] = [result[other] as T, result[last] as T];
    }
    return result;
  }
}
