// Reads what --mcp-config names: a URL, VAKRA's connection file, or the settings of any MCP client.
import { existsSync } from "node:fs";
import stripJsonComments from "strip-json-comments";
import { parse } from "yaml";
import { InputError, messageOf } from "../../util/errors.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import { readTextFile } from "../../util/text-file.js";
import { fromVakraFile, vakraRemote } from "../vakra/connection-file.js";
import { fromClientFile } from "./client-file.js";
import { ADDRESS, type ServerConfig, type ToolsWanted } from "./server-config.js";

/** `FILE#NAME` picks one of a file's `mcpServers`. */
export function readMcpConfig(source: string, wanted: ToolsWanted): ServerConfig {
  if (ADDRESS.test(source)) return vakraRemote(source, "--mcp-config", wanted);
  const named = existsSync(source) ? null : /^(.+)#([^#/\\]+)$/.exec(source);
  const path = named?.[1] ?? source;
  const content = readSettings(path);
  if (isRecord(content) && "tasks" in content) return fromVakraFile(content, path, wanted);
  // VS Code calls them `servers`.
  const servers = isRecord(content) && (content.mcpServers ?? content.servers);
  if (servers) return fromClientFile(servers, path, named?.[2], wanted);
  throw new InputError(`${path} names no server.`, "Give it mcpServers, or VAKRA's tasks.");
}

export function readSettings(path: string): unknown {
  const text = readTextFile(path).replace(/\r\n?/g, "\n");
  // Editors allow comments in JSON, which YAML would take for part of the next key.
  const json = stripJsonComments(text, { trailingCommas: true });
  try {
    return tryParseJson(json) ?? parse(/\.jsonc?$/i.test(path) ? json : text, { merge: true });
  } catch (error) {
    // The rest of the message quotes the file, which may hold keys.
    const [problem] = messageOf(error).split(/:?\n/);
    throw new InputError(`${path} is not valid YAML or JSON: ${problem}.`);
  }
}
