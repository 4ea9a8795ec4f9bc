import { parse } from "yaml";
import * as z from "zod";
import { type Capability, parseCapability } from "./capabilities.js";
import { InputError, messageOf } from "./errors.js";
import { checked } from "./json-file.js";
import { readTextFile } from "./text-file.js";

const word = z.union([z.string(), z.number(), z.boolean()]).transform(String);

const serverSchema = z.object({
  mode: z.enum(["stdio", "websocket", "http"]).nullish(),
  command: z.string().nullish(),
  args: z.array(word).nullish(),
  container_name: z.string().nullish(),
  container_runtime: z.string().nullish(),
  container_command: z.array(word).nullish(),
  container_env: z.record(z.string(), word).nullish(),
  server_url: z.string().nullish(),
});

/** How to reach one capability's MCP server, as in VAKRA's mcp_connection_config.yaml. */
export type ServerConfig = z.infer<typeof serverSchema>;

/** Takes a connection file, or a URL that serves every capability. */
export function readMcpConfig(source: string, capability: Capability): ServerConfig {
  if (/^(https?|wss?):\/\//.test(source)) return { server_url: source };
  const text = readTextFile(source);
  let content: unknown;
  try {
    content = parse(text, { merge: true });
  } catch (error) {
    throw new InputError(`${source} is not valid YAML: ${messageOf(error)}`);
  }
  const { tasks } = checked(z.object({ tasks: z.record(z.string(), serverSchema) }), content, source);
  const config = Object.entries(tasks).find(([id]) => parseCapability(id) === capability)?.[1];
  if (!config)
    throw new InputError(`${source} has no server for capability ${capability}.`, "Add it under tasks.");
  if (config.mode && config.mode !== "stdio" && !/^(https?|wss?):\/\//.test(config.server_url ?? "")) {
    throw new InputError(
      `${source}: capability ${capability} has mode ${config.mode}.`,
      "Give it a server_url.",
    );
  }
  return config.mode === "stdio" ? { ...config, server_url: null } : config;
}
