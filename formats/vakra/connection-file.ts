// VAKRA's mcp_connection_config.yaml.
import * as z from "zod";
import { InputError } from "../../util/errors.js";
import { checked } from "../../util/json-file.js";
import {
  checkedAddress,
  type RemoteServer,
  type ServerConfig,
  type ToolsWanted,
  word,
} from "../mcp-config/server-config.js";
import { expandVariables } from "../mcp-config/variables.js";
import { parseCapability } from "./capabilities.js";

const vakraEntrySchema = z.object({
  mode: z.enum(["stdio", "websocket", "http", "streamable-http"]).nullish(),
  command: z.string().nullish(),
  args: z.array(word).nullish(),
  container_name: z.string().nullish(),
  container_runtime: z.string().nullish(),
  container_command: z.array(word).nullish(),
  container_env: z.record(z.string(), word).nullish(),
  server_url: z.string().nullish(),
});

export function fromVakraFile(content: unknown, path: string, wanted: ToolsWanted): ServerConfig {
  const { tasks } = checked(z.object({ tasks: z.record(z.string(), vakraEntrySchema) }), content, path);
  const entry = Object.entries(tasks).find(([id]) => parseCapability(id) === wanted.capability)?.[1];
  if (!entry)
    throw new InputError(`${path} has no server for capability ${wanted.capability}.`, "Add it under tasks.");
  const where = `${path}: capability ${wanted.capability}`;
  if (entry.mode !== "stdio" && entry.server_url)
    return vakraRemote(expandVariables(entry.server_url, where, { isAddress: true }), where, wanted);
  if (entry.mode && entry.mode !== "stdio")
    throw new InputError(`${where} has mode ${entry.mode}.`, "Give it a server_url.");
  if (entry.command) return { kind: "command", command: entry.command, args: entry.args ?? [] };
  // The defaults are VAKRA's.
  return {
    kind: "container",
    name: entry.container_name ?? "fastapi-mcp-server",
    runtime: entry.container_runtime ?? undefined,
    command: entry.container_command ?? ["python", "mcp_server.py"],
    env: entry.container_env ?? undefined,
  };
}

/** VAKRA's runner adds `/<domain>` to an address without `{domain}`, and its evaluator `/mcp/<domain>`. */
export function vakraRemote(template: string, where: string, wanted: ToolsWanted): RemoteServer {
  const url = checkedAddress(template, where, wanted);
  if (url.startsWith("ws")) return { kind: "remote", transport: "websocket", urls: [url] };
  const token = process.env.TOOLGAUGE_TOKEN;
  const headers = token ? { authorization: `Bearer ${token}` } : undefined;
  const server = { kind: "remote", transport: "http", headers } as const;
  const domain = encodeURIComponent(wanted.domain);
  const under = (path: string): string => {
    const longer = new URL(url);
    longer.pathname = `${longer.pathname.replace(/\/$/, "")}/${path}`;
    return longer.href;
  };
  if (new URL(url).pathname === "/")
    return { ...server, urls: [under(`mcp/${domain}`), under(`mcp/${wanted.capability}/${domain}`)] };
  if (template.includes("{domain}")) return { ...server, urls: [url] };
  return { ...server, urls: [url, under(domain), under(`mcp/${domain}`)] };
}
