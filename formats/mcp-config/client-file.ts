// The `mcpServers` of an MCP client's settings.
import * as z from "zod";
import { publicCommand } from "../../util/command-secrets.js";
import { InputError, sample, suggest } from "../../util/errors.js";
import { checked } from "../../util/json-file.js";
import { looksSecret, registerEnvironmentSecrets, registerSecret } from "../../util/secrets.js";
import { type Capability, namesOfCapability } from "../vakra/capabilities.js";
import {
  type CommandServer,
  checkedAddress,
  type RemoteServer,
  requireAddress,
  type ServerConfig,
  type ToolsWanted,
  withPlaceholders,
  word,
} from "./server-config.js";
import { expandVariables } from "./variables.js";

const clientEntrySchema = z.object({
  type: z.string().nullish(),
  command: z.string().nullish(),
  args: z.array(word).nullish(),
  env: z.record(z.string(), word).nullish(),
  cwd: z.string().nullish(),
  url: z.string().nullish(),
  serverUrl: z.string().nullish(),
  httpUrl: z.string().nullish(),
  headers: z.record(z.string(), word).nullish(),
  disabled: z.boolean().nullish(),
});

export type ClientEntry = z.infer<typeof clientEntrySchema>;

export function readClientEntries(servers: unknown, path: string): Record<string, ClientEntry> {
  return checked(z.record(z.string(), clientEntrySchema), servers, path);
}

export const addressOf = (entry: ClientEntry): string | undefined =>
  entry.url ?? entry.serverUrl ?? entry.httpUrl ?? undefined;

export function fromClientFile(
  servers: unknown,
  path: string,
  name: string | undefined,
  wanted: ToolsWanted,
): ServerConfig {
  const [chosen, entry] = chooseEntry(readClientEntries(servers, path), name, path, wanted.capability);
  return serverOfEntry(entry, `${path}: the server "${chosen}"`, wanted);
}

/**
 * An entry with the environment's variables put in. Its secrets are hidden from here on.
 * With `wanted`, VAKRA's placeholders are filled too.
 */
export function serverOfEntry(
  entry: ClientEntry,
  where: string,
  wanted?: ToolsWanted,
): CommandServer | RemoteServer {
  const fill = (text: string): string => {
    const expanded = expandVariables(text, where);
    return wanted ? withPlaceholders(expanded, wanted) : expanded;
  };
  if (entry.command) return commandServer(entry.command, entry, fill);
  const address = addressOf(entry);
  if (!address) throw new InputError(`${where} has neither a command nor a url.`, "Give it one.");
  const expanded = expandVariables(address, where, { isAddress: true });
  const url = wanted ? checkedAddress(expanded, where, wanted) : requireAddress(expanded, where);
  return remoteServer(url, entry, fill);
}

function chooseEntry(
  servers: Record<string, ClientEntry>,
  name: string | undefined,
  path: string,
  capability: Capability,
): [string, ClientEntry] {
  const enabled = Object.entries(servers).filter(([, { disabled }]) => !disabled);
  const names = enabled.map(([name]) => name);
  const accepted = name ? [name] : namesOfCapability(capability);
  const named = enabled.find(([name]) => accepted.includes(name));
  if (named) return named;
  if (name) throw new InputError(`${path} has no server "${name}".`, suggest(name, names));
  if (!enabled[0]) throw new InputError(`${path} names no server.`, "Add one under mcpServers.");
  if (enabled.length === 1) return enabled[0];
  throw new InputError(
    `${path} has several servers: ${sample(names)}.`,
    `Choose one as in --mcp-config ${path}#${names[0]}, or name one "${capability}" for this capability.`,
  );
}

function commandServer(program: string, entry: ClientEntry, fill: (text: string) => string): CommandServer {
  const command = fill(program);
  const args = (entry.args ?? []).map(fill);
  const env = Object.fromEntries(Object.entries(entry.env ?? {}).map(([name, value]) => [name, fill(value)]));
  // A server that fails may print its own settings, so the keys among them are hidden from here on.
  publicCommand(args.join(" "));
  registerEnvironmentSecrets(env);
  return { kind: "command", command, args, env, cwd: entry.cwd ? fill(entry.cwd) : undefined };
}

function remoteServer(url: string, entry: ClientEntry, fill: (text: string) => string): RemoteServer {
  const headers: Record<string, string> = {};
  for (const [name, template] of Object.entries(entry.headers ?? {})) {
    const value = fill(template);
    if (looksSecret(name, value)) registerSecret(value.replace(/^(Bearer|Basic) /i, ""));
    headers[name.toLowerCase()] = value;
  }
  const overHttp = entry.type === "sse" ? "sse" : "http";
  return { kind: "remote", transport: url.startsWith("ws") ? "websocket" : overHttp, urls: [url], headers };
}
