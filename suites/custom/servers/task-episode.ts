import { setTimeout as sleep } from "node:timers/promises";
import { unknownTool } from "../../../environment/tool-set.js";
import type { Step } from "../../../formats/suite-file/schema.js";
import type { ToolArguments, ToolDefinition, ToolResult } from "../../../formats/tools.js";
import { unlessAborted } from "../../../util/abort.js";
import { HarnessFault, isHarnessFault } from "../../../util/errors.js";
import { canonicalJson } from "../../../util/json.js";
import { type EndState, keyOfStep, type Reading } from "../end-state.js";
import type { IsolationCheck, Probe } from "./isolation.js";
import type { MountedServers } from "./mounted-servers.js";
import { readState, reset, setUp } from "./own-calls.js";
import type { ServerPlan } from "./server-plan.js";
import type { Traffic } from "./traffic.js";

/** Long enough for a clock that counts seconds to move on. */
const TICK_MS = 1050;

/** What all tasks of a suite have in common. */
export interface Shared {
  traffic: Traffic;
  isolation: IsolationCheck;
  /** Set once fresh state can no longer be promised. Every task then ends with it. */
  fault?: HarnessFault;
}

export interface TaskSetup {
  plan: ServerPlan;
  setup: Step[];
  stateCalls: Step[];
  /** Those of them whose result must not change. */
  unchangedCalls: Step[];
  mount(): MountedServers;
  /** Where tasks take turns: lets the next one in. */
  endTurn?: () => void;
}

/** One attempt at one task, from fresh state to the end state. */
export class TaskEpisode {
  private readonly servers: MountedServers;
  /** Those of the isolation check too. */
  private readonly allServers: MountedServers[] = [];
  private readonly agentCalls: Promise<unknown>[] = [];
  /** The state before the set-up, while isolation is still to be shown, and the state after it. */
  private beforeSetup?: Reading[];
  private afterSetup: Reading[] = [];
  private ending?: Promise<EndState>;
  private releasing?: Promise<void>;

  constructor(
    private readonly shared: Shared,
    private readonly task: TaskSetup,
  ) {
    this.servers = this.mount();
  }

  start(): Promise<void> {
    const { plan, setup, stateCalls } = this.task;
    const { isolation } = this.shared;
    return this.inTraffic(async () => {
      await this.servers.start();
      await reset(this.servers, plan);
      if (isolation.isOpenFor(stateCalls)) this.beforeSetup = await readState(this.servers, stateCalls);
      for (const step of setup) isolation.noteSent(step.arguments);
      await setUp(this.servers, setup);
      const unchanged = setup.length === 0 ? this.beforeSetup : undefined;
      this.afterSetup = unchanged ?? (await readState(this.servers, stateCalls));
    });
  }

  async list(): Promise<ToolDefinition[]> {
    return (await this.servers.tools()).visible;
  }

  async call(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult> {
    if (this.ending) throw new Error("The task has ended.");
    const calling = this.callForAgent(name, args, signal);
    this.agentCalls.push(calling.catch(() => undefined));
    const result = await unlessAborted(calling, signal);
    if (!result) throw signal?.reason;
    return result;
  }

  snapshot(): Promise<EndState> {
    this.ending ??= this.readEndState();
    return this.ending;
  }

  /** Settles when the servers have ended and the folder is gone. It never rejects. */
  release(): Promise<void> {
    this.releasing ??= this.finish();
    return this.releasing;
  }

  /** It never waits for another task's isolation check, since the agent's clock is running. */
  private async callForAgent(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult> {
    if (this.shared.fault) throw this.shared.fault;
    const table = await this.servers.tools();
    const tool = table.find(name);
    if (!tool || tool.isHidden) return unknownTool(name, table.visible);
    signal?.throwIfAborted();
    if (this.releasing) throw new Error("The task has ended.");
    this.shared.isolation.noteSent(args);
    return this.servers.call(tool, args);
  }

  private async finish(): Promise<void> {
    const { endTurn } = this.task;
    if (endTurn) {
      // The state is shared, so whatever is on its way must land before the next task's reset.
      await this.ending?.catch(() => undefined);
      await Promise.all(this.allServers.map((servers) => servers.idle()));
      if (this.allServers.some(({ hasLostCall }) => hasLostCall))
        this.shared.fault ??= new HarnessFault(
          "A call to a remote server was never answered, and could still change a later task's state. Check the server, and resume the run.",
          { fatal: true },
        );
    }
    await Promise.all(this.allServers.map((servers) => servers.close()));
    endTurn?.();
  }

  private async readEndState(): Promise<EndState> {
    const { stateCalls } = this.task;
    await Promise.all(this.agentCalls);
    await this.servers.idle();
    const end = await this.inTraffic(() => readState(this.servers, stateCalls));
    const state: EndState = stateCalls.map((step, position) => {
      const start = this.afterSetup[position];
      const reading = end[position] as Reading;
      // The end comes first, since a report shows only the first part of a long state.
      return { ...step, end: reading, ...(canonicalJson(start) !== canonicalJson(reading) && { start }) };
    });
    await this.markUnsteady(state);
    await this.checkIsolation(end);
    return state;
  }

  /** A result with a clock or a request's id in it changes by itself, which is not the agent's doing. */
  private async markUnsteady(state: EndState): Promise<void> {
    const watched = new Set(this.task.unchangedCalls.map(keyOfStep));
    const changed = state.filter((read) => read.start && watched.has(keyOfStep(read)));
    if (changed.length === 0) return;
    await sleep(TICK_MS);
    const again = await this.inTraffic(() => readState(this.servers, changed));
    for (const [position, read] of changed.entries())
      if (canonicalJson(again[position]) !== canonicalJson(read.end)) read.unsteady = true;
  }

  /** Every task that ends takes its turn here, so none is scored while a check is under way. */
  private async checkIsolation(end: Reading[]): Promise<void> {
    const { traffic, isolation } = this.shared;
    const probe = this.beforeSetup && this.probe(this.beforeSetup);
    if (probe && isolation.isDue(probe, end)) {
      await traffic.alone(async () => {
        try {
          if (!this.shared.fault && isolation.isDue(probe, end)) await isolation.run(probe);
        } catch (error) {
          if (isHarnessFault(error) && error.fatal) this.shared.fault = error;
          throw error;
        }
      });
    }
    await traffic.drained();
    if (this.shared.fault) throw this.shared.fault;
  }

  private probe(before: Reading[]): Probe {
    const { plan, stateCalls } = this.task;
    return {
      calls: stateCalls,
      before,
      readOwn: () => readState(this.servers, stateCalls),
      stopOwn: () => this.servers.close(),
      readFresh: async () => {
        const fresh = this.mount();
        try {
          await fresh.start();
          await reset(fresh, plan);
          return await readState(fresh, stateCalls);
        } finally {
          await fresh.idle();
          await fresh.close();
        }
      },
    };
  }

  private mount(): MountedServers {
    const servers = this.task.mount();
    this.allServers.push(servers);
    return servers;
  }

  private inTraffic<T>(work: () => Promise<T>): Promise<T> {
    return this.shared.traffic.shared(async () => {
      if (this.shared.fault) throw this.shared.fault;
      return work();
    });
  }
}
