import { existsSync } from "node:fs";
import { mkdir, symlink } from "node:fs/promises";
import { join } from "node:path";
import { plainRoute } from "../../../environment/mcp/configured-routes.js";
import { ToolConnection } from "../../../environment/mcp/connection.js";
import { GroupTransport } from "../../../environment/mcp/group-transport.js";
import type { Route } from "../../../environment/mcp/handshake.js";
import type { ToolArguments, ToolDefinition, ToolResult } from "../../../formats/tools.js";
import { unlessAborted } from "../../../util/abort.js";
import { HarnessFault, messageOf } from "../../../util/errors.js";
import { redact } from "../../../util/secrets.js";
import { mapTexts, SHOWN_ROOT } from "../scratch-path.js";
import { commandFor } from "./launch.js";
import { moduleFolders } from "./local-package.js";
import { plainReason } from "./plain-reason.js";
import { Scratch } from "./scratch.js";
import { copySeed, writeFiles } from "./seed.js";
import { isRemote, type PlannedServer, type ServerPlan } from "./server-plan.js";
import { type MountedTool, ToolTable } from "./tool-table.js";

/** Beyond the time limit of a call, how long a server may take to start. npx may have to download it. */
const START_SECONDS = 60;
/** A server has this long to report that it stopped a call at the same limit. */
const CALL_GRACE_SECONDS = 1;
/** Beyond the limit, how long a call is still listened for, so that its write does not land in the next task. */
const LATE_ANSWER_SECONDS = 30;
/** Failures in which no answer came from the server itself, which may thus still be at work. */
const MAY_STILL_RUN = /did not answer|fetch failed|terminated|connection closed|\b50[24]\b/i;
const IN_SCRATCH =
  "Check the paths in `args`. The server starts in the task's own folder, unless `cwd` names another, such as `.`";

/** A suite's servers for one task: a new folder, new processes and new connections. It calls no tool by itself. */
export class MountedServers {
  /** True once a call to a remote server was never answered, and so may still take effect. */
  hasLostCall = false;
  private scratch?: Scratch;
  private readonly connections = new Map<string, ToolConnection>();
  private readonly processes: GroupTransport[] = [];
  private readonly inFlight = new Set<Promise<unknown>>();
  private latest?: { lists: ToolDefinition[][]; table: ToolTable };
  private filling?: Promise<void>;
  private readonly ending = new AbortController();
  private closing?: Promise<void>;

  constructor(
    private readonly plan: ServerPlan,
    private readonly timeoutSeconds: number,
    private readonly onClosed?: () => void,
  ) {}

  get isClosed(): boolean {
    return this.ending.signal.aborted;
  }

  /** Whoever calls this must call `close`, also when it throws. */
  async start(): Promise<void> {
    this.requireOpen();
    this.scratch = new Scratch();
    this.filling = this.fill(this.scratch);
    await this.filling;
    const connecting = Promise.all(this.plan.servers.map((server) => this.connect(server)));
    await unlessAborted(connecting, this.ending.signal);
    this.requireOpen();
  }

  /** The same table, until a server says that its tools have changed. */
  async tools(): Promise<ToolTable> {
    const { servers, hidden } = this.plan;
    const lists = await Promise.all(servers.map(({ name }) => this.on(name, (server) => server.list())));
    if (this.latest?.lists.every((list, position) => list === lists[position])) return this.latest.table;
    const shown = servers.map(({ name }, position) => [name, this.shown(lists[position] ?? [])] as const);
    this.latest = { lists, table: new ToolTable(new Map(shown), hidden) };
    return this.latest.table;
  }

  /** A call is never cancelled: only its answer shows that it has stopped writing. */
  async call(tool: MountedTool, args: ToolArguments): Promise<ToolResult> {
    const real = mapTexts(args, (text) => this.scratch?.toReal(text) ?? text);
    const answer = this.on(tool.server, (server) => server.call(tool.ownName, real));
    const noteLoss = (error: unknown): void => {
      const isToRemote = this.plan.servers.some(({ name, way }) => name === tool.server && isRemote(way));
      if (isToRemote && MAY_STILL_RUN.test(messageOf(error))) this.hasLostCall = true;
    };
    const settled = answer.catch(noteLoss).finally(() => this.inFlight.delete(settled));
    this.inFlight.add(settled);
    const limit = AbortSignal.timeout(Math.ceil((this.timeoutSeconds + CALL_GRACE_SECONDS) * 1000));
    const result = await unlessAborted(answer, limit);
    if (result) return result.isError ? this.shown(result, redact) : this.shown(result);
    throw new HarnessFault(
      `The server "${tool.server}" did not answer ${tool.ownName} within ${this.timeoutSeconds} s. Check it, or raise --tool-timeout.`,
    );
  }

  /** Waits until no call is on its way, not even one that is over its time limit. */
  async idle(): Promise<void> {
    while (this.inFlight.size > 0) await Promise.all(this.inFlight);
  }

  /** Ends the processes and removes the folder. Never rejects. */
  close(): Promise<void> {
    this.ending.abort();
    this.closing ??= this.stop();
    return this.closing;
  }

  private async stop(): Promise<void> {
    const parts = [...this.connections.values(), ...this.processes];
    await Promise.allSettled([this.filling, ...parts.map((part) => part.close())]);
    await this.scratch?.remove();
    this.onClosed?.();
  }

  private async fill({ root, path }: Scratch): Promise<void> {
    const withPath = (text: string): string => text.replaceAll("{scratch}", () => path);
    for (const { seed, files = {} } of this.plan.layers) {
      await copySeed(seed, path);
      await writeFiles(mapTexts(files, withPath), path);
    }
    // `node --import tsx` looks for the package above the folder where it starts.
    const [modules] = moduleFolders(this.plan.folder);
    if (modules) await symlink(modules, join(root, "node_modules"), "junction").catch(() => undefined);
  }

  private async connect(server: PlannedServer): Promise<void> {
    const startMs = (this.timeoutSeconds + START_SECONDS) * 1000;
    const callMs = (this.timeoutSeconds + LATE_ANSWER_SECONDS) * 1000;
    try {
      const connection = await ToolConnection.open([await this.routeTo(server)], startMs, callMs);
      if (this.isClosed) await connection.close();
      else this.connections.set(server.name, connection);
    } catch (error) {
      const failed = isRemote(server.way) ? "cannot be reached" : "did not start";
      const reason = this.reasonOf(error);
      const missesFile = !isRemote(server.way) && server.way.cwd === undefined && reason.includes(SHOWN_ROOT);
      const remedy = missesFile ? `\n${IN_SCRATCH}` : "";
      throw new HarnessFault(`${server.where}: the server "${server.name}" ${failed}: ${reason}${remedy}`);
    }
  }

  private async routeTo({ way }: PlannedServer): Promise<Route> {
    if (isRemote(way)) return plainRoute(way.urls[0], way);
    const scratch = this.scratch?.path ?? "";
    const command = commandFor(way, this.plan.folder, scratch);
    const { cwd = scratch } = command;
    if (cwd.startsWith(scratch) && !this.isClosed) await mkdir(cwd, { recursive: true });
    if (!existsSync(cwd)) throw new Error(`its cwd, ${cwd}, does not exist.`);
    return () => {
      this.requireOpen();
      const transport = new GroupTransport(command);
      this.processes.push(transport);
      return transport;
    };
  }

  private async on<T>(name: string, request: (connection: ToolConnection) => Promise<T>): Promise<T> {
    this.requireOpen();
    try {
      return await request(this.connections.get(name) as ToolConnection);
    } catch (error) {
      throw new HarnessFault(`The server "${name}" failed: ${this.reasonOf(error)}`);
    }
  }

  private requireOpen(): void {
    if (this.isClosed) throw new HarnessFault("The task's servers have been stopped.");
  }

  private reasonOf(error: unknown): string {
    return this.shown(plainReason(messageOf(error)), redact);
  }

  /** As agents and journals may see it: with the fixed path, and with no key that the server was given. */
  private shown<T>(value: T, hide: (text: string) => string = this.plan.keys.hide): T {
    return mapTexts(value, (text) => hide(this.scratch?.toShown(text) ?? text));
  }
}
