// A judge within reach, and what is shown while tasks wait for one.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rankRuns } from "../../evaluator/leaderboard.js";
import { readSummary } from "../../formats/report-files.js";
import { compareRuns, evaluateRun, questionOf } from "../../index.js";
import { serverOptions } from "../models/support.js";
import { start, TOOLGAUGE, toolgauge } from "../support/cli.js";
import { dialoguesOf, put, readJson, readLines, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, modelServer, run, scripted, WEIGHTS, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const verdict = (passes) => ({
  text: JSON.stringify({ reason: "So I read it.", verdict: passes ? "pass" : "fail" }),
});
const isJudging = ({ question }) => question.startsWith("{");

/** A model that adds an invented remark about Moss, and passes whatever it is asked to judge. */
const chatty = (request) => {
  if (isJudging(request)) return verdict(true);
  const reply = weighs(request);
  return reply.text && request.question.includes("Moss")
    ? { text: `${reply.text} It hails from Tibet.` }
    : reply;
};

/** An agent that makes the right call, and answers each task as `write` says. */
const answering = (write) => ({
  async run(input, { tools }) {
    const at = WEIGHTS.findIndex(({ query }) => query === questionOf(input));
    await tools.call(WEIGHTS[at].calls[0].name, WEIGHTS[at].calls[0].arguments);
    return { content: write(WEIGHTS[at].answer[0][0], at) };
  },
});
/** One letter a task: passed, failed or undecided. */
const ending = (letters) =>
  answering((weight, at) => ({ p: `${weight}`, f: "1", u: `${weight}. It hails from Tibet.` })[letters[at]]);

test("the headline is a range, and the command after it settles the range with the run's own model", async () => {
  const server = await modelServer(chatty);
  const cwd = scratch();
  const flags = ["--provider", "openai", "--model", "house", "--base-url", `${server.url}/v1`];
  const first = await toolgauge(["run", "--capability", "2", "--data", zoo(), "--output", "my run", ...flags], {
    cwd,
  });
  const [, command] = /^Score: 80.0 to 100.0% \(4 of 5 passed, 1 undecided\)\nSettle it with: (.*)$/m.exec(
    first.stdout,
  );
  expect(command).toBe("toolgauge evaluate 'my run' --judge self");
  for (const file of ["summary.md", "index.html"])
    expect(readFileSync(join(cwd, "my run/report", file), "utf8")).toMatch(/80.0 to 100.0%.*--judge self/s);

  const settled = await start("sh", ["-c", command.replace("toolgauge", `node ${TOOLGAUGE}`)], { cwd }).ended;
  expect(settled.stdout).toMatch(/Score: 100.0% \(5 of 5\)\n.*The judge is the run's own model/s);
  expect(readSummary(join(cwd, "my run")).judge).toMatchObject({ model: "house", is_self: true });
  expect(server.violations).toEqual([]);
});

test("a run can judge itself as it ends", async () => {
  const server = await modelServer(chatty, { key: "given-in-code" });
  const options = { data: zoo(), ...serverOptions(server), apiKey: "given-in-code" };
  const { evaluation } = await run({ ...options, judge: { provider: "self" } });
  expect(evaluation).toMatchObject({ summary: { n_correct: 5 }, judge: { is_self: true } });
});

test("--judge self needs a model, and sends no key to a server that only a journal names", async () => {
  await expect(run({ data: zoo(), judge: { provider: "self" } })).rejects.toThrow(/needs a run with a model/);
  const { folder } = await run({ data: zoo(), ...serverOptions(await modelServer(chatty)) });
  const [header, ...rest] = readLines(folder, "journal.jsonl");
  const lines = [{ ...header, server: "https://models.invalid/v1" }, ...rest].map((line) =>
    JSON.stringify(line),
  );
  put(join(folder, "journal.jsonl"), `${lines.join("\n")}\n`);
  await expect(evaluateRun(folder, { judge: { provider: "self" } })).rejects.toThrow(/--judge-base-url/);
  expect((await evaluateRun(folder))[0].settle_command).toMatch(
    /--judge self --judge-base-url https:..models.invalid.v1$/,
  );
});

test("the command repeats what bare predictions were scored with", async () => {
  const data = zoo();
  const alone = scratch();
  cpSync(join((await run({ data, agent: ending("ppppu") })).folder, "zoo.json"), join(alone, "zoo.json"));
  const [{ settle_command }] = await evaluateRun(alone, { data, domains: ["zoo"] });
  expect(settle_command).toBe(
    `toolgauge evaluate ${alone} --capability 2 --data ${data} --domain zoo --judge openai`,
  );
});

test("up to 2% undecided is no range", async () => {
  const scoreOf = async (length) => {
    const tasks = Array.from({ length }, (_, at) => WEIGHTS[at === 0 ? 0 : 1]);
    return (await run({ data: zoo({ tasks }), agent: ending("up") })).summary;
  };
  expect((await scoreOf(50)).score_range).toBeUndefined();
  expect(await scoreOf(49)).toMatchObject({
    score_range: [48 / 49, 1],
    interval: [expect.closeTo(0.89, 1), expect.closeTo(1, 9)],
  });
});

test("a review checks every verdict on prose, and reports where it overruled the rules", async () => {
  const answers = ["Sure, 545.", "It weighs 904.", "7.5", "Lies.\nFinal answer: 30", "5\nFinal answer: 6"];
  const { folder, tasks } = await run({ data: zoo(), agent: answering((_, at) => answers[at]) });
  const statuses = (scored) =>
    Object.values(scored)
      .map(({ status }) => status[0])
      .join("");
  expect(statuses(tasks)).toBe("pfppf");
  const server = await modelServer(({ question }) => verdict(!/Sure|Lies/.test(question)));
  const judge = { provider: "openai", baseUrl: server.url };
  await evaluateRun(folder, { judge });
  expect(server.requests).toHaveLength(0);

  const { stdout } = await toolgauge(["evaluate", folder, "--judge-base-url", server.url, "--judge-review"]);
  // Prose can spoil a right value, and cannot mend a wrong one.
  expect(statuses(dialoguesOf(folder))).toBe("fppff");
  expect(stdout).toContain("Review: the judge overruled 2 passed and 1 failed check(s) of the rules");
  expect(
    readSummary(folder).judge.overruled.map(({ uuid, check, rules }) => `${uuid} ${check} ${rules.result}`),
  ).toEqual(["t0 correct pass", "t1 correct fail", "t3 correct pass"]);
  expect((await toolgauge(["evaluate", folder, "--judge-review"])).stderr).toContain("needs a model judge");
});

test("compare ranks runs only when their ranges are apart", async () => {
  const data = zoo({ tasks: Array.from({ length: 50 }, (_, at) => WEIGHTS[at % 5]) });
  const folderOf = async (letters) => (await run({ data, agent: ending(letters) })).folder;
  const [terse, wordy, poor] = [await folderOf("pppff"), await folderOf("pfuuu"), await folderOf("fffff")];
  // On the tasks decided in both, the wordy run is significantly worse.
  const overlapping = compareRuns(terse, wordy);
  expect(overlapping).toMatchObject({
    unsettled: true,
    significant: false,
    regression: false,
    b: { range: [0.2, 0.8] },
  });
  expect(overlapping.p_value).toBeLessThan(0.05);
  expect((await toolgauge(["compare", terse, wordy])).stdout).toMatch(
    /20.0 to 80.0%.*cannot be ranked.*Settle it with: toolgauge evaluate/s,
  );
  const copy = join(scratch(), "copy");
  cpSync(wordy, copy, { recursive: true });
  expect(compareRuns(terse, copy).warnings).toEqual([
    `Settle it with: toolgauge evaluate ${copy} --judge openai`,
  ]);
  expect(compareRuns(wordy, poor)).toMatchObject({ unsettled: false, regression: true });
});

const named = (folders) =>
  Object.entries(folders).map(([name, folder]) => ({ name, date: "", results: [readSummary(folder)] }));

test("the leaderboard gives no rank to a range that overlaps another score", async () => {
  const data = zoo();
  const folders = {};
  for (const letters of ["ppppp", "pppff", "ppuuf", "uffff"])
    folders[letters] = (await run({ data, agent: ending(letters) })).folder;
  const [{ entries }] = rankRuns(named(folders));
  expect(entries.map(({ run: name, rank, range }) => [name, rank, range])).toEqual([
    ["ppppp", 1, undefined],
    ["pppff", 2, undefined],
    ["ppuuf", null, [10, 20]],
    ["uffff", 4, [0, 5]],
  ]);
});

test("a run scored under other rules is flagged by compare and ranked apart, until it is scored again", async () => {
  const root = scratch();
  cpSync("tests/fixtures/formats/v1", root, { recursive: true });
  const [data, old] = [join(root, "zoo"), join(root, "run")];
  const { folder } = await run({ data, agent: "oracle" });
  expect(readJson(folder, "report/results.json").rules_version).toBe(2);
  expect(compareRuns(old, folder).warnings).toEqual([
    expect.stringContaining(`Score it again: toolgauge evaluate ${old}`),
  ]);
  expect(rankRuns(named({ old, folder })).map(({ rules }) => rules)).toEqual([1, 2]);
  await evaluateRun(old, { data });
  expect(compareRuns(old, folder).warnings).toEqual([]);
  expect(rankRuns(named({ old, folder }))).toHaveLength(1);
});

test("the tool-use check accepts a difference of two cells that the agent read itself", async () => {
  const of = (aggregation_operation) =>
    call("aggregate_data", { data_label: "retrieved_data_1", key_name: "age", aggregation_operation });
  const calls = [of("max"), of("min"), call("Calculator", { input_1: 12, input_2: 2, operation: "subtract" })];
  const data = zoo({
    capability: 1,
    tasks: [{ query: "By how many years do the ages differ?", answer: 10, calls }],
  });
  const sorted = (key_name, ascending) =>
    call("sort_data", { data_label: "retrieved_data_1", key_name, ascending });
  const toolUse = async (...made) => {
    const agent = scripted(made, "Final answer: 10");
    const { t0 } = (await run({ capability: 1, data, agent })).tasks;
    return t0.checks.tool_use.result;
  };
  expect([
    await toolUse(sorted("age", true), sorted("age", false)),
    await toolUse(sorted("age", true)),
  ]).toEqual(["pass", "fail"]);
});

test("a count by eye rests on the column that the agent was shown", async () => {
  const yaks = call("filter_data", {
    data_label: "retrieved_data_1",
    key_name: "kind",
    condition: "equal_to",
    value: "yak",
  });
  const on = (data_label, name, more) => call(name, { data_label, key_name: "name", ...more });
  const calls = [
    yaks,
    on("filtered_data_1", "transform_data", {
      operation_type: "substring",
      operation_args: { start_index: 0, end_index: 1 },
    }),
    on("transformed_data_1", "filter_data", { condition: "equal_to", value: "M" }),
    on("filtered_data_2", "aggregate_data", { aggregation_operation: "count" }),
  ];
  const data = zoo({
    capability: 1,
    tasks: [{ query: "How many yaks have a name with M first?", answer: 1, calls }],
  });
  const { tasks } = await run({ capability: 1, data, agent: scripted([yaks], "Final answer: 1") });
  expect(tasks.t0).toMatchObject({ status: "passed", checks: { tool_use: { result: "pass" } } });
});

test("the tool-use check accepts a last step that the agent did itself, and no other number", async () => {
  const data_label = "retrieved_data_1";
  const yaks = call("filter_data", { data_label, key_name: "kind", condition: "equal_to", value: "yak" });
  const task = {
    query: "What percentage of the animals are yaks?",
    answer: 200 / 7,
    calls: [yaks, call("Calculator", { input_1: 2, input_2: 0.07, operation: "divide" })],
  };
  const toolUse = async (made) => {
    const agent = {
      run: async (_, { tools }) => ({
        content: "",
        value: (await tools.call(made.name, made.arguments)) && 28.57,
      }),
    };
    const { tasks } = await run({ capability: 1, data: zoo({ capability: 1, tasks: [task] }), agent });
    return [tasks.t0.checks.tool_use.result, tasks.t0.status];
  };
  expect(await toolUse(yaks)).toEqual(["pass", "passed"]);
  const older = call("filter_data", { data_label, key_name: "age", condition: "greater_than", value: 3 });
  expect((await toolUse(older))[0]).toBe("fail");
});
