import { once, setMaxListeners } from "node:events";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Job } from "bullmq";
import type { Redis } from "ioredis";
import pLimit, { type LimitFunction } from "p-limit";
import { embeddingRanker } from "../agents/embedding-ranker.js";
import { type Attempt, type AttemptSetup, attemptTask } from "../benchmark/attempt.js";
import { withSecretsHidden } from "../benchmark/hide-secrets.js";
import { SizeGuess } from "../benchmark/metering/reservations.js";
import { episodeContextOf, type MountedSuite } from "../benchmark/mounted-suite.js";
import { changesSince } from "../benchmark/plan.js";
import {
  type Announcement,
  announcementKey,
  connectQueue,
  KEPT_SECONDS,
  OPEN_RUNS,
  QUEUE_PREFIX,
  refusalsKey,
  type TaskJob,
  untilSilent,
} from "../benchmark/queue/redis.js";
import { redisLimits } from "../benchmark/queue/redis-limits.js";
import { headerSchema, promptVersionOf, type RunHeader } from "../formats/journal.js";
import { createEmbedder } from "../models/embedders/embedder.js";
import { PriceList } from "../models/prices.js";
import type { ConnectionOptions } from "../suites/vakra/tools/connector.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { InputError, messageOf } from "../util/errors.js";
import { canonicalJson } from "../util/json.js";
import { checked } from "../util/json-file.js";
import { VERSION } from "../util/package-info.js";
import { redact } from "../util/secrets.js";
import { type AgentChoice, chooseAgent } from "./choose-agent.js";
import { type DataOptions, openDataset } from "./open-dataset.js";
import { openSuite, openSuiteOfRun, ownSuiteIn, type SuiteOptions } from "./open-suite.js";
import type { Cleanup } from "./prepare-run.js";
import { toolsOfRun } from "./vakra-options.js";

export interface WorkerOptions
  extends SuiteOptions,
    DataOptions,
    ConnectionOptions,
    Pick<AgentChoice, "agent" | "agentCommand" | "baseUrl" | "maxRetries" | "extraHeaders" | "extraBody"> {
  queue: string;
  /** Tasks at a time, over all runs. The default is 4. */
  concurrency?: number;
  signal: AbortSignal;
  onEvent?(text: string): void;
}

const POLL_MS = 100;
/** How long after a worker's death its tasks go to another, give or take one check. */
const LOCK_MS = 8000;
/** How long a worker that is stopped goes on with its tasks, before it hands them back. */
const STOP_GRACE_MS = 3000;

/** Works on every run that is announced and that this machine can do exactly, until the signal ends it. */
export async function runWorker(options: WorkerOptions): Promise<void> {
  const { signal } = options;
  setMaxListeners(0, signal);
  // A mistake in either is named now, not when a run comes.
  const own = ownSuiteIn(options);
  if (own !== undefined) await openSuite(own);
  if (own === undefined || options.data) await openDataset(options);
  const { bullmq, redis } = await connectQueue(options.queue);
  const stoppedWithoutRedis = async (): Promise<void> => {
    if (!signal.aborted) await once(signal, "abort");
    await untilSilent(redis);
  };
  await Promise.race([serveRuns(bullmq, redis, options), stoppedWithoutRedis()]).finally(() =>
    redis.disconnect(),
  );
}

async function serveRuns(bullmq: typeof import("bullmq"), redis: Redis, options: WorkerOptions): Promise<void> {
  const { signal, onEvent = () => undefined, concurrency = 4 } = options;
  const limit = pLimit(concurrency);
  const joined = new Map<string, { announced: string; cleanups: Cleanup[] }>();
  const leave = async (id: string): Promise<void> => {
    for (const cleanup of joined.get(id)?.cleanups.reverse() ?? []) await cleanup();
    joined.delete(id);
  };
  const givingUp = new AbortController();
  setMaxListeners(0, givingUp.signal);
  signal.addEventListener("abort", () =>
    setTimeout(() => givingUp.abort(signal.reason), STOP_GRACE_MS).unref(),
  );
  onEvent("Waiting for runs.");
  for (; !signal.aborted; await sleep(POLL_MS)) {
    if (redis.status !== "ready") continue;
    for (const id of new Set([...(await redis.smembers(OPEN_RUNS)), ...joined.keys()])) {
      const announced = await redis.get(announcementKey(id));
      if (announced === (joined.get(id)?.announced ?? "")) continue;
      // The run is over, or was resumed with another budget.
      await leave(id);
      if (announced === null) {
        await redis.srem(OPEN_RUNS, id);
        continue;
      }
      const cleanups: Cleanup[] = [];
      joined.set(id, { announced, cleanups });
      try {
        const attempt = await prepare(
          JSON.parse(announced),
          redis,
          limit,
          { ...options, signal: givingUp.signal },
          cleanups,
        );
        const settings = {
          connection: redis,
          prefix: QUEUE_PREFIX,
          concurrency,
          lockDuration: LOCK_MS,
          stalledInterval: LOCK_MS / 4,
          maxStalledCount: 5,
        };
        const work = async (job: Job<TaskJob>, token?: string): Promise<Attempt> => {
          const attempted = await attempt(job.data);
          if (attempted) return attempted;
          await job.moveToWait(token);
          throw new bullmq.WaitingError();
        };
        const worker = new bullmq.Worker<TaskJob, Attempt>(id, work, settings);
        worker
          .on("error", (error) => onEvent(error.message))
          .on("completed", ({ data }, { entry }) => onEvent(`${data.domain} ${data.uuid} ${entry.outcome}`));
        cleanups.push(() => worker.close());
        onEvent(`Joined run ${id}.`);
      } catch (error) {
        onEvent(`Refused by run ${id}: ${messageOf(error)}`);
        await redis
          .multi()
          .sadd(refusalsKey(id), redact(`${hostname()}: ${messageOf(error)}`))
          .expire(refusalsKey(id), KEPT_SECONDS)
          .exec();
      }
    }
  }
  for (const id of [...joined.keys()]) await leave(id);
}

/** A worker runs only the suite that it was given, whatever path a run announces. */
async function suiteOf(header: RunHeader, options: WorkerOptions): Promise<MountedSuite> {
  const { settings } = header;
  if (settings.capability !== undefined) {
    const dataset = await openDataset({ data: options.data, split: settings.split });
    return new VakraSuite(dataset, settings.capability, { tools: toolsOfRun(options, settings) });
  }
  if (ownSuiteIn(options) !== undefined) return openSuiteOfRun(header, options, "running");
  throw new InputError(`The run is of the suite ${settings.suite}.`, "Give the worker its file with --suite.");
}

/** @throws InputError unless the suite's tasks, data and live tools are the run's. */
async function requireRunsSuite(header: RunHeader, suite: MountedSuite): Promise<void> {
  const { settings, dataset, tools_sha256 } = header;
  if (changesSince(header, suite)) {
    throw new InputError(
      `The run's dataset, ${dataset.name}, has another hash than this worker's ${suite.origin.path}.`,
      `Give the worker the same files with ${suite.originFlag}.`,
    );
  }
  const context = episodeContextOf(settings);
  await suite.checkReady?.(context, settings.domains);
  const { toolsHash } = await suite.prepare(context, settings.domains);
  if (toolsHash !== tools_sha256)
    throw new InputError(
      "This worker's servers list other tools than the run's.",
      "Give it the same build of each.",
    );
}

/** Throws unless this worker's version, suite and agent are the run's. */
async function prepare(
  announcement: Announcement,
  redis: Redis,
  limit: LimitFunction,
  options: WorkerOptions,
  cleanups: Cleanup[],
): Promise<(job: TaskJob) => Promise<Attempt | undefined>> {
  const version = announcement.header.toolgauge;
  if (version !== VERSION)
    throw new InputError(
      `The run is on Toolgauge ${version}, and this worker on ${VERSION}.`,
      "Install the same version.",
    );
  const header = checked(headerSchema, announcement.header, "The run's announcement");
  const { settings } = header;
  const suite = await suiteOf(header, options);
  cleanups.push(() => suite.close());
  await requireRunsSuite(header, suite);
  // This worker's own agent is only for runs that need one.
  const own = {
    agent: settings.agent_sha256 ? options.agent : undefined,
    agentCommand: settings.agent_command ? options.agentCommand : undefined,
  };
  const { baseUrl, maxRetries, signal, onEvent: onWarning } = options;
  const { extra_headers, extra_body } = settings.model_settings ?? {};
  // The secrets among these are not announced, so the worker has them from its own flags.
  const extras = {
    extraHeaders: extra_headers && options.extraHeaders,
    extraBody: extra_body && options.extraBody,
  };
  const model =
    settings.provider || settings.agent_command || settings.agent_sha256
      ? { baseUrl, maxRetries, ...extras }
      : {};
  const { agent, identity, gateway } = await chooseAgent(
    { ...own, ...model },
    { oracle: () => suite.oracle(), earlier: settings, isForeign: true, signal, onWarning, cleanups },
  );
  if (canonicalJson(identity.model_settings) !== canonicalJson(settings.model_settings))
    throw new InputError("This worker's extra headers or body are not the run's.", "Give it the same ones.");
  const codeOf = ({
    agent_sha256,
    agent_command,
  }: Pick<typeof settings, "agent_sha256" | "agent_command">): string =>
    canonicalJson([agent_sha256, agent_command]);
  if (codeOf(identity) !== codeOf(settings))
    throw new InputError("This worker's agent is not the run's.", "Give it the same file or command.");

  const { shortlist_embedder } = settings;
  const rank = shortlist_embedder ? embeddingRanker(await createEmbedder(shortlist_embedder)) : undefined;
  const metering = {
    prices: new PriceList(announcement.prices, { provider: settings.provider ?? "openai", baseUrl }),
    guess: new SizeGuess(),
    ...redisLimits(redis, announcement.limits),
  };
  const tasks = new Map(settings.domains.map((domain) => [domain, suite.tasks(domain)]));
  const promptVersion = promptVersionOf(header);
  return async ({ domain, uuid }) => {
    const task = tasks.get(domain)?.get(uuid);
    if (!task) throw new Error(`The run has no task ${uuid} in ${domain}.`);
    const setup: AttemptSetup = {
      agent,
      gateway,
      settings,
      promptVersion,
      suite,
      rank,
      metering,
      signal,
    };
    const attempt = await limit(() => attemptTask(task, setup));
    // The runner does not know this worker's keys, so they are hidden here.
    return attempt && { ...attempt, entry: withSecretsHidden(attempt.entry) };
  };
}
