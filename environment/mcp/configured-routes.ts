import { randomUUID } from "node:crypto";
import { SSEClientTransport, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import type {
  ContainerServer,
  RemoteServer,
  ServerConfig,
  ToolsWanted,
} from "../../formats/mcp-config/server-config.js";
import { CAPABILITY_HEADER, DOMAIN_HEADER, SESSION_HEADER } from "../http/mcp-headers.js";
import { runtimeOf } from "./container-runtime.js";
import type { Route } from "./handshake.js";
import { ProcessTransport, type ServerCommand } from "./process-transport.js";

/** The ways to the server that a connection file describes, likeliest first. */
export function configuredRoutes(config: ServerConfig, wanted: ToolsWanted): [Route, ...Route[]] {
  if (config.kind === "command") {
    const env = { ...serverVariables(wanted), ...config.env };
    return [() => new ProcessTransport({ ...config, env })];
  }
  if (config.kind === "container") return [() => new ProcessTransport(execCommand(config, wanted))];
  const [first, ...others] = config.urls;
  return [remoteRoute(first, config, wanted), ...others.map((url) => remoteRoute(url, config, wanted))];
}

export function httpRoute(url: string, headers?: Record<string, string>): Route {
  return () => new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } });
}

/** The way to a remote server, with no headers but those given. */
export function plainRoute(url: string, { transport, headers }: Omit<RemoteServer, "urls">): Route {
  if (transport === "websocket")
    return async () => new (await import("./websocket-transport.js")).WebSocketTransport(url, headers);
  if (transport === "sse") return () => new SSEClientTransport(new URL(url), { requestInit: { headers } });
  return httpRoute(url, headers);
}

function remoteRoute(url: string, config: RemoteServer, { capability, domain }: ToolsWanted): Route {
  if (config.transport === "websocket") return plainRoute(url, config);
  const headers = {
    [DOMAIN_HEADER]: encodeURIComponent(domain),
    [CAPABILITY_HEADER]: String(capability),
    [SESSION_HEADER]: randomUUID().replaceAll("-", ""),
    ...config.headers,
  };
  return plainRoute(url, { ...config, headers });
}

/** VAKRA's servers read the first. `toolgauge mcp` must also serve the run's split and retriever. */
function serverVariables({ domain, split, retriever }: ToolsWanted): Record<string, string> {
  return {
    MCP_DOMAIN: domain,
    ...(split === "train" && { TOOLGAUGE_SPLIT: split }),
    ...(retriever === "chroma" && { TOOLGAUGE_RETRIEVER: retriever }),
  };
}

function execCommand(config: ContainerServer, wanted: ToolsWanted): ServerCommand {
  const variables = Object.entries({ ...serverVariables(wanted), ...config.env });
  const settings = variables.flatMap(([name, value]) => ["-e", `${name}=${value}`]);
  return {
    command: config.runtime ?? runtimeOf(config.name),
    args: ["exec", "-i", ...settings, config.name, ...config.command],
  };
}
