// Lists a server's tools, and makes a starting suite file from them. It calls no tool.

import { existsSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { pathToFileURL } from "node:url";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../../../environment/episode.js";
import { SUITE_NAME } from "../../../formats/journal.js";
import { JSON_SCHEMA_FILE } from "../../../formats/suite-file/json-schema.js";
import { MAX_SERVERS, type ServerEntry } from "../../../formats/suite-file/schema.js";
import type { Locator } from "../../../formats/suite-file/source.js";
import { InputError } from "../../../util/errors.js";
import { PACKAGE_ROOT } from "../../../util/package-info.js";
import { lastingPaths } from "../servers/lasting-paths.js";
import { moduleFolders } from "../servers/local-package.js";
import { MountedServers } from "../servers/mounted-servers.js";
import { planServers, type ServerPlan } from "../servers/server-plan.js";
import type { MountedTool } from "../servers/tool-table.js";
import { type GivenServer, readGivenServers } from "./given-servers.js";
import { keysAsVariables } from "./keys-as-variables.js";
import { moveEntry } from "./move-entry.js";
import { reviewTools, type ToolProblem } from "./review-tools.js";
import { firstTaskTools, startingFile } from "./starting-file.js";

export interface SuiteDraft {
  /** The file's text. */
  text: string;
  tools: string[];
  problems: ToolProblem[];
  /** What the user must do or know before the first run. */
  todo: string[];
}

/** The entries come from no line of a file. */
const GIVEN: Locator = {
  where: () => "init",
  mistake: (_place, cause, remedy) => new InputError(cause, remedy),
};

/**
 * The servers are started as a run would start them from a suite file at `output`, so what works here works there.
 * @throws InputError for bad settings, and HarnessFault for a server that does not list its tools.
 */
export async function draftSuite(given: GivenServer, output: string, name?: string): Promise<SuiteDraft> {
  if (name !== undefined && !SUITE_NAME.test(name))
    throw new InputError(`"${name}" cannot name a suite.`, "Give a letter, and then letters, digits, _ or -.");
  const path = resolve(output);
  const folder = dirname(path);
  const entries = Object.entries(readGivenServers(given));
  if (entries.length > MAX_SERVERS)
    throw new InputError(`A suite takes at most ${MAX_SERVERS} servers.`, "Choose one, as in mcp.json#NAME.");
  const mcpServers = Object.fromEntries(entries.map(([server, entry]) => [server, moveEntry(entry, folder)]));
  const plan = planServers({ content: { mcpServers }, source: GIVEN, path, folder });
  const tools = await listTools(plan);
  if (tools.length === 0) throw new InputError("The server lists no tool.", "Check its command and settings.");

  const todo = lastingPaths(plan);
  const servers: Record<string, ServerEntry> = {};
  for (const [server, written] of Object.entries(mcpServers)) {
    const { entry, variables } = keysAsVariables(server, written);
    servers[server] = entry;
    for (const [variable, place] of variables)
      todo.push(`Set ${variable} in the environment or in .env. It stands for ${place}, which is not written.`);
    if (entry.url !== undefined) todo.push(`Choose a \`reset\` for the server "${server}".`);
  }
  if (firstTaskTools(tools).length === 0) todo.push("Write a task. The file has a draft for each tool.");
  const suiteName = name ?? suiteNameOf(Object.keys(servers));
  return {
    text: startingFile({ name: suiteName, schemaPath: schemaPathFrom(folder), servers, tools }),
    tools: tools.map(({ definition }) => definition.name),
    problems: reviewTools(tools.map(({ definition }) => definition)),
    todo,
  };
}

async function listTools(plan: ServerPlan): Promise<MountedTool[]> {
  const servers = new MountedServers(plan, DEFAULT_TOOL_TIMEOUT_SECONDS);
  try {
    await servers.start();
    return (await servers.tools()).all;
  } finally {
    await servers.close();
  }
}

function suiteNameOf([first = "", ...others]: string[]): string {
  const name = first.replace(/[^\w-]+/g, "-");
  return others.length === 0 && SUITE_NAME.test(name) ? name : "tools";
}

/** Through the project's own node_modules where it can be, so that the line holds in every clone. */
function schemaPathFrom(folder: string): string {
  const installed = moduleFolders(folder).map((modules) => join(modules, "toolgauge", JSON_SCHEMA_FILE));
  const found = installed.find((path) => existsSync(path));
  if (found) return relative(folder, found).replaceAll(sep, "/");
  return pathToFileURL(join(PACKAGE_ROOT, JSON_SCHEMA_FILE)).href;
}
