// Drives a suite file through the Suite's own methods, as the engine does.
import { join } from "node:path";
import { buildSync } from "esbuild";
import { onTestFinished } from "vitest";
import type { AgentInterface } from "../../agents/agent-interface.js";
import type { Suite } from "../../benchmark/suite.js";
import type { Episode, EpisodeContext } from "../../environment/episode.js";
import type { Score, ScoringContext } from "../../evaluator/score.js";
import type { RecordedCall, TaskEntry } from "../../formats/journal.js";
import { withStatedAnswer } from "../../formats/stated-answer.js";
import type { Task } from "../../formats/task.js";
import type { ToolArguments, ToolResult } from "../../formats/tools.js";
import { openCustomSuite } from "../../suites/custom/custom-suite.js";
import { put, scratch } from "./files.js";

export const CONTEXT: EpisodeContext = { seed: 0, toolTimeoutSeconds: 20 };
export const NOTES = { command: "node", args: ["server.js"] };

let notesProgram: string | undefined;

/** A new folder with the notes server in it, as server.js. */
export function notesFolder(): string {
  notesProgram ??= buildSync({
    entryPoints: ["tests/suites/custom/notes-server.ts"],
    bundle: true,
    platform: "node",
    format: "esm",
    write: false,
  }).outputFiles[0]?.text;
  const folder = scratch();
  put(join(folder, "server.js"), notesProgram);
  put(join(folder, "package.json"), { type: "module" });
  return folder;
}

/** `content` is the file's text, or the keys in which it differs from a suite for the notes server. */
export function suiteFile(content: string | object, folder: string = notesFolder()): string {
  if (typeof content === "string") return put(join(folder, "suite.yaml"), content);
  const tasks = [{ id: "a", ask: "Do it.", expect: { answer: 1 } }];
  const suite = { name: "notes", mcpServers: { notes: NOTES }, tasks, ...content };
  return put(join(folder, "suite.json"), JSON.stringify(suite, null, 2));
}

/** A suite that is closed when the test ends. */
export function suiteAt(path: string): Suite {
  const suite = openCustomSuite(path);
  onTestFinished(() => suite.close?.());
  return suite;
}

export const suiteOf = (content: string | object, folder?: string): Suite =>
  suiteAt(suiteFile(content, folder));

export const taskOf = (suite: Suite, id = "a"): Task => suite.tasks(suite.id).get(id) as Task;

export const episodeOf = (suite: Suite, id = "a", context = CONTEXT): Promise<Episode> =>
  suite.open(taskOf(suite, id), context);

/** One attempt, and its score from what a journal would keep of it. */
export async function attempt(
  suite: Suite,
  id: string,
  agent: AgentInterface,
  scoring: ScoringContext = {},
): Promise<Score & { entry: TaskEntry }> {
  const task = taskOf(suite, id);
  const episode = await episodeOf(suite, id);
  const calls: Omit<RecordedCall, "duration_ms">[] = [];
  const call = async (name: string, args: ToolArguments = {}): Promise<ToolResult> => {
    const result = await episode.call(name, args);
    calls.push({ name, arguments: args, result: { text: result.text, is_error: result.isError } });
    return result;
  };
  try {
    const response = await agent.run(task.query, { task, tools: { list: episode.list, call } });
    const answer = withStatedAnswer(response.content, response);
    const state = await episode.snapshot?.();
    const entry = JSON.parse(JSON.stringify({ outcome: "answered", answer, calls, state }));
    return { entry, ...(await suite.score(task, entry, scoring)) };
  } finally {
    await episode.release();
  }
}

/** An agent that makes these calls, each a name or a name with its arguments. */
export const calling = (...calls: (string | [string, ToolArguments])[]): AgentInterface => ({
  async run(_input, { tools }) {
    for (const call of calls) await (typeof call === "string" ? tools.call(call, {}) : tools.call(...call));
    return { content: "Done." };
  },
});

/** The suite of the manual's first example. */
export const NOTES_SUITE = `name: notes
mcpServers:                      # as in any MCP client's settings: command, args, env; or url, headers
  notes: { command: node, args: [server.js] }
tasks:
  - id: archive-old
    ask: Archive my notes from 2023. How many are left?
    setup: [{ call: load_fixture, arguments: { name: small } }]
    expect:
      answer: 4
      calls: [{ name: archive_notes, arguments: { year: 2023 } }]
      policy: { forbid: ["delete_*"], max_calls: 6 }
      state: [{ call: count_notes, matches: { archived: 3 } }]   # the result holds at least this
      rubric: It says which notes were archived.
`;
