import { setTimeout as sleep } from "node:timers/promises";
import type { Redis } from "ioredis";
import type { RunHeader } from "../../formats/journal.js";
import type { Rates } from "../../models/prices.js";
import { InputError, messageOf } from "../../util/errors.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import { importOptional } from "../../util/optional-package.js";
import { publicUrl, registerSecret } from "../../util/secrets.js";

/** What a worker needs to know of a run. It holds no key and no gold. */
export interface Announcement {
  header: RunHeader;
  /** The user's own. */
  prices: Record<string, Rates>;
  /** Names the Redis keys of the budget and the request rate, which a run's capabilities share. */
  limits: { id: string; maxCost?: number; requestsPerMinute?: number };
}

export interface TaskJob {
  domain: string;
  uuid: string;
}

/** The set of runs that have tasks out. Each has a BullMQ queue of its own, so a refused worker never takes one of its tasks. */
export const OPEN_RUNS = "toolgauge:runs";
export const QUEUE_PREFIX = "toolgauge:queue";
export const announcementKey = (run: string): string => `toolgauge:run:${run}`;
export const refusalsKey = (run: string): string => `toolgauge:refusals:${run}`;
/** A run whose runner has been silent this long is over, as far as workers are concerned. */
export const ANNOUNCEMENT_SECONDS = 30;
export const KEPT_SECONDS: number = 7 * 24 * 3600;

/** The same when a run is resumed, so that it finds the results that came in while it was down. */
export const runId = ({ started_at, settings, dataset }: RunHeader): string =>
  sha256(canonicalJson([started_at, settings, dataset.sha256])).slice(0, 20);

const SILENCE_MS = 5000;

/** Commands wait for ever for a Redis that is down or frozen, so whatever is stopping races against this. */
export async function untilSilent(redis: Redis): Promise<void> {
  const wait = (ms: number): Promise<void> => sleep(ms, undefined, { ref: false });
  const answers = (): Promise<unknown> => Promise.race([redis.ping().catch(() => undefined), wait(SILENCE_MS)]);
  while (redis.status === "ready" && (await answers())) await wait(100);
}

export async function connectQueue(url: string): Promise<{ bullmq: typeof import("bullmq"); redis: Redis }> {
  if (!/^rediss?:\/\//.test(url) || !URL.canParse(url))
    throw new InputError(`"${publicUrl(url)}" is not a Redis address.`, "Start it with redis:// or rediss://.");
  registerSecret(new URL(url).password);
  const bullmq = await importOptional<typeof import("bullmq")>("bullmq", "A queue", "bullmq ioredis");
  const { Redis } = await importOptional<typeof import("ioredis")>("ioredis", "A queue", "bullmq ioredis");
  const redis = new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null });
  let cause: unknown;
  // After a first connection the client reconnects by itself.
  redis.on("error", (error) => {
    cause = error;
  });
  await redis.connect().catch((error) => {
    redis.disconnect();
    throw new InputError(
      `Redis at ${publicUrl(url)} cannot be reached (${messageOf(cause ?? error)}).`,
      "Start it, or check --queue.",
    );
  });
  return { bullmq, redis };
}
