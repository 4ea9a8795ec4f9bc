import { appendFileSync, existsSync, statSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Database } from "../../util/sqlite.js";
import { startToolgauge, TOOLGAUGE, toolgauge, until } from "../support/cli.js";
import { journalTasks, put, readJson, readText, scratch } from "../support/files.js";
import { startModelServer } from "../support/model-server.js";
import { modelServer, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

const MANY = Array.from({ length: 60 }, (_, at) => WEIGHTS[at % 5]);
const wholeLines = (path) => (existsSync(path) ? readText(path).split("\n").slice(0, -1) : []);

test.each(["SIGKILL", "SIGINT"])(
  "after %s at any moment, --resume loses no finished task and repeats none",
  async (signal) => {
    const cwd = scratch();
    const agent = `import { appendFileSync } from "node:fs";
    export default { async run(_, { task }) {
      appendFileSync("started", task.uuid + "\\n");
      await new Promise((done) => setTimeout(done, 100));
      return { content: "545" };
    } };`;
    const flags = [
      "run",
      "--capability",
      "2",
      "--data",
      zoo({ tasks: MANY }),
      "--agent",
      put(join(cwd, "agent.mjs"), agent),
      "--output",
      "out",
      "--resume",
    ];
    const journal = join(cwd, "out/journal.jsonl");
    for (const lines of [1, 6, 19, 37, Infinity]) {
      const before = wholeLines(journal);
      const finished = before.map((line) => JSON.parse(line).uuid);
      put(join(cwd, "started"), "");
      const runner = startToolgauge(flags, { cwd });
      if (lines < Infinity)
        await until(() => wholeLines(journal).length >= Math.max(lines, before.length + 1)).then(() =>
          runner.stop(signal),
        );
      expect((await runner.ended).code).toBe(lines === Infinity ? 0 : signal === "SIGINT" ? 1 : null);
      expect(wholeLines(journal).slice(0, before.length)).toEqual(before);
      expect(wholeLines(join(cwd, "started")).filter((uuid) => finished.includes(uuid))).toEqual([]);
    }
    expect(journalTasks(join(cwd, "out"))).toHaveLength(60);
    expect(readJson(cwd, "out/zoo.json").map(({ uuid }) => uuid)).toEqual(MANY.map((_, at) => `t${at}`));
  },
);

test("a journal cut at any byte resumes to a whole run", async () => {
  const options = { data: zoo(), agent: "oracle", output: scratch() };
  await run(options);
  const journal = join(options.output, "journal.jsonl");
  for (const share of [0.99, 0.71, 0.5, 0.33, 0.25]) {
    truncateSync(journal, Math.floor(statSync(journal).size * share));
    expect((await run({ ...options, resume: true })).summary.n_correct).toBe(5);
    expect(journalTasks(options.output)).toHaveLength(5);
  }
  appendFileSync(journal, "not json\n");
  await expect(run({ ...options, resume: true })).rejects.toThrow(/line 9 is damaged/);
});

test("when the model's server dies, the rest is unscored, and resuming runs only that", async () => {
  const first = await startModelServer((request, count) =>
    count > 4 ? first.close().then(() => ({ status: 500 })) : weighs(request),
  );
  const flags = [
    "run",
    "--capability",
    "2",
    "--data",
    zoo({ tasks: MANY.slice(0, 8) }),
    "--provider",
    "openai",
    "--base-url",
    first.url,
  ];
  const { code, stdout, cwd } = await toolgauge([
    ...flags,
    "--concurrency",
    "1",
    "--max-retries",
    "0",
    "--json",
  ]);
  expect(code).toBe(1);
  expect(JSON.parse(stdout).summary).toMatchObject({
    n_correct: 2,
    n_failed: 0,
    unscored_by_cause: { harness_fault: 3, not_run: 3 },
    score_upper_bound: 1,
  });
  const second = await modelServer(weighs);
  const resumed = await toolgauge(["run", "--capability", "2", "--restart", "--base-url", second.url], { cwd });
  expect([resumed.code, resumed.stdout]).toEqual([0, expect.stringContaining("(8 of 8)")]);
  expect(second.requests).toHaveLength(12);
});

test("when the tool server dies, an agent cannot turn that into a wrong answer", async () => {
  const [data, folder] = [zoo(), scratch()];
  const server = `const fs = require("node:fs"), note = ${JSON.stringify(join(folder, "pid"))};
    if (fs.existsSync(note)) process.exit(1);
    fs.writeFileSync(note, String(process.pid));
    process.argv = ["", "", "mcp", "--data", ${JSON.stringify(data)}];
    import(${JSON.stringify(TOOLGAUGE)});`;
  const mcpConfig = put(join(folder, "config.yaml"), {
    tasks: { 2: { command: process.execPath, args: ["-e", server] } },
  });
  const agent = {
    async run(_, { task, tools }) {
      if (task.uuid === "t2") process.kill(Number(readText(folder, "pid")), "SIGKILL");
      return {
        content: await tools.call("get_animals").then(
          () => "fine",
          () => "a guess",
        ),
      };
    },
  };
  const result = await run({ data, mcpConfig, agent, concurrency: 1, evaluate: false });
  expect(journalTasks(result.folder).map(({ outcome }) => outcome)).toEqual([
    "answered",
    "answered",
    "harness_fault",
    "harness_fault",
    "harness_fault",
  ]);
  expect(result.stopped).toMatch(/tool server failed/);
});

test("an earlier run is never replaced unasked, nor resumed with other settings or data", async () => {
  const options = { data: zoo(), agent: "oracle", output: scratch() };
  await run(options);
  const before = readText(options.output, "zoo.json");
  await expect(run(options)).rejects.toThrow(/already holds a run.*--resume.*--overwrite/);
  await expect(run({ ...options, resume: true, topKTools: 3 })).rejects.toThrow(
    /top_k_tools was 128 and is now 3/,
  );
  await expect(run({ ...options, resume: true, agent: "noop" })).rejects.toThrow(/agent was "oracle"/);
  new Database(join(options.data, "databases/zoo/zoo.sqlite")).exec("DELETE FROM keepers").close();
  await expect(run({ ...options, resume: true })).rejects.toThrow(/dataset.*changed/);
  expect(readText(options.output, "zoo.json")).toBe(before);
  put(join(options.output, "notes.txt"), "mine");
  expect((await run({ ...options, agent: "noop", overwrite: true })).summary.n_correct).toBe(0);
  expect(readText(options.output, "notes.txt")).toBe("mine");
});

test("two runs cannot share a folder", async () => {
  const [data, output] = [zoo({ tasks: WEIGHTS.slice(0, 1) }), scratch()];
  const attempts = [];
  const agent = {
    async run() {
      attempts.push(
        await toolgauge(["run", "--capability", "2", "--data", data, "--output", output, "--overwrite"]),
      );
      return { content: "" };
    },
  };
  await run({ data, output, agent });
  expect(attempts[0]).toMatchObject({ code: 2, stderr: expect.stringContaining("Another run is using") });
});
