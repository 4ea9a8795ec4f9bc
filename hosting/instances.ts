import { randomBytes } from "node:crypto";
import { setMaxListeners } from "node:events";
import { ToolRecorder } from "../benchmark/recorded-tools.js";
import type { Episode } from "../environment/episode.js";
import type { ToolSet } from "../environment/tool-set.js";
import type { Outcome } from "../formats/journal.js";
import type { Capability } from "../formats/vakra/capabilities.js";
import type { Connector } from "../suites/vakra/tools/connector.js";
import { DomainSessions } from "../suites/vakra/tools/sessions.js";
import { isHarnessFault, messageOf } from "../util/errors.js";
import type { Challenge, Challenges } from "./challenges.js";
import { ApiError, type Limits, type RemoteAgent } from "./contract.js";
import type { Instance, InstanceStore } from "./instance-store.js";

interface Live {
  tools: ToolSet;
  release(): void;
}

const ENDED = new Error("This instance has ended.");

/** The life of instances: their start, their tools while they run, and their end. */
export class Instances {
  private readonly live = new Map<string, Promise<Live>>();
  private readonly domains = new Map<string, DomainSessions>();
  /** By owner, the instances whose tools are being opened. They count against the limit too. */
  private readonly starting = new Map<string, number>();

  constructor(
    private readonly store: InstanceStore,
    private readonly challenges: Challenges,
    private readonly connector: Connector,
    private readonly limits: Limits,
    private readonly onEnd: () => void,
  ) {}

  async create(owner: string, challenge: Challenge, agent: RemoteAgent): Promise<Instance> {
    const { capability, task } = challenge;
    const group = { owner, run_group: agent.run_group, capability };
    const isOutdated = ({ domain, dataset_sha256 }: Pick<Instance, "domain" | "dataset_sha256">): boolean =>
      this.challenges.fingerprint(capability, domain) !== dataset_sha256;
    if (agent.run_group && this.store.datasetsOf(group).some(isOutdated))
      throw new ApiError(409, "This run_group was begun on another version of the dataset. Choose a new one.");
    this.expire();
    const { openInstances, instanceSeconds } = this.limits;
    if (this.store.countRunning(owner) + this.countStarting(owner, 0) >= openInstances)
      throw new ApiError(
        429,
        `You have ${openInstances} running instance(s), which is the limit. Stop one first.`,
      );
    this.countStarting(owner, 1);
    let session: Episode | undefined;
    try {
      await this.connector.checkReady(capability, task.domain);
      session = await this.sessionsOf(capability, task.domain).open(task.uuid);
      const names = (await session.list()).map(({ name }) => name);
      const started_ms = Date.now();
      const instance = this.store.add(
        {
          ...group,
          id: `inst_${randomBytes(12).toString("hex")}`,
          secret: randomBytes(32).toString("hex"),
          challenge_id: challenge.id,
          domain: task.domain,
          dataset_sha256: this.challenges.fingerprint(capability, task.domain),
          agent_name: agent.name,
          agent_version: agent.version,
          external_run_id: agent.external_run_id,
          initial_data: session.initialData ?? null,
          started_ms,
          expires_ms: started_ms + Math.round(instanceSeconds * 1000),
        },
        names,
      );
      this.live.set(instance.id, this.record(instance, session));
      return instance;
    } catch (error) {
      session?.release();
      throw error;
    } finally {
      this.countStarting(owner, -1);
    }
  }

  /** Another owner's instance looks exactly like one that does not exist. */
  require(owner: string, id: string): Instance {
    const instance = this.current(this.store.byId(id));
    if (instance?.owner !== owner) throw new ApiError(404, "You have no such instance.");
    return instance;
  }

  runningAt(secret: string): Instance | undefined {
    const instance = this.current(this.store.bySecret(secret));
    return instance?.outcome === null ? instance : undefined;
  }

  /** After a restart, an instance's calls are played again, so that its handles are as the agent left them. */
  async toolsOf(instance: Instance): Promise<ToolSet> {
    if (!this.live.has(instance.id)) {
      const { capability, task } = this.challenges.require(instance.challenge_id);
      const opening = this.sessionsOf(capability, task.domain).open(task.uuid);
      const live = opening.then((session) => this.record(instance, session));
      live.catch((error) => this.end(instance.id, "harness_fault", messageOf(error)));
      this.live.set(instance.id, live);
    }
    return ((await this.live.get(instance.id)) as Live).tools;
  }

  end(id: string, outcome: Outcome, error: string, answer: string | null = null): void {
    if (!this.store.end(id, outcome, error, answer)) return;
    this.release(id);
    this.onEnd();
  }

  expire(): void {
    for (const id of this.store.overdue(Date.now()))
      this.end(id, "time_limit", "The instance expired with no submission.");
  }

  /** Undefined when the server now has other tasks or tools than the instance began with. */
  challengeOf({ challenge_id, capability, domain, dataset_sha256 }: Instance): Challenge | undefined {
    const challenge = this.challenges.find(challenge_id);
    return challenge && this.challenges.fingerprint(capability, domain) === dataset_sha256
      ? challenge
      : undefined;
  }

  sessionsOf(capability: Capability, domain: string): DomainSessions {
    const key = `${capability} ${domain}`;
    const sessions = this.domains.get(key) ?? new DomainSessions(this.connector, capability, domain);
    this.domains.set(key, sessions);
    return sessions;
  }

  /** Running instances stay so in the state, for the next start. */
  async close(): Promise<void> {
    for (const id of [...this.live.keys()]) this.release(id);
    await Promise.all([...this.domains.values()].map((sessions) => sessions.close()));
  }

  private current(instance: Instance | undefined): Instance | undefined {
    if (instance?.outcome !== null) return instance;
    if (instance.expires_ms <= Date.now()) this.expire();
    else if (this.challengeOf(instance)) return instance;
    else this.end(instance.id, "harness_fault", "The server's dataset changed while the instance ran.");
    return this.store.byId(instance.id);
  }

  private async record({ id, capability, domain, started_ms }: Instance, session: Episode): Promise<Live> {
    const ending = new AbortController();
    setMaxListeners(0, ending.signal);
    const end = (reason: Error): void => {
      if (this.live.has(id))
        this.end(id, isHarnessFault(reason) ? "harness_fault" : "tool_call_limit", reason.message);
    };
    const recorder = new ToolRecorder(session, async (all) => all, ending.signal, end, this.limits.toolCalls);
    recorder.calls.push(...this.store.calls(id));
    if (this.sessionsOf(capability, domain).haveState)
      for (const { name, arguments: args } of recorder.calls) await session.call(name, args);
    const { list, call } = recorder.forAgent();
    return {
      tools: {
        list: () => list(),
        call: async (name, args) => {
          const position = recorder.calls.length;
          const result = call(name, args);
          const made = recorder.calls[position];
          if (!made) return result;
          // Saved before it runs too: a forbidden call counts even if the agent submits without waiting for it.
          made.started_ms = Date.now() - started_ms;
          this.store.saveCall(id, position, made);
          await result;
          if (!ending.signal.aborted) this.store.saveCall(id, position, made);
          return result;
        },
      },
      release() {
        ending.abort(ENDED);
        session.release();
      },
    };
  }

  private release(id: string): void {
    this.live.get(id)?.then(
      ({ release }) => release(),
      () => undefined,
    );
    this.live.delete(id);
  }

  private countStarting(owner: string, change: number): number {
    const count = (this.starting.get(owner) ?? 0) + change;
    this.starting.set(owner, count);
    return count;
  }
}
