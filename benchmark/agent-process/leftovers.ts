// Which timers a task's code has set, and when it last did anything. Node tells that only through async hooks.
import { AsyncLocalStorage, createHook } from "node:async_hooks";

/** The fields of Node's timers that say when one is due, and whether it has fired or been cleared. */
interface Timer {
  hasRef(): boolean;
  _destroyed?: boolean;
  _idleTimeout?: number;
  _repeat?: number | null;
}

const running = new AsyncLocalStorage<Leftovers>();

createHook({
  init(_id, type, _trigger, timer) {
    const leftovers = running.getStore();
    if (!leftovers) return;
    leftovers.activeAt = Date.now();
    if (type === "Timeout" || type === "Immediate") leftovers.add(timer as Timer);
  },
}).enable();

export const currentLeftovers = (): Leftovers | undefined => running.getStore();

const FIRST_SWEEP = 1000;

export class Leftovers {
  activeAt: number = Date.now();
  private readonly dueAt = new Map<Timer, number>();
  private sweepAt = FIRST_SWEEP;
  private isClosed = false;

  constructor(readonly task: number) {}

  get idleMs(): number {
    return Date.now() - this.activeAt;
  }

  /** Runs code, and all that it sets going, as this task's. */
  watch<T>(code: () => T): T {
    return running.run(this, code);
  }

  add(timer: Timer): void {
    if (this.isClosed) return;
    this.dueAt.set(timer, performance.now() + (timer._idleTimeout ?? 0));
    if (this.dueAt.size < this.sweepAt) return;
    for (const earlier of this.dueAt.keys()) if (earlier._destroyed) this.dueAt.delete(earlier);
    this.sweepAt = FIRST_SWEEP + 2 * this.dueAt.size;
  }

  /** Whether a timer is still to fire before the deadline. Of an interval, only the first tick after `since` counts. */
  hasTimer(since: number, deadline: number): boolean {
    return [...this.dueAt].some(([timer, dueAt]) => {
      if (timer._destroyed || !timer.hasRef()) return false;
      if (!timer._repeat) return dueAt <= deadline;
      const tickAt = Math.max(since + timer._repeat, dueAt);
      return tickAt <= deadline && performance.now() <= tickAt;
    });
  }

  close(): void {
    this.isClosed = true;
    this.dueAt.clear();
  }
}
