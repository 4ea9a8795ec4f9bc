/** An amount that requests draw on. Each reserves its worst case first, so that concurrent ones cannot overdraw it. */
export interface Ledger {
  /**
   * Grants from `least` up to `wanted`; "wait" while others hold what is missing; "spent" when it is gone.
   * A request that cannot tell its size wants Infinity, and then needs at least what earlier ones took.
   */
  reserve(least: number, wanted: number): Promise<number | "wait" | "spent">;
  settle(reserved: number, used: number): Promise<void>;
  /** What is not yet spent, whoever holds it. */
  left(): Promise<number>;
}

/** What a run's tasks share, whether they run in one process or on many. */
export interface SharedLimits {
  /** Dollars. */
  cost?: Ledger;
  /** How many milliseconds to wait before the next model request. */
  nextTurn?(): Promise<number>;
}

/** What a run's earlier invocations cost. */
export interface Spending {
  total: number;
  perRequest: number;
}

export class LocalLedger implements Ledger {
  private reserved = 0;
  private holders = 0;
  private spent: number;

  constructor(
    private readonly limit: number,
    private readonly earlier: Spending = { total: 0, perRequest: 0 },
  ) {
    this.spent = earlier.total;
  }

  async reserve(least: number, wanted: number): Promise<number | "wait" | "spent"> {
    const free = this.limit - this.spent - this.reserved;
    const needed = wanted === Infinity ? Math.max(least, this.earlier.perRequest) : least;
    if (free < needed || free <= 0) return this.holders > 0 ? "wait" : "spent";
    const granted = Math.min(wanted, free);
    this.reserved += granted;
    this.holders++;
    return granted;
  }

  async left(): Promise<number> {
    return this.limit - this.spent;
  }

  async settle(reserved: number, used: number): Promise<void> {
    this.reserved = --this.holders > 0 ? this.reserved - reserved : 0;
    this.spent += used;
  }
}

/** Spaces requests evenly. */
export function localPace(requestsPerMinute: number): () => Promise<number> {
  let next = 0;
  return async () => {
    const now = performance.now();
    const turn = Math.max(now, next);
    next = turn + 60_000 / requestsPerMinute;
    return turn - now;
  };
}
