import type { Episode } from "../../../environment/episode.js";
import type { ToolConnection } from "../../../environment/mcp/connection.js";
import { GET_DATA } from "../../../environment/tool-set.js";
import type { ToolDefinition } from "../../../formats/tools.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import { HarnessFault } from "../../../util/errors.js";
import type { Connector } from "./connector.js";

interface Lease {
  connection: ToolConnection;
  /** Every universe that it may still be in. */
  universes: Set<unknown>;
}

/** Hands out task sessions for one domain. Stateless tools share a connection, reopened if it breaks. */
export class DomainSessions {
  private shared?: Promise<ToolConnection>;
  private readonly idle: Lease[] = [];
  /** How many tasks have each connection. A broken one stays open for calls that it may still answer. */
  private readonly users = new Map<ToolConnection, number>();
  private firstList?: Promise<ToolDefinition[]>;
  private handleCheck?: Promise<void>;
  private connecting = 0;
  private closed = false;
  readonly haveState: boolean;

  constructor(
    private readonly connector: Connector,
    readonly capability: Capability,
    readonly domain: string,
  ) {
    this.haveState = connector.hasState(capability, domain);
  }

  async open(uuid: string): Promise<Episode> {
    if (this.capability === 1) return this.openUniverse(uuid);
    const connection = await (this.haveState
      ? this.connector.connect(this.capability, this.domain)
      : this.sharedConnection());
    this.users.set(connection, (this.users.get(connection) ?? 0) + 1);
    return {
      mayHang: this.connector.mayHang,
      isStateless: !this.haveState,
      list: () => connection.list(),
      call: (name, args, signal) => connection.call(name, args, signal),
      release: () => this.release(connection),
    };
  }

  /** What a new connection lists, before any task has changed its tools. */
  startingTools(): Promise<ToolDefinition[]> {
    this.firstList ??= this.connector.listTools(this.capability, this.domain).catch((error) => {
      this.firstList = undefined;
      throw error;
    });
    return this.firstList;
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.idle.splice(0).map(({ connection }) => connection.close()));
    // A server that has still not answered is not waited for.
    const closing = this.shared?.then((connection) => connection.close()).catch(() => undefined);
    if (this.connecting === 0) await closing;
  }

  private release(connection: ToolConnection): void {
    const left = (this.users.get(connection) ?? 1) - 1;
    if (left > 0) return void this.users.set(connection, left);
    this.users.delete(connection);
    if (this.haveState || connection.broken) void connection.close();
  }

  /** Handles belong to a connection, so each task has one to itself. Only a change of universe clears them. */
  private async openUniverse(uuid: string): Promise<Episode> {
    this.handleCheck ??= this.connector.requirePrivateHandles(this.domain).catch((error) => {
      this.handleCheck = undefined;
      throw error;
    });
    await this.handleCheck;
    const free = this.idle.findIndex(({ connection, universes }) => !connection.broken && !universes.has(uuid));
    const connection =
      (free >= 0 && this.idle.splice(free, 1)[0]?.connection) || (await this.connector.connect(1, this.domain));
    const lease: Lease = { connection, universes: new Set([uuid]) };
    let unanswered = 0;
    const call: Episode["call"] = async (name, args, signal) => {
      unanswered++;
      const result = await connection.call(name, args, signal);
      unanswered--;
      if (name !== GET_DATA) return result;
      lease.universes.add(args.tool_universe_id);
      // VAKRA's server sends no notice when its tools change.
      connection.forgetToolList();
      return result;
    };
    const release = (): void => {
      // A call that is still on its way could reach the next task's handles.
      if (this.closed || connection.broken || unanswered > 0) void connection.close();
      else this.idle.push(lease);
    };
    try {
      const start = await call(GET_DATA, { tool_universe_id: uuid });
      if (start.isError)
        throw new HarnessFault(`The task's starting table cannot be had: ${start.text.slice(0, 300)}`);
      const readHandle = (handle: string, rows: number): Promise<string | undefined> =>
        connection.readHandle(handle, rows);
      const { mayHang } = this.connector;
      return { initialData: start.text, mayHang, list: () => connection.list(), call, readHandle, release };
    } catch (error) {
      await connection.close();
      throw error;
    }
  }

  private async sharedConnection(): Promise<ToolConnection> {
    const current = this.shared;
    const connection = await current?.catch(() => undefined);
    if (connection && !connection.broken) return connection;
    // Another task may have reconnected while this one waited.
    if (this.shared === current || !this.shared) {
      if (connection && !this.users.has(connection)) void connection.close();
      this.connecting++;
      this.shared = this.connector.connect(this.capability, this.domain).finally(() => this.connecting--);
    }
    return this.shared;
  }
}
