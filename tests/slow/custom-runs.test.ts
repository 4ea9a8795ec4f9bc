// Suite files through the whole engine, with servers that keep state.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import type { RecordedCall } from "../../formats/journal.js";
import { evaluateRun, type RunOptions, runBenchmark, verify } from "../../index.js";
import { startRemoteNotes } from "../suites/custom/remote-notes.js";
import { isAlive, startToolgauge, toolgauge, until } from "../support/cli.js";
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

/** The files in a folder that hold the text. */
function filesWith(text: string, folder: string): string[] {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  return paths.filter((path) => statSync(path).isFile() && readText(path).includes(text));
}

/** An agent in a file runs in processes of its own. `body` has `tools` at hand. */
const agentFile = (body: string): string =>
  put(join(scratch(), "agent.mjs"), `export default { async run(_, { tools }) { ${body} } };`);

async function run(options: RunOptions): Promise<{ output: string; statuses: string[] }> {
  const output = options.output ?? scratch();
  await runBenchmark({ output, ...options });
  return { output, statuses: statusesIn(output) };
}

const statusesIn = (output: string): string[] =>
  readLines(output, "report/tasks.jsonl").map(({ status }) => status);

test("no task sees another's write, and equal writes all run", async () => {
  // With more tasks than run at once, some start beside another and some after one.
  const suite = suiteFile({ mcpServers: LOGGED, tasks: addingTwice(4) });
  const { output, statuses } = await run({ suite, concurrency: 2, agent: calling("list_notes", ADD, ADD) });
  expect(statuses).toEqual(Array(4).fill("passed"));
  expect(journalTasks(output).map(({ calls }) => calls[0].result.text)).toEqual(Array(4).fill("[]"));
  expect(readText(dirname(suite), "log").match(/add_note/g)).toHaveLength(8);
});

test("an agent meets the tools of two servers under their prefixes, and no hidden one", async () => {
  const counted = (server: string, active: number): object => ({
    call: `${server}__count_notes`,
    equals: { active, archived: 0 },
  });
  const suite = suiteFile({
    mcpServers: { home: NOTES, work: NOTES },
    hidden: ["*__clear", "*__count_notes"],
    tasks: [{ id: "a", ask: "Note milk.", expect: { state: [counted("home", 0), counted("work", 1)] } }],
  });
  const agent = agentFile(`
    for (const name of ["work__add_note", "add_note", "work__clear", "clear"]) await tools.call(name, { text: "milk" });
    return { content: JSON.stringify(await tools.list()) };`);
  const { output, statuses } = await run({ suite, agent });
  expect(statuses).toEqual(["passed"]);
  const [{ calls, answer }] = journalTasks(output);
  expect(calls.map(({ result }: RecordedCall) => result?.is_error)).toEqual([false, true, true, true]);
  expect(answer).toMatch(/"home__add_note".*"work__add_note"/);
  expect(answer + calls[3].result.text).not.toMatch(/__clear|count_notes/);
});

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

test("a remote server has one task at a time, also across repeats, and no request once the run has ended", async () => {
  const remote = await startRemoteNotes();
  remote.delayMs = 10;
  const key = "correct-horse-battery";
  const headers = { Authorization: `Bearer ${key}` };
  const mcpServers = { notes: { url: remote.url, headers, reset: [{ call: "clear" }] } };
  const suite = suiteFile({ mcpServers, hidden: ["clear"], tasks: addingTwice(3) });
  const agent = agentFile(`
    for (const _ of [1, 2]) await tools.call("add_note", { text: "milk" });
    return { content: "Done." };`);
  const output = scratch();
  const flags = ["--agent", agent, "--concurrency", "8", "--repeats", "2", "--fail-under", "100%"];
  const { code, stdout, stderr } = await toolgauge(["run", "--suite", suite, ...flags, "--output", output]);
  expect(code, stderr).toBe(0);
  const writes = remote.calls.filter((name) => name !== "count_notes").join(" ");
  expect(writes).toMatch(/^((clear )+add_note add_note ?){6}$/);
  expect(remote.requests[0]?.authorization).toBe(headers.Authorization);
  expect(filesWith(key, output)).toEqual([]);
  expect(stdout + stderr).not.toContain(key);

  const requests = remote.requests.length;
  await evaluateRun(output);
  expect((await verify(output)).map(({ problem }) => problem)).toEqual([undefined, undefined]);
  expect(remote.requests).toHaveLength(requests);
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
  expect(filesWith(key, output)).toEqual([]);
  expect((await run({ suite, agent: calling(ADD, ADD), output, resume: true })).statuses).toEqual(["passed"]);
});

test("a set-up that fails is a harness fault, and the run exits with 1", async () => {
  const setup = [{ call: "load_fixture", arguments: { name: "none" } }];
  const suite = suiteFile({ setup });
  const { code, cwd } = await toolgauge(["run", "--suite", suite, "--agent=oracle", "--output=run"]);
  expect(readLines(cwd, "run/report/tasks.jsonl")).toMatchObject([
    { status: "unscored", cause: "harness_fault", reason: expect.stringContaining("No such fixture") },
  ]);
  expect(code).toBe(1);
});

test.each(["its end", "SIGINT", "SIGKILL"] as const)(
  "after %s, a run leaves no process or folder",
  async (end) => {
    const temporary = scratch();
    const told = join(scratch(), "told");
    const agent = agentFile(`
    const { text } = await tools.call("misbehave", { how: "linger" });
    (await import("node:fs")).writeFileSync(${JSON.stringify(told)}, text);
    ${end === "its end" ? "" : 'await tools.call("misbehave", { how: "hang" });'}
    return { content: "", value: 1 };`);
    const words = ["run", "--suite", suiteFile({}), "--agent", agent];
    const { stop, ended } = startToolgauge(words, { env: { TMPDIR: temporary } });
    const { pids, folder } = JSON.parse(await until(() => existsSync(told) && readText(told)));
    await (end === "its end" ? ended : stop(end));
    expect(Buffer.from(folder, "hex").toString()).toContain(basename(temporary));
    const left = (): unknown[] => [
      ...pids.filter(isAlive),
      ...readdirSync(temporary).filter((name) => name.startsWith("toolgauge-task-")),
    ];
    await expect.poll(left, { timeout: 10_000 }).toEqual([]);
  },
);

test.each([
  ["keeps", "", 1],
  ["clears as it starts", "wipe", 4],
])("a server that %s a shared store stops the run, which exits with 1", async (_, start, concurrency) => {
  const mcpServers = { notes: { ...NOTES, env: { NOTES_FILE: "{suite}/db", NOTES_START: start } } };
  const solution = [ADD, ADD].map(([call, args]) => ({ call, arguments: args }));
  const suite = suiteFile({ mcpServers, tasks: addingTwice(4).map((task) => ({ ...task, solution })) });
  const flags = ["--agent=oracle", `--concurrency=${concurrency}`, "--output=run"];
  const { code, cwd, stdout, stderr } = await toolgauge(["run", "--suite", suite, ...flags]);
  expect(stdout + stderr).toContain("Tasks share state");
  // Side by side, a task whose writes were wiped may end before any other shows the leak.
  const impossible = concurrency === 1 ? /passed|failed/ : /passed/;
  expect(statusesIn(join(cwd, "run")).join()).not.toMatch(impossible);
  expect(code).toBe(1);
});
