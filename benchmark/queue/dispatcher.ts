import type { Queue, QueueEvents } from "bullmq";
import type { Redis } from "ioredis";
import * as z from "zod";
import { entryHead } from "../../formats/entry-head.js";
import { type RunHeader, taskEntrySchema } from "../../formats/journal.js";
import type { Task } from "../../formats/task.js";
import { noUsage } from "../../formats/usage.js";
import type { Rates } from "../../models/prices.js";
import { messageOf } from "../../util/errors.js";
import { sha256 } from "../../util/json.js";
import type { Attempt } from "../attempt.js";
import type { Spending } from "../metering/ledger.js";
import {
  ANNOUNCEMENT_SECONDS,
  type Announcement,
  announcementKey,
  connectQueue,
  KEPT_SECONDS,
  OPEN_RUNS,
  QUEUE_PREFIX,
  refusalsKey,
  runId,
  type TaskJob,
  untilSilent,
} from "./redis.js";
import { lastCostKey, raiseSpent } from "./redis-limits.js";

export interface QueueLimits {
  maxCost?: number;
  /** What the journals show of earlier invocations. */
  spent: Spending;
  requestsPerMinute?: number;
  prices: Record<string, Rates>;
}

export interface Dispatcher {
  dispatch(task: Task, header: RunHeader, signal?: AbortSignal): Promise<Attempt | undefined>;
  close(): Promise<void>;
}

const attemptSchema = z.object({
  entry: taskEntrySchema.omit({ tools: true }),
  offer: z.object({ names: z.array(z.string()), offered: z.array(z.number()).nullable() }).optional(),
  fatal: z.boolean(),
});

const HEARTBEAT_MS = 2000;

/** Hands a run's tasks to workers. The results come back here, where the one journal is written. */
export async function openDispatcher(
  url: string,
  headers: RunHeader[],
  given: QueueLimits,
  warn: (text: string) => void = () => undefined,
): Promise<Dispatcher> {
  const { bullmq, redis } = await connectQueue(url);
  const limits = {
    id: sha256(headers.map(runId).join()).slice(0, 20),
    maxCost: given.maxCost,
    requestsPerMinute: given.requestsPerMinute,
  };
  // Redis also knows what was spent on tasks that never reached a journal, but it may lose all that it knows.
  let journalled = given.spent.total;
  let seenInRedis = 0;
  const keepSpent = async (): Promise<void> => {
    seenInRedis = await raiseSpent(redis, limits.id, Math.max(journalled, seenInRedis));
  };
  await keepSpent();
  await redis.set(lastCostKey(limits.id), given.spent.perRequest, "EX", KEPT_SECONDS);
  const lanes = new Map<string, Lane>();
  return {
    async dispatch(task, header, signal) {
      const id = runId(header);
      const announcement = { header, limits, prices: given.prices };
      const lane = lanes.get(id) ?? new Lane(bullmq, redis, id, announcement, { warn, keepSpent });
      lanes.set(id, lane);
      const attempt = await lane.attempt(task, signal);
      journalled += attempt?.entry.usage.cost_usd ?? 0;
      return attempt;
    },
    async close() {
      const closed = Promise.all([...lanes.values()].map((lane) => lane.close()));
      await Promise.race([closed, untilSilent(redis)]).finally(() => redis.disconnect());
    },
  };
}

interface Waiter {
  job: TaskJob;
  isAdded: boolean;
  settle(attempt: unknown, failure?: string): void;
}

/** One journal's queue. */
class Lane {
  private readonly queue: Queue<TaskJob, Attempt>;
  private readonly events: QueueEvents;
  private readonly waiting = new Map<string, Waiter>();
  private readonly heartbeat: NodeJS.Timeout;
  private readonly ready: Promise<unknown>;
  private beats = 0;
  private wasInterrupted = false;

  constructor(
    bullmq: typeof import("bullmq"),
    private readonly redis: Redis,
    private readonly id: string,
    private readonly announcement: Announcement,
    private readonly run: { warn(text: string): void; keepSpent(): Promise<void> },
  ) {
    this.queue = new bullmq.Queue(id, { connection: redis, prefix: QUEUE_PREFIX });
    this.events = new bullmq.QueueEvents(id, { connection: redis, prefix: QUEUE_PREFIX });
    this.queue.on("error", () => undefined);
    this.events.on("error", () => undefined);
    for (const event of ["completed", "failed"] as const)
      this.events.on(event, ({ jobId }: { jobId: string }) => void this.collect(jobId));
    this.heartbeat = setInterval(() => this.beat().catch(() => undefined), HEARTBEAT_MS);
    this.ready = Promise.all([this.events.waitUntilReady(), this.announce()]);
  }

  /** A task's job has a fixed id, so a resumed runner finds it done or under way instead of adding it again. */
  async attempt(task: Task, signal?: AbortSignal): Promise<Attempt | undefined> {
    const { domain, uuid } = task;
    const jobId = `task-${sha256(`${domain}/${uuid}`).slice(0, 24)}`;
    let interrupt = (): void => undefined;
    const outcome = new Promise<Attempt | undefined>((resolve) => {
      interrupt = () => {
        this.wasInterrupted = true;
        resolve(undefined);
      };
      const settle: Waiter["settle"] = (attempt, failure) => {
        const parsed = attemptSchema.safeParse(attempt).data;
        const error = `A worker gave no result: ${failure ?? "its reply could not be read"}`;
        const fault = {
          ...entryHead(task),
          outcome: "harness_fault",
          error,
          answer: "",
          duration_s: 0,
        } as const;
        resolve(
          parsed?.entry.uuid === uuid
            ? parsed
            : { entry: { ...fault, calls: [], messages: [], usage: noUsage() }, fatal: false },
        );
      };
      this.waiting.set(jobId, { job: { domain, uuid }, isAdded: false, settle });
    });
    signal?.addEventListener("abort", interrupt);
    this.ready
      .then(() => this.add(jobId))
      .then(() => this.collect(jobId))
      .catch((error) => this.waiting.get(jobId)?.settle(undefined, messageOf(error)));
    const attempt = await outcome;
    signal?.removeEventListener("abort", interrupt);
    this.waiting.delete(jobId);
    // The caller writes the journal before the next turn of the event loop, and only then may the job go.
    if (attempt) setImmediate(() => this.queue.remove(jobId).catch(() => undefined));
    return attempt;
  }

  async close(): Promise<void> {
    clearInterval(this.heartbeat);
    // What cannot be tidied away is no reason to fail a run whose journal is written.
    await Promise.allSettled([this.events.close(), this.withdraw()]);
  }

  private async withdraw(): Promise<void> {
    await this.redis
      .multi()
      .srem(OPEN_RUNS, this.id)
      .del(announcementKey(this.id), refusalsKey(this.id))
      .exec();
    // An interrupted run keeps its finished jobs for the resumed one.
    await (this.wasInterrupted ? this.queue.drain() : this.queue.obliterate({ force: true }));
    await this.queue.close();
  }

  private async add(jobId: string): Promise<void> {
    const waiter = this.waiting.get(jobId);
    if (!waiter) return;
    await this.queue.add("task", waiter.job, { jobId });
    waiter.isAdded = true;
  }

  /** Takes a job's result if it has one. False when Redis no longer knows the job. */
  private async collect(jobId: string): Promise<boolean> {
    if (!this.waiting.get(jobId)?.isAdded) return true;
    const job = await this.queue.getJob(jobId).catch(() => null);
    if (job?.finishedOn) this.waiting.get(jobId)?.settle(job.returnvalue, job.failedReason);
    return job !== undefined;
  }

  /** True when Redis had lost the announcement. The budget goes first, since workers join on seeing it. */
  private async announce(): Promise<boolean> {
    await this.run.keepSpent();
    const replies = await this.redis
      .multi()
      .set(announcementKey(this.id), JSON.stringify(this.announcement), "EX", ANNOUNCEMENT_SECONDS)
      .sadd(OPEN_RUNS, this.id)
      .exec();
    return replies?.[1]?.[1] === 1;
  }

  /** Also collects results whose event was missed, and puts back jobs that Redis has lost. */
  private async beat(): Promise<void> {
    const { warn } = this.run;
    if (this.redis.status !== "ready")
      return this.beats++ % 15 === 0
        ? warn("Redis does not answer. Waiting for it; Ctrl-C stops the run.")
        : undefined;
    const wasForgotten = await this.announce();
    for (const refusal of await this.redis.spop(refusalsKey(this.id), 100))
      warn(`A worker was refused: ${refusal}`);
    const isDue = this.waiting.size > 0 && this.beats++ % 5 === 2;
    if (isDue && !wasForgotten && (await this.queue.getWorkersCount()) === 0)
      warn("No worker has taken this run. Start one with: toolgauge worker --queue URL");
    if (!isDue && !wasForgotten) return;
    let lost = 0;
    for (const jobId of [...this.waiting.keys()]) {
      if ((await this.collect(jobId)) || !this.waiting.has(jobId)) continue;
      lost++;
      await this.add(jobId);
    }
    if (lost > 0) warn(`Redis had lost ${lost} task(s). They are queued again.`);
  }
}
