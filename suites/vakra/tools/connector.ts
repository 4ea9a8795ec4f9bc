import { availableParallelism } from "node:os";
import { InMemoryTransport } from "@modelcontextprotocol/client";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../../../environment/episode.js";
import { configuredRoutes, httpRoute } from "../../../environment/mcp/configured-routes.js";
import { type FailureRules, ToolConnection } from "../../../environment/mcp/connection.js";
import type { Route } from "../../../environment/mcp/handshake.js";
import { ProcessTransport } from "../../../environment/mcp/process-transport.js";
import { createConnectionServer } from "../../../environment/mcp/server.js";
import type { ServerConfig, ToolsWanted } from "../../../formats/mcp-config/server-config.js";
import type { ToolDefinition } from "../../../formats/tools.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { compiledPath } from "../../../util/package-info.js";
import { Environment, type EnvironmentOptions } from "./environment.js";
import type { HttpServer } from "./http-server.js";
import { requirePrivateHandles } from "./private-handles.js";

export const CONNECTION_KINDS = ["in-process", "stdio", "http"] as const;
export type ConnectionKind = (typeof CONNECTION_KINDS)[number];

export interface ConnectionOptions extends EnvironmentOptions {
  /** How to reach Toolgauge's own server. The default is in process. */
  connection?: ConnectionKind;
  /** Another server to use in place of our own: a URL, VAKRA's connection file, or a file with `mcpServers`. */
  mcpConfig?: string;
}

/** Beyond the tool time limit, how long a server may take to start, queue and send. */
const SERVER_GRACE_SECONDS = 60;
/** Another's server has this long to report that it stopped a call at the same limit. */
const CALL_GRACE_SECONDS = 1;

const FAILURE_RULES: FailureRules = {
  // VAKRA's servers send a failure as ordinary text.
  failureText: /^(Error calling API: |Error: |Input validation error: |\{"error": "(?!requisition_not_found))/,
  reportsOwnFaults: true,
};

/** Opens MCP connections to a dataset's tools, and owns whatever it had to start for them. */
export class Connector {
  private readonly environment: Environment;
  private httpServer?: Promise<HttpServer>;

  constructor(
    private readonly dataset: Dataset,
    private readonly options: ConnectionOptions = {},
    readyProcesses?: number,
  ) {
    this.environment = new Environment(dataset, options, readyProcesses);
  }

  /** No agent waits on a replayed call, so more query processes than cores would only cost memory. */
  static forReplay(dataset: Dataset, options: ConnectionOptions): Connector {
    return new Connector(dataset, options, availableParallelism());
  }

  async checkReady(capability: Capability, domain: string): Promise<void> {
    if (!this.options.mcpConfig) return this.environment.checkReady(capability, domain);
    await this.configuredServer(capability, domain);
  }

  /** Whether a call's result can depend on earlier calls, so that tasks must not share a connection. */
  hasState(capability: Capability, domain: string): boolean {
    return this.environment.hasState(capability, domain);
  }

  /** @throws HarnessFault unless each connection has its own capability 1 handles. One that starts a process does. */
  async requirePrivateHandles(domain: string): Promise<void> {
    if ((await this.configuredServer(1, domain))?.kind === "remote")
      await requirePrivateHandles(() => this.connect(1, domain));
  }

  /** Whether calls go to another program, which may stop answering. */
  get mayHang(): boolean {
    const { mcpConfig, connection, retriever } = this.options;
    return Boolean(mcpConfig) || connection === "stdio" || retriever === "chroma";
  }

  /** Starts a query process now, so that its start overlaps with the agent's first step. */
  warmUp(): void {
    if (!this.options.mcpConfig && this.options.connection !== "stdio") this.environment.warmUp();
  }

  /** The embedder behind a domain's retrievers, where one is in use and known. */
  async embedderOf(domain: string): Promise<string | undefined> {
    const [collection] = this.options.mcpConfig ? [] : this.dataset.collections(domain);
    return collection && (await this.environment.openRetriever()).embedderOf?.(collection);
  }

  async connect(capability: Capability, domain: string): Promise<ToolConnection> {
    const limit = this.options.toolTimeoutSeconds ?? DEFAULT_TOOL_TIMEOUT_SECONDS;
    const seconds = limit + SERVER_GRACE_SECONDS;
    const callSeconds = this.options.mcpConfig ? limit + CALL_GRACE_SECONDS : seconds;
    const routes = await this.routes(capability, domain);
    return ToolConnection.open(routes, seconds * 1000, callSeconds * 1000, FAILURE_RULES);
  }

  async listTools(capability: Capability, domain: string): Promise<ToolDefinition[]> {
    const connection = await this.connect(capability, domain);
    return connection.list().finally(() => connection.close());
  }

  async close(): Promise<void> {
    await (await this.httpServer)?.close();
    this.environment.close();
  }

  private toolsWanted(capability: Capability, domain: string): ToolsWanted {
    return { capability, domain, split: this.dataset.split, retriever: this.options.retriever };
  }

  private async configuredServer(capability: Capability, domain: string): Promise<ServerConfig | undefined> {
    if (!this.options.mcpConfig) return undefined;
    const { readMcpConfig } = await import("../../../formats/mcp-config/read-config.js");
    return readMcpConfig(this.options.mcpConfig, this.toolsWanted(capability, domain));
  }

  private async routes(capability: Capability, domain: string): Promise<[Route, ...Route[]]> {
    const configured = await this.configuredServer(capability, domain);
    if (configured) return configuredRoutes(configured, this.toolsWanted(capability, domain));
    if (this.options.connection === "stdio") return [() => this.stdioTransport(capability, domain)];
    if (this.options.connection === "http") {
      this.httpServer ??= import("./http-server.js").then(({ serve }) => serve(this.environment, { port: 0 }));
      return [httpRoute(`${(await this.httpServer).url}/mcp/${capability}/${domain}`)];
    }
    return [() => this.inProcessTransport(capability, domain)];
  }

  private async inProcessTransport(capability: Capability, domain: string): Promise<InMemoryTransport> {
    const [clientSide, serverSide] = InMemoryTransport.createLinkedPair();
    await createConnectionServer(await this.environment.open(capability, domain)).connect(serverSide);
    return clientSide;
  }

  private stdioTransport(capability: Capability, domain: string): ProcessTransport {
    const flags = {
      capability,
      domain,
      data: this.dataset.root,
      split: this.dataset.split,
      "tool-timeout": this.options.toolTimeoutSeconds,
      retriever: this.options.retriever,
      embedder: this.options.embedder,
      "chroma-url": this.options.chromaUrl,
    };
    const args = Object.entries(flags).flatMap(([flag, value]) =>
      value === undefined ? [] : `--${flag}=${value}`,
    );
    return new ProcessTransport({
      command: process.execPath,
      args: [compiledPath("cli/bin/toolgauge.js"), "mcp", ...args],
    });
  }
}
