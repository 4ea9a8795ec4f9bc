import { spawnSync } from "node:child_process";
import type { Transport } from "@modelcontextprotocol/sdk/shared/transport.js";
import type { Capability } from "../../formats/capabilities.js";
import { InputError } from "../../formats/errors.js";
import type { ServerConfig } from "../../formats/mcp-config.js";
import { MAX_RESPONSE_BYTES } from "./line-transport.js";
import { ProcessTransport, type ServerCommand } from "./process-transport.js";

/** A transport to the server that a connection file describes. */
export async function configuredTransport(
  config: ServerConfig,
  capability: Capability,
  domain: string,
): Promise<Transport> {
  if (!config.server_url) return new ProcessTransport(serverCommand(config, domain));
  const url = config.server_url
    .replace("{capability}", String(capability))
    .replace("{domain}", encodeURIComponent(domain));
  if (url.startsWith("ws")) return webSocketTransport(url);
  // An address with no path is taken for that of `toolgauge serve`.
  const full = new URL(url).pathname === "/" ? new URL(`/mcp/${capability}/${domain}`, url).href : url;
  return httpTransport(full, process.env.TOOLGAUGE_TOKEN);
}

export async function httpTransport(url: string, token?: string): Promise<Transport> {
  const { StreamableHTTPClientTransport } = await import("@modelcontextprotocol/sdk/client/streamableHttp.js");
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  return new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } });
}

async function webSocketTransport(url: string): Promise<Transport> {
  const { WebSocketClientTransport } = await import("@modelcontextprotocol/sdk/client/websocket.js");
  const { WebSocket } = await import("ws");
  // The SDK uses the global class, which Node 20 lacks.
  (globalThis as { WebSocket?: unknown }).WebSocket ??= class extends WebSocket {
    constructor(address: string, protocol: string) {
      super(address, protocol, { maxPayload: MAX_RESPONSE_BYTES });
    }
  };
  return new WebSocketClientTransport(new URL(url));
}

/** With no command of its own, the server runs inside a container. The defaults are VAKRA's. */
function serverCommand(config: ServerConfig, domain: string): ServerCommand {
  if (config.command) return { command: config.command, args: config.args ?? [], env: { MCP_DOMAIN: domain } };
  const variables = Object.entries({ MCP_DOMAIN: domain, ...config.container_env });
  return {
    command: config.container_runtime ?? containerRuntime(),
    args: [
      "exec",
      "-i",
      ...variables.flatMap(([name, value]) => ["-e", `${name}=${value}`]),
      config.container_name ?? "fastapi-mcp-server",
      ...(config.container_command ?? ["python", "mcp_server.py"]),
    ],
  };
}

function containerRuntime(): string {
  const found = ["podman", "docker"].find(
    (name) => spawnSync(name, ["--version"], { stdio: "ignore" }).status === 0,
  );
  if (found) return found;
  throw new InputError(
    "The connection file names a container, but neither podman nor docker runs here.",
    "Install one, or give the server a command.",
  );
}
