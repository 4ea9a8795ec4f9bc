import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { auditDataset, evaluateRun, exportTraceCore, runBenchmark, verify } from "../../index.js";
import { COUNTER_TOOLS, counterSuite, raising, runSuite, targetOf } from "../support/counter-suite.js";
import { journalTasks, put, readJson, readLines, readText, scratch } from "../support/files.js";

const saying = (content) => ({ run: async () => ({ content }) });
const calling = (...names) => ({
  async run(_question, { tools }) {
    for (const name of names) await tools.call(name, {});
    return { content: "Done." };
  },
});
const failing = (message) => () => {
  throw new Error(message);
};

test("each task starts from fresh state, equal writes all run, and the end state is journalled", async () => {
  const suite = counterSuite();
  const { folder, summary, suite: name, capability } = await runSuite(suite);
  expect(summary.score).toBe(1);
  expect([name, capability]).toEqual(["counter", undefined]);
  expect(
    journalTasks(folder)
      .map(({ state }) => state.count)
      .sort(),
  ).toEqual([1, 2, 3]);
  expect(suite.seen).toMatchObject({ opened: 3, released: 3, calls: 6 });
  expect(readLines(folder, "journal.jsonl")[0]).toMatchObject({ version: 2, settings: { suite: "counter" } });
  expect(readJson(folder, "report/results.json").version).toBe(2);
});

test("evaluate opens no episode, and neither does verify where calls have effects", async () => {
  const { folder } = await runSuite(counterSuite({ replayable: false }));
  const suite = counterSuite({ replayable: false });
  expect((await evaluateRun(folder, { suite }))[0].summary.score).toBe(1);
  expect(await verify(folder, { suite })).toMatchObject([
    { problem: undefined, unchecked: [expect.stringContaining("none was sent again")] },
  ]);
  expect(suite.seen.opened).toBe(0);
});

test("verify replays a replayable suite, and notices another end state", async () => {
  const { folder } = await runSuite(counterSuite());
  const same = counterSuite();
  expect(await verify(folder, { suite: same })).toMatchObject([{ problem: undefined, unchecked: [] }]);
  expect(same.seen).toMatchObject({ calls: 6, released: 3 });
  const [other] = await verify(folder, { suite: counterSuite({ episode: { snapshot: async () => 0 } }) });
  expect(other.problem).toMatch(/its end state is recorded as .*count.* and is now/);
});

test("no more episodes are open than the suite allows, until each has been released", async () => {
  const suite = counterSuite({ maxConcurrency: 1 });
  const open = suite.open;
  suite.open = async () => {
    const episode = await open();
    return { ...episode, release: () => sleep(5).then(episode.release) };
  };
  await runSuite(suite, { concurrency: 8 });
  expect(suite.seen.mostOpen).toBe(1);
  const free = counterSuite();
  await runSuite(free, { concurrency: 8, agent: raising(() => sleep(20)) });
  expect(free.seen.mostOpen).toBe(3);
});

test("an episode that is an instance of a class keeps its methods under faults", async () => {
  class Counter {
    #count = 0;
    async list() {
      return COUNTER_TOOLS;
    }
    async call() {
      return { text: String(++this.#count), isError: false };
    }
    async snapshot() {
      return { count: this.#count };
    }
    release() {}
  }
  const suite = counterSuite({ open: async () => new Counter() });
  expect((await runSuite(suite, { faultRate: 1, faultTools: ["reset_*"] })).summary.score).toBe(1);
});

test.each([
  ["open throws", { open: failing("no room") }, /could not open the task: no room/],
  ["a call throws", { episode: { call: failing("disk") } }, /could not run raise_counter: disk/],
  ["a result is malformed", { episode: { call: async () => "1" } }, /its result/],
  ["a tool has no schema", { episode: { list: async () => [{ name: "a" }] } }, /its list/],
  ["the state cannot be read", { episode: { snapshot: failing("gone") } }, /end state: gone/],
  ["the state is a Map", { episode: { snapshot: async () => ({ rows: new Map() }) } }, /rows is not JSON/],
  ["score throws", { score: failing("oops") }, /could not score the task: oops/],
  ["score gives no status", { score: async () => ({ reason: "" }) }, /its score, field status/],
  ["a value is over 1", { score: async () => ({ status: "passed", reason: "", value: 2 }) }, /field value/],
  [
    "a metric is NaN",
    { score: async () => ({ status: "passed", reason: "", metrics: { a: NaN } }) },
    /metrics/,
  ],
])("where %s, a task is unscored, even for an agent that swallows errors", async (_case, members, reason) => {
  const agent = {
    run: (...given) =>
      raising()
        .run(...given)
        .catch(() => ({ content: "Done." })),
  };
  const { rows } = await runSuite(counterSuite({ targets: [1], ...members }), { agent });
  expect(rows).toMatchObject([
    { status: "unscored", cause: "harness_fault", reason: expect.stringMatching(reason) },
  ]);
});

test("an agent that crashes, overruns or does nothing fails, whatever the suite says", async () => {
  const generous = () =>
    counterSuite({ targets: [1], score: async () => ({ status: "passed", reason: "", value: 1 }) });
  const outcomes = [
    await runSuite(generous(), { agent: raising(failing("bug")), keepGoing: true }),
    await runSuite(generous(), { agent: raising(() => sleep(300)), timeoutSeconds: 0.05 }),
    await runSuite(generous(), { agent: saying(" ") }),
  ];
  expect(outcomes.map(({ rows: [{ status, cause, value }] }) => [status, cause, value])).toEqual([
    ["failed", "agent_error", 0],
    ["failed", "budget", 0],
    ["failed", "stopped_early", 0],
  ]);
});

test("a call that gives up when the task's time is over is the agent's failure", async () => {
  const call = (_name, _args, signal) => sleep(5000, undefined, { signal });
  const { rows } = await runSuite(counterSuite({ targets: [1], episode: { call } }), { timeoutSeconds: 0.05 });
  expect(rows).toMatchObject([{ status: "failed", cause: "budget" }]);
});

test("a suite cannot change the recorded arguments", async () => {
  const call = async (_name, args) => ({ text: String(delete args.by), isError: false });
  const agent = {
    run: (_question, { tools }) => tools.call("raise_counter", { by: 1 }).then(() => ({ content: "" })),
  };
  const { folder } = await runSuite(counterSuite({ targets: [1], episode: { call } }), { agent });
  expect(journalTasks(folder)[0].calls[0].arguments).toEqual({ by: 1 });
});

test("partial credit and a suite's own figures are reported beside a score that counts only passes", async () => {
  const score = async ({ query }, { state }) => {
    const value = state.count / targetOf(query);
    return {
      status: value === 1 ? "passed" : "failed",
      reason: "Short.",
      value,
      metrics: { steps_left: targetOf(query) - 1 },
    };
  };
  const { summary, folder } = await runSuite(counterSuite({ targets: [1, 2, 4], score }), {
    agent: calling("raise_counter"),
  });
  expect(summary).toMatchObject({ score: 1 / 3, mean_value: 1.75 / 3, metrics: { steps_left: 4 / 3 } });
  expect(readText(folder, "report/summary.md")).toMatch(/Partial credit: 58\.3%\n- Mean steps left: 1\.333/);
});

test("the report has each tool's calls and errors, and what it was mistaken for", async () => {
  const agent = calling("look_around", "reset_counter", "frobnicate");
  const { evaluation, folder } = await runSuite(counterSuite({ targets: [1, 2] }), { agent });
  expect(evaluation.tools).toEqual([
    { name: "reset_counter", calls: 2, errors: 0, mistaken_for: [{ name: "raise_counter", tasks: 2 }] },
    { name: "look_around", calls: 2, errors: 2, mistaken_for: [], unknown: true },
    { name: "frobnicate", calls: 2, errors: 2, mistaken_for: [], unknown: true },
    { name: "raise_counter", calls: 0, errors: 0, mistaken_for: [] },
    { name: "read_counter", calls: 0, errors: 0, mistaken_for: [] },
  ]);
  expect(readText(folder, "report/summary.md")).toContain("| reset_counter | 2 | 0 | raise_counter (2) |");
  expect(readText(folder, "report/index.html")).toContain("frobnicate (no such tool)");
});

test("an injected fault is no error of the tool's, and a second equal write is no waste", async () => {
  const agent = raising(({ tools }) => tools.call("read_counter", {}));
  const { evaluation } = await runSuite(counterSuite({ targets: [3] }), {
    agent,
    faultRate: 1,
    faultTools: ["read_*"],
  });
  expect(evaluation.tools.map(({ errors }) => errors)).toEqual([0, 0, 0]);
  expect(evaluation.faults).toEqual({ injected: 1, recovery_rate: 0, wasted_calls: 1, score_lost: 0 });
});

test("a tool named query_* has no place on the shortlist by its name, and a text that starts with Error is no error", async () => {
  const tools = [...COUNTER_TOOLS, { name: "query_log", description: "", inputSchema: {} }];
  const episode = { list: async () => tools, call: async () => ({ text: "Error: none", isError: false }) };
  const offered = [];
  const agent = raising(async (context) =>
    offered.push(...(await context.tools.list()).map(({ name }) => name)),
  );
  const { evaluation } = await runSuite(counterSuite({ targets: [1], episode }), { agent, topKTools: 1 });
  expect(offered).toEqual(["raise_counter"]);
  expect(evaluation.tools[0]).toMatchObject({ calls: 1, errors: 0 });
});

test("a failure for want of a tool that the shortlist left out says so", async () => {
  const gold = { answer: "", calls: [{ name: "reset_counter", arguments: {} }] };
  const score = async () => ({ status: "failed", cause: "wrong_state", reason: "No.", gold });
  const causeWith = async (topKTools) =>
    (await runSuite(counterSuite({ targets: [1], score }), { topKTools })).rows[0].cause;
  expect([await causeWith(1), await causeWith(0)]).toEqual(["tool_not_offered", "wrong_state"]);
});

test("a run is resumed only on the same tasks, data and live tools", async () => {
  const prepared = (toolsHash) => ({ prepare: async () => ({ toolsHash }) });
  const { folder: output } = await runSuite(counterSuite(prepared("a")));
  const resume = (members) =>
    runSuite(counterSuite({ ...prepared("a"), ...members }), { output, resume: true });
  await expect(resume({ targets: [1, 2, 4] })).rejects.toThrow("the tasks of counts");
  await expect(resume({ fingerprint: () => "2" })).rejects.toThrow("the tools of counts");
  await expect(resume(prepared("b"))).rejects.toThrow("list other tools");
  await expect(resume({ id: "other" })).rejects.toThrow("holds a run of suite counter, not of suite other");
  await expect(runBenchmark({ capability: 2, output, resume: true })).rejects.toThrow("not of capability 2");
  expect((await resume({})).summary.score).toBe(1);
});

test("changed gold is scored only when that is allowed, and no attempt loses its place to a new task", async () => {
  const { folder } = await runSuite(counterSuite({ goldFingerprint: () => "a" }));
  const suite = counterSuite({ goldFingerprint: () => "b", targets: [9, 1, 2, 3] });
  await expect(evaluateRun(folder, { suite })).rejects.toThrow(/the tasks of counts, the gold of counts/);
  const [{ summary, notes }] = await evaluateRun(folder, { suite, allowChangedData: true });
  expect(summary).toMatchObject({ n_samples: 3, score: 1 });
  expect(notes).toEqual([expect.stringContaining("has changed since the run")]);
});

test("a suite's own files are written and verified, and a user's file of a domain's name is left alone", async () => {
  const write = (journal, folder) =>
    writeFileSync(join(folder, "out.csv"), journal.uuids("counts").sort().join("\n"));
  const suite = counterSuite({ export: write });
  const output = scratch();
  put(join(output, "counts.json"), "mine");
  await runSuite(suite, { output });
  await runSuite(suite, { output, overwrite: true });
  expect([readText(output, "out.csv"), readText(output, "counts.json")]).toEqual(["to-1\nto-2\nto-3", "mine"]);
  expect(await verify(output, { suite })).toMatchObject([{ problem: undefined }]);
  put(join(output, "out.csv"), "to-1");
  expect((await verify(output, { suite }))[0].problem).toMatch(/out\.csv is not the file/);
});

test("a suite's run is exported as TraceCore artifacts that verify", async () => {
  const output = scratch();
  expect(exportTraceCore((await runSuite(counterSuite())).folder, output)).toEqual({
    exported: 3,
    unscored: 0,
  });
  const verified = await verify(output);
  expect(verified.map(({ problem }) => problem)).toEqual(Array(6).fill(undefined));
});

test("an audit names the tasks that the oracle fails or an idle agent passes, and --exclude leaves them out", async () => {
  const oracle = () => calling("raise_counter");
  const suite = counterSuite({ targets: [0, 1, 2], oracle });
  const audit = await auditDataset({ suite });
  expect(audit).toMatchObject({ version: 2, tasks: 3, clean: false });
  expect(audit.findings.map((finding) => `${finding.suite} ${finding.uuid} ${finding.kind}`)).toEqual([
    "counter to-0 gold_fails",
    "counter to-0 idle_passes",
    "counter to-2 gold_fails",
  ]);
  const { summary } = await runSuite(suite, { exclude: put(join(scratch(), "audit.json"), audit) });
  expect(summary.n_samples).toBe(1);
  expect(await auditDataset({ suite: counterSuite() })).toMatchObject({ clean: true, findings: [] });
  expect((await auditDataset({ suite: counterSuite({ oracle: undefined }) })).notes).toEqual([
    expect.stringContaining("has no oracle"),
  ]);
});

test.each([
  [{ score: undefined }, {}, /lacks the method\(s\) score/],
  [{ id: "../up" }, {}, /a suite's name is a letter/],
  [{ id: "capability_2" }, {}, /are VAKRA's/],
  [{ replayable: undefined }, {}, /field replayable/],
  [{ domains: () => ["a/b"] }, {}, /a domain name has only/],
  [{ targets: [] }, {}, /has no tasks/],
  [{ targets: [1, 1] }, {}, /two tasks with the id to-1/],
  [{ tasks: () => new Map([["a", { uuid: "a" }]]) }, {}, /The task "a" in counts/],
  [{ oracle: undefined }, { agent: "oracle" }, /has no oracle/],
  [{}, { domains: ["count"] }, /no domain "count".*counts/],
  [{}, { capability: 2 }, /--capability is for VAKRA's/],
  [{}, { mcpConfig: "servers.json" }, /--mcp-config is for VAKRA's/],
  [{}, { scoring: "vakra" }, /--scoring vakra is for VAKRA's/],
])("a mistake is named before any task runs: %j %j", async (members, options, message) => {
  const suite = counterSuite(members);
  await expect(runSuite(suite, options)).rejects.toMatchObject({
    name: "InputError",
    message: expect.stringMatching(message),
  });
  expect(suite.seen.opened).toBe(0);
});

test("a suite that two runs hold is closed only when the last has ended", async () => {
  let closed = 0;
  const suite = counterSuite({ targets: [1], close: async () => void closed++ });
  let closedMeanwhile = -1;
  const agent = raising(async () => {
    await runSuite(suite);
    closedMeanwhile = closed;
  });
  expect((await runSuite(suite, { agent })).summary.score).toBe(1);
  expect(closedMeanwhile).toBe(0);
  expect(closed).toBeGreaterThan(0);
});

test("a suite's wrong answer is not said to come from right evidence", async () => {
  const score = async () => ({ status: "failed", cause: "wrong_answer", reason: "It is another." });
  const { folder } = await runSuite(counterSuite({ score }));
  expect(readText(folder, "report/summary.md")).toContain("| wrong answer | 3 |");
});
