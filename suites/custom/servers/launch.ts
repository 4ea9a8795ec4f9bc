// Turns a stdio server's entry into the command that starts it for one task.
import { existsSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import type { ServerCommand } from "../../../environment/mcp/process-transport.js";
import type { CommandServer } from "../../../formats/mcp-config/server-config.js";
import { PROVIDER_NAMES, providerNamed } from "../../../models/providers.js";
import { type PlacedArguments, placeArguments } from "./arguments.js";
import { moduleFolders, withLocalPackage } from "./local-package.js";

/** Toolgauge's own keys, beside those of the providers. */
const OWN_KEYS =
  /^(ANTHROPIC_AUTH_TOKEN|(JUDGE_|EMBEDDING_|CHROMA_)?API_KEY|HF_TOKEN|TOOLGAUGE_(TOKEN|REDIS\w*))$/;
const SHORTEST_KEY = 8;

/** Its texts may still hold `{scratch}` and `{suite}`. */
export interface Launch extends ServerCommand, Omit<PlacedArguments, "args"> {}

/** Finds the server's program from the suite's folder. An entry with `cwd` is taken as it is written. */
export function planLaunch(server: Omit<CommandServer, "kind">, folder: string): Launch {
  if (server.cwd !== undefined) return { ...server, copies: [], inPlace: [] };
  const { args, copies, inPlace } = placeArguments(server.command, server.args, folder);
  const hasPath = /[/\\]/.test(server.command) && !server.command.startsWith("{");
  const command = hasPath ? resolve(folder, server.command) : server.command;
  return { ...withLocalPackage({ command, args }, folder), env: server.env, copies, inPlace };
}

export function commandFor(launch: Launch, folder: string, scratch: string): ServerCommand {
  const fill = (text: string): string =>
    text.replace(/\{(scratch|suite)\}/g, (_, name) => (name === "suite" ? folder : scratch));
  const cwd = resolve(folder, fill(launch.cwd ?? "{scratch}"));
  const own = Object.entries(launch.env ?? {}).map(([name, value = ""]) => [name, fill(value)]);
  const env: NodeJS.ProcessEnv = {
    ...withoutOurKeys(process.env),
    PWD: cwd,
    TOOLGAUGE_SCRATCH: scratch,
    ...Object.fromEntries(own),
  };
  // Windows spells it Path.
  const pathName = Object.keys(env).findLast((name) => name.toUpperCase() === "PATH") ?? "PATH";
  env[pathName] = pathList([...moduleFolders(folder).map((modules) => join(modules, ".bin")), env[pathName]]);
  if (launch.cwd === undefined) {
    // Python and uv would look for these in the folder where they start.
    if (launch.args.includes("-m")) env.PYTHONPATH = pathList([folder, env.PYTHONPATH]);
    const namesProject = launch.args.some((word) => /^--(directory|project)\b/.test(word));
    if (!namesProject && existsSync(join(folder, "pyproject.toml"))) env.UV_PROJECT ??= folder;
  }
  return { command: fill(launch.command), args: launch.args.map(fill), env, cwd };
}

const pathList = (folders: (string | undefined)[]): string => folders.filter(Boolean).join(delimiter);

/** A key is left out under whatever name it stands. An entry's `env` can still hand one over. */
function withoutOurKeys(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const providerKeys = PROVIDER_NAMES.flatMap((name) => providerNamed(name).keyVariables);
  const isKeyName = (name: string): boolean => providerKeys.includes(name) || OWN_KEYS.test(name);
  const variables = Object.entries(environment).map(([name, value = ""]) => ({ name, value }));
  const keys = variables.filter(({ name, value }) => isKeyName(name) && value.length >= SHORTEST_KEY);
  const kept = variables.filter(
    ({ name, value }) => !isKeyName(name) && !keys.some((key) => value.includes(key.value)),
  );
  return Object.fromEntries(kept.map(({ name, value }) => [name, value]));
}
