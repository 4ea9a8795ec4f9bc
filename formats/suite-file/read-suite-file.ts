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

/** As the various clients spell them. */
const REMOTE_TYPE = /^(sse|(streamable[-_]?)?[hH]ttp|remote|url|ws|websocket)$/;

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
  if (entry.type !== undefined && !(isRemote ? REMOTE_TYPE : /^(stdio|local)$/).test(entry.type))
    throw source.mistake(
      [...place, "type"],
      "this `type` does not fit the server.",
      isRemote ? "Write http or sse, or remove the key." : "Write stdio, or remove the key.",
    );
  if (isRemote && !entry.reset)
    throw source.mistake(
      place,
      "a remote server needs `reset`, or one task would see what another wrote.",
      "Add `reset: [{ call: TOOL }]` with the calls that clear its state, or `reset: []` if no call changes anything that another connection sees.",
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
  for (const [name, text] of Object.entries(files)) {
    const refuse = (cause: string, remedy: string): Error => source.mistake([...place, name], cause, remedy);
    const parts = name.split(/[/\\]/);
    const leadsOut = /^([/\\{]|[A-Za-z]:)/.test(name) || parts.includes("..");
    if (leadsOut || name === "" || parts.at(-1) === "." || name.includes("\0"))
      throw refuse(
        "a path under `files` must lead to a place inside the scratch folder.",
        "Write it as in notes/todo.txt.",
      );
    if (name.endsWith("/") && text !== "")
      throw refuse("a path that ends in / is a folder, and has no text.", 'Give it "", or name a file.');
    const folders = parts.slice(1).map((_, position) => parts.slice(0, position + 1).join("/"));
    if (folders.some((folder) => Object.hasOwn(files, folder)))
      throw refuse("this path leads through another of `files`, which is no folder.", "Rename one of them.");
  }
}
