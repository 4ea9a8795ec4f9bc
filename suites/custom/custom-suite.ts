import type { Suite } from "../../benchmark/suite.js";
import { readSuiteFile } from "../../formats/suite-file/read-suite-file.js";
import type { SuiteTask } from "../../formats/suite-file/schema.js";
import { indexOfQuestions, type Task } from "../../formats/task.js";
import { HarnessFault, InputError, suggest } from "../../util/errors.js";
import { scoreTask } from "./checks/score-task.js";
import { fingerprintOf, goldFingerprintOf } from "./fingerprint.js";
import { oracleOf } from "./oracle.js";
import { withShownScratch } from "./scratch-path.js";
import type { LiveSuite } from "./servers/live-suite.js";

/**
 * The suite that a YAML or JSON file describes, for a user's own MCP servers. This only reads the file. No server
 * starts, and no variable is looked up, before `prepare` or `open`, and `score` needs neither.
 * @throws InputError with the line and the remedy, for a mistake in the file.
 * @example openCustomSuite("examples/suites/memory.yaml")
 */
export function openCustomSuite(path: string): Suite {
  const file = readSuiteFile(path);
  const { name, mcpServers, instructions } = file.content;
  const tasks = new Map(file.content.tasks.map((task) => [task.id, withShownScratch(task)]));
  const questions = [...tasks.values()].map((task) => ({
    uuid: task.id,
    query: task.ask,
    additionalInstructions: [withShownScratch(instructions), task.instructions].filter(Boolean).join("\n"),
  }));
  const index = indexOfQuestions(name, questions);
  const takesTurns = Object.values(mcpServers).some(({ reset = [] }) => reset.length > 0);
  let live: Promise<LiveSuite> | undefined;
  let closing: Promise<unknown> | undefined;

  function started(): Promise<LiveSuite> {
    live ??= import("./servers/live-suite.js").then(({ LiveSuite }) => new LiveSuite(file, takesTurns));
    return live;
  }

  function writtenAs({ uuid }: Task): SuiteTask {
    const task = tasks.get(uuid);
    if (!task) throw new HarnessFault(`${path} has no task "${uuid}".`);
    return task;
  }

  return {
    id: name,
    replayable: false,
    ...(takesTurns && { maxConcurrency: 1 }),
    domains: () => [name],
    tasks(domain) {
      if (domain === name) return index;
      throw new InputError(`${path} has no domain "${domain}".`, suggest(domain, [name]));
    },
    fingerprint: () => fingerprintOf(file),
    goldFingerprint: () => goldFingerprintOf(file),
    prepare: async (context) => (await started()).prepare(context),
    open: async (task, context) => (await started()).open(writtenAs(task), context),
    score: async (task, attempt, context) => scoreTask(writtenAs(task), task, attempt, context),
    oracle: () => oracleOf(tasks),
    async close() {
      // The suite can be run again afterwards.
      const stopping = live?.then((suite) => suite.close()).catch(() => undefined);
      live = undefined;
      closing = Promise.all([closing, stopping]);
      await closing;
    },
  };
}
