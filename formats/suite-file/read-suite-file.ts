// Reads and checks a suite file. It starts nothing, and reads neither the environment nor any other file.
import { dirname, resolve } from "node:path";
import { addressOf } from "../mcp-config/client-file.js";
import { checkExpectation } from "./check-expectation.js";
import { MAX_SERVERS, type ServerEntry, type SuiteContent, suiteSchema } from "./schema.js";
import { shapeMistake } from "./shape-mistake.js";
import { type Place, SuiteSource } from "./source.js";

export interface SuiteFile {
  /** Without the servers that are disabled. */
  content: SuiteContent;
  source: SuiteSource;
  /** The file's absolute path, and its folder. */
  path: string;
  folder: string;
}

/** @throws InputError with the file, the line and the remedy. */
export function readSuiteFile(path: string): SuiteFile {
  const source = new SuiteSource(path);
  const parsed = suiteSchema.safeParse(source.value);
  if (!parsed.success) throw shapeMistake(source, parsed.error.issues);
  const servers = Object.entries(parsed.data.mcpServers).filter(([, { disabled }]) => !disabled);
  if (servers.length === 0 || servers.length > MAX_SERVERS)
    throw source.mistake(["mcpServers"], `${servers.length} servers are in use.`, `Give 1 to ${MAX_SERVERS}.`);
  for (const [name, entry] of servers) checkServer(source, name, entry);
  const content = { ...parsed.data, mcpServers: Object.fromEntries(servers) };
  checkFileNames(source, ["files"], content.files);
  checkTasks(source, content);
  return { content, source, path: resolve(path), folder: dirname(resolve(path)) };
}

function checkServer(source: SuiteSource, name: string, entry: ServerEntry): void {
  const place = ["mcpServers", name];
  const isRemote = addressOf(entry) !== undefined;
  if (isRemote === (entry.command !== undefined))
    throw source.mistake(place, "a server needs either a `command` or a `url`.", "Give it one of them.");
  const strayKeys = isRemote ? (["args", "env", "cwd"] as const) : (["headers"] as const);
  const stray = strayKeys.find((key) => Object.keys(entry[key] ?? {}).length > 0);
  if (stray)
    throw source.mistake(
      [...place, stray],
      `\`${stray}\` has no effect on a server with a \`${isRemote ? "url" : "command"}\`.`,
      "Remove it.",
    );
  if (isRemote && !entry.reset)
    throw source.mistake(
      place,
      "a remote server needs `reset`, or one task would see what another wrote.",
      "Add `reset: [{ call: TOOL }]` with the calls that clear its state, or `reset: []` if it keeps none between connections.",
    );
}

function checkTasks(source: SuiteSource, { tasks }: SuiteContent): void {
  const positions = new Map<string, number>();
  for (const [position, task] of tasks.entries()) {
    const place = ["tasks", position];
    const earlier = positions.get(task.id);
    if (earlier !== undefined)
      throw source.mistake(
        [...place, "id"],
        `the id "${task.id}" is also that of task ${earlier + 1}.`,
        "Give each task its own.",
      );
    positions.set(task.id, position);
    checkFileNames(source, [...place, "files"], task.files);
    checkExpectation(source, [...place, "expect"], task.expect);
  }
}

function checkFileNames(source: SuiteSource, place: Place, files: Record<string, string> = {}): void {
  for (const name of Object.keys(files)) {
    const parts = name.split(/[/\\]/);
    const isInside = !/^([/\\{]|[A-Za-z]:)/.test(name) && !parts.includes("..") && !name.includes("\0");
    if (isInside && name !== "" && name !== ".") continue;
    throw source.mistake(
      [...place, name],
      "a path under `files` must lead to a place inside the scratch folder.",
      "Write it as in notes/todo.txt.",
    );
  }
}
