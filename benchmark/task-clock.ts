import { setTimeout as sleep } from "node:timers/promises";
import { HarnessFault, isHarnessFault } from "../util/errors.js";

export class TimeLimitError extends Error {}

/** The least time for which a reply that is overdue is still waited for. */
const LEAST_OVERTIME_MS = 10_000;

/**
 * A task's time limit. It counts only the agent's own time, and not waits for the harness or for a failing server.
 * When time runs out during a model request, the reply decides: if it comes, the model was slow; if not, its server hung.
 * The same goes for a call to a tool server in another process.
 */
export class TaskClock {
  private startedAt?: number;
  private pausedAt = 0;
  private pauses = 0;
  private excused = 0;
  private awaitedReplies = 0;
  private awaitedCalls = 0;
  private timer?: NodeJS.Timeout;

  constructor(
    private readonly seconds: number,
    private readonly end: (reason: Error) => void,
  ) {}

  get excusedMs(): number {
    return this.excused + (this.pauses > 0 ? performance.now() - this.pausedAt : 0);
  }

  private get overtimeMs(): number {
    return Math.max(this.seconds * 1000, LEAST_OVERTIME_MS);
  }

  private get leftMs(): number {
    if (this.startedAt === undefined) return Infinity;
    return this.seconds * 1000 - (performance.now() - this.startedAt - this.excusedMs);
  }

  start(): void {
    this.startedAt = performance.now();
    this.check();
  }

  /** An agent that blocks the thread keeps the timer from firing, so the time is looked at once more. */
  stop(): void {
    this.endIfOver();
    clearTimeout(this.timer);
    this.startedAt = undefined;
  }

  async pause<T>(waiting: Promise<T>): Promise<T> {
    if (this.pauses++ === 0) this.pausedAt = performance.now();
    try {
      return await waiting;
    } finally {
      if (--this.pauses === 0) this.excuse(performance.now() - this.pausedAt);
    }
  }

  excuse(milliseconds: number): void {
    this.excused += milliseconds;
    this.check();
  }

  async awaitReply<T>(reply: Promise<T>): Promise<T> {
    this.awaitedReplies++;
    try {
      const value = await reply;
      this.endIfOver();
      return value;
    } finally {
      this.awaitedReplies--;
      // A failure gets to end the task with its own cause first.
      if (this.leftMs <= 0) setImmediate(() => this.check());
    }
  }

  /** A call has a time limit of its own, so it needs no overtime. One that is made after time is up is not waited for. */
  async awaitCall<T>(result: Promise<T>): Promise<T> {
    if (this.leftMs <= 0) return result;
    this.awaitedCalls++;
    try {
      return await result;
    } finally {
      this.awaitedCalls--;
      if (this.leftMs <= 0) setImmediate(() => this.check());
    }
  }

  private endIfOver(): void {
    if (this.leftMs <= 0) this.end(new TimeLimitError(`No answer within the time limit of ${this.seconds} s.`));
  }

  private check(): void {
    clearTimeout(this.timer);
    if (this.startedAt === undefined || this.pauses > 0) return;
    const left = this.leftMs;
    if (left <= 0 && this.awaitedCalls > 0) return;
    const wait = left > 0 || this.awaitedReplies === 0 ? left : left + this.overtimeMs;
    if (wait > 0) this.timer = setTimeout(() => this.check(), wait);
    else if (this.awaitedReplies === 0) this.endIfOver();
    else this.end(this.silentServer());
  }

  private silentServer(): HarnessFault {
    return new HarnessFault(
      `The model's server had not replied ${this.overtimeMs / 1000} s after the time limit of ${this.seconds} s. Check the server. If the model is that slow, start again with a longer --timeout, or with --max-output-tokens.`,
    );
  }
}

/** Runs the agent on the clock. Once its task has ended, it has a moment to say that a server was to blame. */
export async function withinTime<T>(
  run: () => Promise<T>,
  clock: TaskClock,
  signal: AbortSignal,
  graceMs: () => number,
): Promise<T> {
  signal.throwIfAborted();
  clock.start();
  const ended = new Promise<void>((resolve) =>
    signal.addEventListener("abort", () => resolve(), { once: true }),
  );
  const running = (async () => run())();
  await Promise.race([running.catch(() => undefined), ended]);
  clock.stop();
  if (!signal.aborted) return running;
  const grace = new AbortController();
  const lastWord = await Promise.race([
    running.catch((error) => error),
    sleep(graceMs(), undefined, { signal: grace.signal }),
  ]);
  grace.abort();
  throw isHarnessFault(lastWord) ? lastWord : signal.reason;
}
