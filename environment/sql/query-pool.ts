import { HarnessFault } from "../../util/errors.js";
import type { Frame } from "./frames.js";
import { decodeReply, encodeRequest } from "./job-messages.js";
import type { JobInput, JobKind, JobOutput } from "./jobs.js";
import { HEAP_LIMIT_MIB, type QueryProcess, startQueryProcess } from "./start-process.js";

const MAX_QUERY_PROCESSES = 64;
/** Calls that have waited this long behind running queries get processes of their own. */
const PATIENCE_MS = 100;
/** The same, for processes beyond the number that the pool starts readily. */
const LONG_PATIENCE_MS = 5000;
const IDLE_MS = 10_000;
const START_MS = 300;
const LARGE_REPLY_BYTES = 2 ** 20;

/** The query was stopped for using too much time or memory. That is the caller's doing. */
export class QueryLimitError extends Error {}

interface Job {
  request: Buffer[];
  resolve(output: unknown): void;
  reject(error: unknown): void;
  retried: boolean;
}

interface Worker {
  child: QueryProcess;
  job?: Job;
  /** When the worker last started or finished a job. */
  since: number;
  /** False until the first reply: start-up time is not a sign of a slow query. */
  warm: boolean;
  /** It gave a large reply. A process that waits in a blocking read never gives that memory back. */
  swollen?: boolean;
  deadline?: NodeJS.Timeout;
}

/**
 * Runs queries in child processes. One process serves quick calls, whose cost is in the hand-over and
 * not in SQLite; more are started only while slow queries keep the others busy.
 */
export class QueryPool {
  private readonly workers = new Set<Worker>();
  private readonly waiting: Job[] = [];
  private upkeep?: NodeJS.Timeout;
  private closed = false;

  constructor(
    private readonly timeLimitMs: number,
    private readonly readyProcesses: number = MAX_QUERY_PROCESSES,
  ) {}

  run<K extends JobKind>(
    kind: K,
    database: string,
    input: JobInput<K>,
    signal?: AbortSignal,
  ): Promise<JobOutput<K>> {
    if (this.closed) return Promise.reject(new HarnessFault("The tool environment is closed."));
    if (signal?.aborted) return Promise.reject(signal.reason);
    return new Promise((resolve, reject) => {
      const job = { request: encodeRequest({ kind, database, input }), resolve, reject, retried: false } as Job;
      this.waiting.push(job);
      this.dispatch();
      signal?.addEventListener("abort", () => this.cancel(job, signal.reason), { once: true });
    });
  }

  /** Starts the first process ahead of the first call. */
  warmUp(): void {
    if (this.workers.size === 0 && !this.closed) this.start();
  }

  close(): void {
    this.closed = true;
    clearInterval(this.upkeep);
    const jobs = [...this.waiting.splice(0), ...[...this.workers].map((worker) => this.stop(worker))];
    for (const job of jobs) job?.reject(new HarnessFault("The tool environment was closed during a call."));
  }

  private dispatch(): void {
    if (this.workers.size === 0 && this.waiting.length > 0) this.start();
    for (const worker of this.workers) {
      const job = worker.job ? undefined : this.waiting.shift();
      if (job) this.assign(worker, job);
    }
  }

  private assign(worker: Worker, job: Job): void {
    for (const part of job.request) worker.child.send(part);
    worker.job = job;
    worker.since = performance.now();
    // This timer is also what keeps Node alive during a call; an idle pool never does.
    worker.deadline = setTimeout(() => {
      this.stop(worker)?.reject(
        new QueryLimitError(`stopped at its time limit of ${this.timeLimitMs / 1000} s`),
      );
      this.dispatch();
    }, this.timeLimitMs);
  }

  private start(): void {
    const child = startQueryProcess(
      (reply) => this.finish(worker, reply),
      (cause) => this.lose(worker, cause),
    );
    const worker: Worker = { child, since: performance.now(), warm: false };
    this.workers.add(worker);
    this.upkeep ??= setInterval(() => this.resize(), PATIENCE_MS / 2).unref();
  }

  private finish(worker: Worker, frame: Frame): void {
    const [{ job }, reply] = [worker, decodeReply(frame)];
    worker.swollen ||= frame.body.length > LARGE_REPLY_BYTES;
    clearTimeout(worker.deadline);
    Object.assign(worker, { job: undefined, since: performance.now(), warm: true });
    if ("fault" in reply) job?.reject(new HarnessFault(reply.fault));
    else job?.resolve(reply.output);
    this.dispatch();
  }

  /** A process died by itself. Its query gets one more try, unless it ran the process out of memory. */
  private lose(worker: Worker, cause: string): void {
    if (!this.workers.has(worker)) return;
    const job = this.stop(worker);
    if (cause === "SIGABRT")
      job?.reject(new QueryLimitError(`stopped at its memory limit of ${HEAP_LIMIT_MIB} MiB`));
    else if (job?.retried) job.reject(new HarnessFault(`The query process died twice (${cause}).`));
    else if (job) this.waiting.unshift(Object.assign(job, { retried: true }));
    this.dispatch();
  }

  private cancel(job: Job, reason: unknown): void {
    const position = this.waiting.indexOf(job);
    if (position >= 0) this.waiting.splice(position, 1);
    for (const worker of this.workers) if (worker.job === job) this.stop(worker);
    job.reject(reason);
    this.dispatch();
  }

  private stop(worker: Worker): Job | undefined {
    const { job } = worker;
    clearTimeout(worker.deadline);
    worker.job = undefined;
    worker.child.kill();
    this.workers.delete(worker);
    return job;
  }

  /** Grows while every process is stuck on one query, and shrinks to one small process at most when idle. */
  private resize(): void {
    const now = performance.now();
    const workers = [...this.workers];
    const spare = workers.filter(({ swollen }, position) => swollen || position > 0);
    for (const worker of spare) if (!worker.job && now - worker.since > IDLE_MS) this.stop(worker);
    const stuckFor = Math.min(
      ...workers.map(({ job, since, warm }) => (job ? now - since - (warm ? 0 : START_MS) : 0)),
    );
    if (stuckFor <= PATIENCE_MS) return;
    const most = Math.min(MAX_QUERY_PROCESSES, stuckFor > LONG_PATIENCE_MS ? Infinity : this.readyProcesses);
    const extra = Math.min(this.waiting.length, workers.length, most - workers.length);
    for (let started = 0; started < extra; started++) this.start();
    this.dispatch();
  }
}
