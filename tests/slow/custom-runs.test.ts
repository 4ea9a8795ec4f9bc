// Suite files through the whole engine, with servers that keep state.
import { readdirSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { evaluateRun, type RunOptions, runBenchmark, verify } from "../../index.js";
import { startRemoteNotes } from "../suites/custom/remote-notes.js";
import { toolgauge } from "../support/cli.js";
import { calling, NOTES, NOTES_SUITE, suiteFile } from "../support/custom-suite.js";
import { journalTasks, put, readLines, readText, scratch } from "../support/files.js";
import { type Reply, type Seen, startModelServer } from "../support/model-server.js";

const ADD: [string, { text: string }] = ["add_note", { text: "milk" }];
const LOGGED = { notes: { ...NOTES, env: { NOTES_FILE: "{scratch}/notes.json", NOTES_LOG: "{suite}/log" } } };

/** Tasks that pass only if the store ends with exactly two notes. */
const addingTwice = (count: number): object[] =>
  Array.from({ length: count }, (_, position) => ({
    id: `task-${position + 1}`,
    ask: "Note milk twice.",
    expect: { state: [{ call: "count_notes", matches: { active: 2 } }] },
  }));

async function run(options: RunOptions): Promise<{ output: string; statuses: string[] }> {
  const output = options.output ?? scratch();
  await runBenchmark({ output, ...options });
  return { output, statuses: statusesIn(output) };
}

const statusesIn = (output: string): string[] =>
  readLines(output, "report/tasks.jsonl").map(({ status }) => status);

test.each([1, 4])(
  "at concurrency %i no task sees another's write, and equal writes all run",
  async (concurrency) => {
    const suite = suiteFile({ mcpServers: LOGGED, tasks: addingTwice(4) });
    const { output, statuses } = await run({ suite, concurrency, agent: calling("list_notes", ADD, ADD) });
    expect(statuses).toEqual(Array(4).fill("passed"));
    expect(journalTasks(output).map(({ calls }) => calls[0].result.text)).toEqual(Array(4).fill("[]"));
    expect(readText(dirname(suite), "log").match(/add_note/g)).toHaveLength(8);
  },
);

test("`evaluate` and `verify` start no server, and a changed check is scored from the journal", async () => {
  const suite = suiteFile({ mcpServers: LOGGED, tasks: addingTwice(2) });
  const { output } = await run({ suite, agent: calling(ADD, ADD) });
  const log = readText(dirname(suite), "log");
  expect((await evaluateRun(output))[0]?.summary.score).toBe(1);
  expect(await toolgauge(["verify", output])).toMatchObject({ code: 0 });
  put(suite, readText(suite).replace('"active": 2', '"active": 3'));
  await evaluateRun(output, { allowChangedData: true });
  expect(statusesIn(output)).toEqual(["failed", "passed"]);
  expect(readText(dirname(suite), "log")).toBe(log);
});

test("a remote server is reset for each task, and gets no request once the run has ended", async () => {
  const remote = await startRemoteNotes();
  remote.delayMs = 10;
  const mcpServers = { notes: { url: remote.url, reset: [{ call: "clear" }] } };
  const suite = suiteFile({ mcpServers, hidden: ["clear"], tasks: addingTwice(4) });
  // An agent in a file runs in processes of its own.
  const agent = put(
    join(scratch(), "agent.mjs"),
    `export default { async run(_, { tools }) {
      for (const _ of [1, 2]) await tools.call("add_note", { text: "milk" });
      return { content: "Done." };
    } };`,
  );
  const output = scratch();
  const flags = ["--agent", agent, "--concurrency", "8", "--output", output];
  const { code, stderr } = await toolgauge(["run", "--suite", suite, ...flags]);
  expect(code, stderr).toBe(0);
  expect(statusesIn(output)).toEqual(Array(4).fill("passed"));
  const requests = remote.requests.length;
  await evaluateRun(output);
  expect(await verify(output)).toMatchObject([{ kind: "run", problem: undefined }]);
  expect(remote.requests).toHaveLength(requests);
  expect(remote.calls.filter((name) => name === "add_note")).toHaveLength(8);
});

test("a model works the manual's first suite, and a judge decides its rubric", async () => {
  function reply({ system, question, calls }: Seen): Reply {
    if (system.includes("Rubric:\nIt says which notes were archived.")) {
      const verdict = JSON.parse(question).answer.includes("n0, n1 and n2") ? "pass" : "fail";
      return { text: JSON.stringify({ reason: "As read.", verdict }) };
    }
    if (calls.length === 0) return { calls: [{ name: "archive_notes", arguments: { year: 2023 } }] };
    return { text: `${said}\nFinal answer: 4` };
  }
  let said = "I archived n0, n1 and n2.";
  const server = await startModelServer(reply);
  onTestFinished(() => server.close());
  const model = { provider: "openai", model: "stand-in", baseUrl: server.url };
  const suite = suiteFile(NOTES_SUITE);

  const { output, statuses } = await run({ suite, ...model });
  expect(statuses).toEqual(["unscored"]);
  await evaluateRun(output, { judge: model });
  expect(statusesIn(output)).toEqual(["passed"]);
  said = "Done.";
  const terse = await run({ suite, ...model, judge: model });
  expect(readLines(terse.output, "report/tasks.jsonl")).toMatchObject([{ status: "failed", cause: "rubric" }]);
  expect(server.violations).toEqual([]);
});

test("a crash leaves its task unscored, a resumed run tries it again, and no file holds the server's key", async () => {
  const key = "correct-horse-battery";
  const mcpServers = { notes: { ...NOTES, env: { MY_PASSWORD: key } } };
  const suite = suiteFile({ mcpServers, tasks: addingTwice(1) });
  const crashing = calling(["misbehave", { how: "settings" }], ADD, ADD, ["misbehave", { how: "crash" }]);
  const { output, statuses } = await run({ suite, agent: crashing });
  expect(statuses).toEqual(["unscored"]);
  expect(readText(output, "journal.jsonl")).toContain("MY_PASSWORD");
  const paths = readdirSync(output, { recursive: true, encoding: "utf8" }).map((name) => join(output, name));
  expect(paths.filter((path) => statSync(path).isFile() && readText(path).includes(key))).toEqual([]);
  expect((await run({ suite, agent: calling(ADD, ADD), output, resume: true })).statuses).toEqual(["passed"]);
});

test.each([
  ["keeps", ""],
  ["clears as it starts", "wipe"],
])("a server that %s a shared store has no task scored, and exits with 1", async (_, start) => {
  const mcpServers = { notes: { ...NOTES, env: { NOTES_FILE: "{suite}/db", NOTES_START: start } } };
  const solution = [ADD, ADD].map(([call, args]) => ({ call, arguments: args }));
  const suite = suiteFile({ mcpServers, tasks: addingTwice(8).map((task) => ({ ...task, solution })) });
  const { code, stdout, stderr } = await toolgauge(["run", "--suite", suite, "--agent", "oracle"]);
  expect(stdout + stderr).toContain("Tasks share state");
  expect(stdout).toContain("with the 8 unscored");
  expect(code).toBe(1);
});
