// The half of a suite that runs servers. It is loaded on demand, so that scoring needs no MCP client.
import pLimit from "p-limit";
import type { Preparation } from "../../../benchmark/suite.js";
import type { Episode, EpisodeContext } from "../../../environment/episode.js";
import type { SuiteFile } from "../../../formats/suite-file/read-suite-file.js";
import type { SuiteTask } from "../../../formats/suite-file/schema.js";
import { toHarnessFault } from "../../../util/errors.js";
import { canonicalJson, sha256 } from "../../../util/json.js";
import { stateCalls } from "../end-state.js";
import { withShownScratch } from "../scratch-path.js";
import { checkToolNames } from "./check-names.js";
import { IsolationCheck } from "./isolation.js";
import { MountedServers } from "./mounted-servers.js";
import { noticesOf } from "./notices.js";
import { listSeedFolder } from "./seed.js";
import { lockServers } from "./server-locks.js";
import { planServers, type ServerPlan } from "./server-plan.js";
import { type Shared, TaskEpisode } from "./task-episode.js";
import { Traffic } from "./traffic.js";

export class LiveSuite {
  private readonly plan: ServerPlan;
  private readonly positions: Map<string, number>;
  private readonly mounted = new Set<MountedServers>();
  private readonly turns = pLimit(1);
  private readonly shared: Shared;
  private isClosed = false;
  private unlockServers?: () => void;

  /** @throws InputError for a variable that is not set, or files that cannot be copied. */
  constructor(
    private readonly file: SuiteFile,
    private readonly takesTurns: boolean,
  ) {
    this.plan = planServers(file);
    this.positions = new Map(file.content.tasks.map(({ id }, position) => [id, position]));
    this.shared = { traffic: new Traffic(), isolation: new IsolationCheck(takesTurns) };
  }

  /** Calls no tool, since another process may be in the middle of a task. */
  async prepare(context: EpisodeContext): Promise<Preparation> {
    // Planning every task finds a missing seed folder now. A server may need a task's files to start at all.
    const plans = this.file.content.tasks.map((task) => this.planFor(task));
    const servers = this.mount(plans[0] ?? this.plan, context);
    try {
      await this.shared.traffic.shared(() => servers.start());
      const table = await servers.tools();
      checkToolNames(this.file, table);
      // Servers list their tools in any order.
      const tools = table.visible.map(canonicalJson).sort();
      return { notices: noticesOf(this.file, this.plan, table), toolsHash: sha256(tools.join("\n")) };
    } finally {
      await servers.close();
    }
  }

  async open(task: SuiteTask, context: EpisodeContext): Promise<Episode> {
    const plan = this.planFor(task);
    const endTurn = this.takesTurns ? await this.takeTurn(context) : undefined;
    const episode = new TaskEpisode(this.shared, {
      plan,
      setup: [...withShownScratch(this.file.content.setup ?? []), ...(task.setup ?? [])],
      stateCalls: stateCalls(task.expect.state),
      unchangedCalls: stateCalls(task.expect.state?.filter(({ unchanged }) => unchanged)),
      mount: () => this.mount(plan, context),
      endTurn,
    });
    try {
      await episode.start();
    } catch (error) {
      await episode.release();
      throw toHarnessFault(error);
    }
    // The engine wraps an episode by spreading it, which would lose a class's methods.
    return {
      list: () => episode.list(),
      call: (name, args, signal) => episode.call(name, args, signal),
      ...(task.expect.state && { snapshot: () => episode.snapshot() }),
      release: () => episode.release(),
      mayHang: true,
    };
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await Promise.all([...this.mounted].map((servers) => servers.close()));
    this.unlockServers?.();
  }

  private planFor(task: SuiteTask): ServerPlan {
    const position = this.positions.get(task.id) ?? -1;
    const { seed, files } = this.file.content.tasks[position] ?? task;
    return {
      ...this.plan,
      layers: [...this.plan.layers, { seed: listSeedFolder(this.file, ["tasks", position], seed), files }],
    };
  }

  private mount(plan: ServerPlan, { toolTimeoutSeconds }: EpisodeContext): MountedServers {
    const servers = new MountedServers(plan, toolTimeoutSeconds, () => this.mounted.delete(servers));
    this.mounted.add(servers);
    if (this.isClosed) void servers.close();
    return servers;
  }

  /** Waits for this suite's other tasks, and then for other programs. */
  private async takeTurn({ toolTimeoutSeconds }: EpisodeContext): Promise<() => void> {
    const endTurn = await this.awaitTurn();
    try {
      const unlock = await lockServers(this.plan, toolTimeoutSeconds);
      this.unlockServers = unlock;
      return () => {
        unlock();
        endTurn();
      };
    } catch (error) {
      endTurn();
      throw error;
    }
  }

  /** Resolves, once no other task is open, with what lets the next one in. */
  private awaitTurn(): Promise<() => void> {
    return new Promise((giveTurn) => {
      void this.turns(() => new Promise<void>((endTurn) => giveTurn(endTurn)));
    });
  }
}
