import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareRuns, evaluateRun, verify } from "../../index.js";
import { Database } from "../../util/sqlite.js";
import { startToolgauge, TOOLGAUGE, toolgauge, until } from "../support/cli.js";
import { journalTasks, put, readJson, readText, scratch } from "../support/files.js";
import { call, RUNAWAY, run, scripted, WEIGHTS, zoo } from "../support/zoo.js";

const GOLD = "test/capability_2_dashboard_apis/output/zoo.json";
const edit = (path, from, to) => put(path, readText(path).replace(from, to));

test.each([
  ["the gold of zoo", (data) => edit(join(data, GOLD), "545", "546")],
  ["the tasks of zoo", (data) => edit(join(data, GOLD.replace("output", "input")), "How heavy", "How big")],
  ["the tools of zoo", (data) => edit(join(data, "catalogs/zoo.json"), "get weight", "weighs")],
  [
    "the database of zoo",
    (data) =>
      new Database(join(data, "databases/zoo/zoo.sqlite")).exec("UPDATE animals SET weight = 1").close(),
  ],
])("evaluate and compare refuse a change to %s, name it, and offer a flag", async (name, change) => {
  const data = zoo();
  const { folder } = await run({ data, agent: "oracle" });
  const report = readText(folder, "report/results.json");
  change(data);
  const later = await run({ data, agent: "oracle" });
  for (const command of [
    ["evaluate", folder],
    ["compare", folder, later.folder],
  ]) {
    const stderr = expect.stringMatching(new RegExp(`${name}.*--allow-changed-data`));
    expect(await toolgauge(command)).toMatchObject({ code: 2, stderr });
  }
  await expect(run({ output: folder, resume: true })).rejects.toThrow(name);
  expect(readText(folder, "report/results.json")).toBe(report);
  expect(await verify(folder)).toMatchObject([{ problem: expect.stringContaining(name), inconclusive: true }]);
  expect(compareRuns(folder, later.folder, { allowChangedData: true }).warnings).toEqual([
    expect.stringContaining(name),
  ]);
  expect((await toolgauge(["evaluate", folder, "--allow-changed-data"])).stdout).toContain(
    `has changed since the run: ${name}`,
  );
});

test("a change that SQLite still holds in its write-ahead log is noticed", async () => {
  const data = zoo();
  const path = join(data, "databases/zoo/zoo.sqlite");
  new Database(path).exec("PRAGMA journal_mode = WAL").close();
  const { folder } = await run({ data, agent: "oracle" });
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
  const browser = new Database(path).exec("UPDATE animals SET weight = 1");
  await expect(evaluateRun(folder)).rejects.toThrow(/the database of zoo/);
  await expect(run({ output: folder, resume: true })).rejects.toThrow(/the database of zoo/);
  expect((await verify(folder))[0].problem).toMatch(/the database of zoo/);
  browser.close();
});

test("a run that was scored with another tool limit is verified with that one", async () => {
  const data = zoo({ tools: { forever: RUNAWAY }, tasks: [{ ...WEIGHTS[0], calls: [call("forever")] }] });
  const { folder } = await run({ data, agent: "noop", evaluate: false });
  await evaluateRun(folder, { toolTimeoutSeconds: 0.2 });
  expect(await verify(folder)).toMatchObject([{ unchecked: [expect.stringContaining("tool timeout s 0.2")] }]);
});

test("gold that is saved another way, comes later, or is named on purpose is no change", async () => {
  const data = zoo();
  const gold = readJson(data, GOLD);
  const { folder } = await run({ data, agent: "oracle" });
  put(join(data, GOLD), Buffer.from(`\ufeff${JSON.stringify(gold.toReversed(), null, 4)}`, "utf16le"));
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
  expect((await evaluateRun(folder))[0].summary.n_correct).toBe(5);

  const goldFolder = scratch();
  put(join(goldFolder, "zoo.json"), JSON.stringify(gold).replace("545", "546"));
  expect((await evaluateRun(folder, { goldFolder }))[0].summary.n_correct).toBe(4);
  expect(await verify(folder)).toMatchObject([
    { unchecked: [expect.stringContaining("is not the dataset's")] },
  ]);

  rmSync(join(data, GOLD));
  const blind = await run({ data, agent: scripted([call("get_weight", { name: "Moss" })], "545") });
  put(join(data, GOLD), gold);
  expect((await evaluateRun(blind.folder))[0].summary.n_correct).toBe(1);
});

test("bare predictions are not scored or paired on other gold unasked", async () => {
  const [data, a, b] = [zoo(), scratch(), scratch()];
  const records = readText((await run({ data, agent: "oracle" })).folder, "zoo.json");
  for (const folder of [a, b]) put(join(folder, "zoo.json"), records);
  await evaluateRun(a, { data });
  edit(join(data, GOLD), "545", "546");
  await expect(evaluateRun(a, { data })).rejects.toThrow(/the gold of zoo t0/);
  await evaluateRun(b, { data });
  expect(() => compareRuns(a, b)).toThrow(/gold of zoo t0/);
});

test("a run that is resumed by another version says so, and so does its report", async () => {
  const { folder } = await run({ data: zoo(), agent: "oracle", concurrency: 1 });
  const lines = readText(folder, "journal.jsonl").split("\n");
  put(
    join(folder, "journal.jsonl"),
    `${lines
      .slice(0, 4)
      .join("\n")
      .replace(/"toolgauge":"[^"]+"/, '"toolgauge":"0.0.9"')}\n`,
  );
  expect(await toolgauge(["run", "--resume", folder])).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/began with Toolgauge 0\.0\.9.* another version/),
    stdout: expect.stringMatching(/resumed with another version of Toolgauge: 0\.0\.9.*, then /),
  });
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
});

test("the drafts of a killed evaluation are cleared by the next, and those of a running one are not", async () => {
  const data = zoo({ tools: { forever: RUNAWAY }, tasks: [{ ...WEIGHTS[0], calls: [call("forever")] }] });
  const { folder } = await run({ data, agent: "noop", evaluate: false });
  const drafts = () =>
    (existsSync(join(folder, "report")) ? readdirSync(join(folder, "report")) : []).filter((name) =>
      name.endsWith(".tmp"),
    );
  const stuck = startToolgauge(["evaluate", folder]);
  await until(() => drafts().length === 3);
  await evaluateRun(folder, { toolTimeoutSeconds: 0.1 });
  expect(drafts()).toHaveLength(3);
  await stuck.stop("SIGKILL");
  const usersOwn = `notes.${spawnSync("true").pid}.tmp`;
  put(join(folder, "report", usersOwn), "mine");
  await evaluateRun(folder, { toolTimeoutSeconds: 0.1 });
  expect(drafts()).toEqual([usersOwn]);
});

/** Our own server, behind a relay that never passes on a call about Tulip. */
function deafServer(data) {
  const relay = `const server = require("node:child_process").spawn(process.execPath, ${JSON.stringify([TOOLGAUGE, "mcp", "--data", data])}, { stdio: ["pipe", "inherit", "inherit"] });
    require("node:readline").createInterface({ input: process.stdin })
      .on("line", (line) => line.includes("Tulip") || server.stdin.write(line + "\\n"))
      .on("close", () => server.stdin.end());`;
  return put(join(scratch(), "config.yaml"), {
    tasks: { 2: { command: process.execPath, args: ["-e", relay] } },
  });
}

test.each([
  [1, 5],
  [4, 2],
])(
  "a call that its server never answers is a harness fault, with limits of %i s a call and %i s a task",
  async (toolTimeoutSeconds, timeoutSeconds) => {
    const data = zoo();
    const options = { data, agent: "oracle", mcpConfig: deafServer(data), toolTimeoutSeconds, timeoutSeconds };
    const { folder, summary, stopped } = await run(options);
    expect(summary).toMatchObject({ n_correct: 4, n_failed: 0, unscored_by_cause: { harness_fault: 1 } });
    expect(stopped).toMatch(/did not answer get_weight within the call's time limit/);
    expect(journalTasks(folder).at(-1)).toMatchObject({ uuid: "t1", outcome: "harness_fault" });
  },
);
