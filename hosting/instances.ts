import { randomBytes } from "node:crypto";
import { releaseQuietly } from "../benchmark/task-tools.js";
import type { Episode } from "../environment/episode.js";
import type { ToolSet } from "../environment/tool-set.js";
import { codeOfSuite } from "../formats/suite-key.js";
import { HarnessFault, messageOf } from "../util/errors.js";
import { parseJson } from "../util/json.js";
import { redact } from "../util/secrets.js";
import { Capacity } from "./capacity.js";
import type { Challenge, Challenges } from "./challenges.js";
import { ApiError, type RemoteAgent } from "./contract.js";
import type { Ending, Instance, InstanceStore, RunGroup } from "./instance-store.js";
import { LiveEpisode } from "./live-episode.js";
import { restoreState } from "./restore-state.js";
import { episodeContextFor } from "./run-settings.js";
import type { HostSetup } from "./setup.js";

/** Beyond one call's time limit, how long an instance may take to end. Reading a state may start a server. */
const ENDING_GRACE_SECONDS = 120;

const EXPIRED: Ending = { outcome: "time_limit", error: "The instance expired with no submission." };
const CHANGED: Ending = {
  outcome: "harness_fault",
  error: "The server's dataset changed while the instance ran.",
};
const LOST: Ending = {
  outcome: "harness_fault",
  error: "The server stopped while the instance ran, and its calls cannot be sent again.",
};

/** The life of instances: their start, their tools while they run, and their end. */
export class Instances {
  private readonly live = new Map<string, Promise<LiveEpisode>>();
  private readonly starting = new Set<Promise<Instance>>();
  /**
   * Instances whose end has begun. The store has them as running until their episode is released, so they keep
   * their place, and a crash never leaves an answer without its end state.
   */
  private readonly ending = new Map<string, Promise<void>>();
  private readonly capacity: Capacity;
  private isClosed = false;

  constructor(
    private readonly store: InstanceStore,
    private readonly challenges: Challenges,
    private readonly setup: HostSetup,
    private readonly onEnd: () => void,
  ) {
    this.capacity = new Capacity(store, setup.limits.openInstances);
  }

  /** Call it before any instance expires: one that could not go on must not fail for want of a submission. */
  endThoseLostInRestart(): void {
    for (const instance of this.store.running()) {
      const suite = this.challenges.suiteOf(instance.suite);
      if (suite && !suite.replayable) this.storeEnding(instance.id, LOST, Date.now());
      else if (!suite || this.dueEnding(instance) === CHANGED)
        this.storeEnding(instance.id, CHANGED, Date.now());
    }
  }

  async create(owner: string, challenge: Challenge, agent: RemoteAgent): Promise<Instance> {
    const group = { owner, run_group: agent.run_group, suite: codeOfSuite(challenge.suite.key) };
    const isOutdated = ({ domain, dataset_sha256 }: Pick<Instance, "domain" | "dataset_sha256">): boolean =>
      this.challenges.fingerprint(challenge, domain) !== dataset_sha256;
    if (agent.run_group && this.store.datasetsOf(group).some(isOutdated))
      throw new ApiError(409, "This run_group was begun on another version of the dataset. Choose a new one.");
    await this.expire();
    this.requireOpen();
    const unreserve = this.capacity.reserve(owner, challenge.suite);
    const start = this.start(group, challenge, agent);
    this.starting.add(start);
    try {
      return await start;
    } finally {
      this.starting.delete(start);
      unreserve();
    }
  }

  /** Waits for an end that has begun. Another owner's instance looks exactly like one that does not exist. */
  async require(owner: string, id: string): Promise<Instance> {
    const instance = this.store.byId(id);
    if (instance?.owner !== owner) throw new ApiError(404, "You have no such instance.");
    const due = this.dueEnding(instance);
    if (due) return this.end(instance, due);
    await this.ending.get(id);
    return this.store.byId(id) as Instance;
  }

  runningAt(secret: string): Instance | undefined {
    const instance = this.store.bySecret(secret);
    if (instance?.outcome !== null) return undefined;
    const due = this.dueEnding(instance);
    if (due) this.endInBackground(instance, due);
    return this.ending.has(instance.id) ? undefined : instance;
  }

  async toolsOf(instance: Instance): Promise<ToolSet> {
    this.requireOpen();
    try {
      return (await this.episodeOf(instance)).tools;
    } catch (error) {
      await this.end(instance, { outcome: "harness_fault", error: messageOf(error) });
      throw error;
    }
  }

  /** Gives the instance once it has ended. Only the first ending counts, and so only a first submission. */
  async end(instance: Instance, ending: Ending): Promise<Instance> {
    const { id } = instance;
    if (!this.ending.has(id) && this.store.byId(id)?.outcome === null) {
      this.requireOpen();
      const finishing = this.finish(instance, ending).finally(() => this.ending.delete(id));
      this.ending.set(id, finishing);
    }
    await this.ending.get(id);
    return this.store.byId(id) as Instance;
  }

  async expire(): Promise<void> {
    await Promise.all(this.store.overdue(Date.now()).map((instance) => this.end(instance, EXPIRED)));
  }

  /** Releases every episode. An instance whose calls can be sent again stays running, for the next start. */
  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.allSettled([...this.starting, ...this.ending.values()]);
    const closing = this.store.running().map(async (instance) => {
      if (this.challenges.suiteOf(instance.suite)?.replayable)
        await (await this.live.get(instance.id))?.suspend();
      else await this.finish(instance, LOST);
    });
    await Promise.allSettled(closing);
  }

  private async start(group: RunGroup, challenge: Challenge, agent: RemoteAgent): Promise<Instance> {
    const { suite, task } = challenge;
    const context = episodeContextFor(this.setup);
    await suite.checkReady?.(context, [task.domain]);
    const episode = await suite.open(task, context);
    try {
      const toolNames = (await episode.list()).map(({ name }) => name);
      // An instance that no reply can describe must not be stored, since it would count against the agent.
      if (episode.initialData !== undefined) parseJson(episode.initialData);
      this.requireOpen();
      const started_ms = Date.now();
      const instance = this.store.add(
        {
          ...group,
          id: `inst_${randomBytes(12).toString("hex")}`,
          secret: randomBytes(32).toString("hex"),
          challenge_id: challenge.id,
          domain: task.domain,
          dataset_sha256: this.challenges.fingerprint(challenge, task.domain),
          agent_name: agent.name,
          agent_version: agent.version,
          external_run_id: agent.external_run_id,
          initial_data: episode.initialData ?? null,
          started_ms,
          expires_ms: started_ms + Math.round(this.setup.limits.instanceSeconds * 1000),
        },
        { toolNames, hasEndState: episode.snapshot !== undefined },
      );
      this.live.set(instance.id, Promise.resolve(this.recorded(instance, challenge, episode)));
      return instance;
    } catch (error) {
      await releaseQuietly(episode);
      throw error;
    }
  }

  private episodeOf(instance: Instance): Promise<LiveEpisode> {
    const episode = this.live.get(instance.id) ?? this.reopen(instance);
    this.live.set(instance.id, episode);
    return episode;
  }

  /** Opens the episode of an instance that outlived a restart. */
  private async reopen(instance: Instance): Promise<LiveEpisode> {
    const challenge = this.challenges.ofInstance(instance);
    if (!challenge) throw new HarnessFault(CHANGED.error);
    if (!challenge.suite.replayable) throw new HarnessFault(LOST.error);
    const episode = await challenge.suite.open(challenge.task, episodeContextFor(this.setup));
    try {
      await restoreState(episode, this.store.calls(instance.id));
      return this.recorded(instance, challenge, episode);
    } catch (error) {
      await releaseQuietly(episode);
      throw error;
    }
  }

  private recorded(instance: Instance, { suite }: Challenge, episode: Episode): LiveEpisode {
    return new LiveEpisode(instance, episode, {
      store: this.store,
      maxCalls: this.setup.limits.toolCalls,
      replayable: suite.replayable,
      endingSeconds: this.setup.toolTimeoutSeconds + ENDING_GRACE_SECONDS,
      onInterrupted: (ending) => this.endInBackground(instance, ending),
    });
  }

  private async finish(instance: Instance, asked: Ending): Promise<void> {
    const { id } = instance;
    const stoppedMs = Date.now();
    // After a restart there is no episode, and only an end state is worth opening one for.
    const needsEpisode = asked.outcome !== "harness_fault" && this.store.hasEndState(id);
    let ending = asked;
    try {
      const episode = await (needsEpisode ? this.episodeOf(instance) : this.live.get(id));
      if (episode) ending = await episode.finish(asked);
    } catch (error) {
      if (asked.outcome === "answered")
        ending = { ...asked, outcome: "harness_fault", error: messageOf(error) };
    }
    this.live.delete(id);
    this.storeEnding(id, ending, stoppedMs);
  }

  private storeEnding(id: string, ending: Ending, stoppedMs: number): void {
    const error = redact(ending.error);
    this.store.end(id, { ...ending, error }, stoppedMs);
    if (ending.outcome === "harness_fault") this.setup.warn(`Instance ${id} met a harness fault. ${error}`);
    this.onEnd();
  }

  /** Why a running instance cannot go on, if it cannot. */
  private dueEnding(instance: Instance): Ending | undefined {
    if (instance.outcome !== null) return undefined;
    if (instance.expires_ms <= Date.now()) return EXPIRED;
    return this.challenges.ofInstance(instance) ? undefined : CHANGED;
  }

  private endInBackground(instance: Instance, ending: Ending): void {
    this.end(instance, ending).catch((error) =>
      this.setup.warn(`Instance ${instance.id} could not be ended: ${messageOf(error)}`),
    );
  }

  private requireOpen(): void {
    if (this.isClosed) throw new Error("The server is stopping.");
  }
}
