// Reads what `init` is pointed at: a command, a URL, or an MCP client's settings.
import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import { addressOf, type ClientEntry, readClientEntries } from "../../../formats/mcp-config/client-file.js";
import { readSettings } from "../../../formats/mcp-config/read-config.js";
import { ADDRESS } from "../../../formats/mcp-config/server-config.js";
import type { ServerEntry } from "../../../formats/suite-file/schema.js";
import { InputError, suggest } from "../../../util/errors.js";
import { isRecord } from "../../../util/json.js";

const SETTINGS_FILE = /^(.+\.(?:jsonc?|ya?ml))(?:#(.+))?$/i;
/** Words of a command that do not tell one server from another. */
const COMMON_WORD = /^(mcp|server|index|main|dist|build|src|app|api|www|run|[cm]?[jt]s|py|latest|\d.*|)$/i;

export interface GivenServer {
  /** A command's words, a URL, or a settings file, which may end in #NAME. */
  words: string[];
  /** Each as NAME=value. */
  env?: string[];
  cwd?: string;
  /** Each as "Name: value". */
  header?: string[];
}

/** The servers by name. Their paths are relative to the working folder. */
export function readGivenServers({
  words,
  env = [],
  cwd,
  header = [],
}: GivenServer): Record<string, ServerEntry> {
  const [first = "", ...rest] = words;
  const settings = rest.length === 0 ? SETTINGS_FILE.exec(first) : null;
  const isUrl = rest.length === 0 && ADDRESS.test(first);
  if (header.length > 0 && !isUrl) throw new InputError("--header goes with a URL.", "Remove it.");
  if ((env.length > 0 || cwd) && (isUrl || settings))
    throw new InputError("--env and --cwd go with a command.", "Remove them.");
  if (isUrl) {
    const host = URL.canParse(first) ? new URL(first).hostname.replace(/\.[a-z]+$/, "") : "";
    const headers = pairsOf(header, ":", '--header "Name: value"');
    return {
      [nameFrom([host])]: entryOf({ url: first, headers, type: /\/sse\/?$/.test(first) ? "sse" : null }),
    };
  }
  if (settings) return fromSettings(settings[1] ?? "", settings[2]);
  const [command, ...args] = rest.length === 0 && !existsSync(first) ? splitCommand(first) : words;
  if (!command) throw new InputError("No server is given.", "Give its command, its URL or a settings file.");
  const programs = args.filter((word) => !/^(-|run$)/.test(word)).slice(0, 1);
  // A server's own program names it better than its first operand, which may be a database.
  const own = /mcp|server/i.test(basename(command)) ? basename(command) : "";
  const name = nameFrom([
    own,
    basename(programs[0] ?? command),
    basename(resolve(dirname(programs[0] ?? "."))),
  ]);
  return { [name]: entryOf({ command, args, cwd, env: pairsOf(env, "=", "--env NAME=value") }) };
}

function fromSettings(path: string, chosen: string | undefined): Record<string, ServerEntry> {
  const content = readSettings(path);
  // VS Code calls them `servers`, and in its main settings keeps them under `mcp`.
  const holder = isRecord(content) && isRecord(content.mcp) ? content.mcp : content;
  const servers = isRecord(holder) ? (holder.mcpServers ?? holder.servers) : undefined;
  const entries = Object.entries(readClientEntries(servers ?? {}, path));
  const used = entries.filter(([name, { disabled }]) => (chosen === undefined ? !disabled : name === chosen));
  if (used.length > 0) return Object.fromEntries(used.map(([name, entry]) => [name, entryOf(entry)]));
  if (chosen === undefined) throw new InputError(`${path} names no server.`, "Add one under mcpServers.");
  const names = entries.map(([name]) => name);
  throw new InputError(`${path} has no server "${chosen}".`, suggest(chosen, names));
}

/** Only the keys that have an effect. */
function entryOf(given: ClientEntry): ServerEntry {
  const { command, args, env, cwd, headers, type } = given;
  const entry = command
    ? { command, args, env, cwd }
    : { url: addressOf(given), type: type === "sse" ? type : undefined, headers };
  return Object.fromEntries(Object.entries(entry).filter(([, value]) => Object.keys(value ?? {}).length > 0));
}

function pairsOf(settings: string[], sign: string, form: string): Record<string, string> {
  const pairs = settings.map((setting) => {
    const position = setting.indexOf(sign);
    // The setting is not quoted, since it may be a key.
    if (position < 1) throw new InputError("A setting has no name.", `Write ${form}.`);
    return [setting.slice(0, position).trim(), setting.slice(position + 1).trim()];
  });
  return Object.fromEntries(pairs);
}

/** A command that came as one word, in quotes. */
function splitCommand(text: string): string[] {
  const words = text.match(/("[^"]*"|'[^']*'|\S)+/g) ?? [];
  return words.map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));
}

/** From the first of the texts that has a word of its own: "memory" for server-memory@1.0. */
function nameFrom(texts: string[]): string {
  const names = texts.map((text) => text.split(/[^A-Za-z\d]+/).filter((word) => !COMMON_WORD.test(word)));
  return names.find((words) => words.length > 0)?.join("-") ?? "server";
}
