import type { Capability } from "../../formats/capabilities.js";
import type { ToolArguments, ToolDefinition, ToolResult } from "../../formats/tools.js";
import type { ToolConnection } from "./connection.js";
import type { Connector } from "./connectors.js";

/** The tools of one attempt at one task, in fresh state. */
export interface TaskSession {
  list(): Promise<ToolDefinition[]>;
  call(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult>;
  release(): void;
}

/** Hands out task sessions for one domain. Stateless tools share a connection, reopened if it breaks. */
export class DomainSessions {
  private shared?: Promise<ToolConnection>;

  constructor(
    private readonly connector: Connector,
    private readonly capability: Capability,
    private readonly domain: string,
  ) {}

  async open(_uuid: string): Promise<TaskSession> {
    const connection = await this.sharedConnection();
    return {
      list: () => connection.list(),
      call: (name, args, signal) => connection.call(name, args, signal),
      release: () => undefined,
    };
  }

  async close(): Promise<void> {
    await (await this.shared?.catch(() => undefined))?.close();
  }

  private async sharedConnection(): Promise<ToolConnection> {
    const current = this.shared;
    const connection = await current?.catch(() => undefined);
    if (connection && !connection.broken) return connection;
    // Another task may have reconnected while this one waited.
    if (this.shared === current || !this.shared) {
      void connection?.close();
      this.shared = this.connector.connect(this.capability, this.domain);
    }
    return this.shared;
  }
}
