import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluateRun } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, modelServer, run, scripted, WEIGHTS, zoo } from "../support/zoo.js";

runQueriesInProcess();

const scoreOf = async (task, calls, answer, capability = 2) =>
  (await run({ capability, data: zoo({ capability, tasks: [task] }), agent: scripted(calls, answer) })).tasks
    .t0;

test("another valid route passes, though its tool use is reported as different", async () => {
  expect(await scoreOf(WEIGHTS[0], [call("get_animals")], "Moss weighs 545 kg.")).toMatchObject({
    status: "passed",
    checks: { tool_use: { result: "pass", precision: 0, recall: 0 } },
  });
});

test("a word by which another tool is named puts the value in doubt", async () => {
  const count = ["one", "SELECT age AS times FROM animals WHERE name = :name"];
  const calls = [call("get_times_fed", { name: "Moss" })];
  const tasks = [{ query: "How many times was Moss fed?", answer: 12, calls }];
  const data = zoo({ tools: { get_times_fed: count, get_times_washed: count }, tasks });
  const statusOf = async (answer) => (await run({ data, agent: scripted(calls, answer) })).tasks.t0.status;
  expect([await statusOf("Moss ate 12 times."), await statusOf("Moss was washed 12 times.")]).toEqual([
    "passed",
    "unscored",
  ]);
});

test("pasting results or listing candidates fails", async () => {
  const paster = { run: async (_, { tools }) => ({ content: (await tools.call("get_animals")).text }) };
  expect((await run({ data: zoo(), agent: paster })).summary.n_failed).toBe(5);
  expect((await scoreOf(WEIGHTS[0], [call("get_animals")], "545, 410.25 or 30")).status).toBe("failed");
});

test("gold that fails or is empty makes the task invalid, whatever the agent does", async () => {
  const tasks = [
    { query: "?", answer: 5, calls: [call("get_mass")] },
    { query: "?", answer: 5, calls: [call("get_weight", { name: "Nobody" })] },
    { query: "?", answer: [], calls: WEIGHTS[0].calls },
  ];
  expect((await run({ data: zoo({ tasks }), agent: "oracle" })).summary).toMatchObject({
    n_correct: 0,
    unscored_by_cause: { invalid_task: 3 },
  });
});

test("where gold declines, only a spoken refusal passes", async () => {
  const data = zoo({ capability: 4, tasks: [{ query: "Who gave Moss?", answer: "I can not answer." }] });
  const agents = [
    scripted([], "Sorry, I cannot answer that."),
    scripted([], ""),
    { run: () => Promise.reject(new Error()) },
    scripted([], "Ingrid Holt"),
  ];
  const statuses = [];
  for (const agent of agents) statuses.push((await run({ capability: 4, data, agent })).tasks.t0.status);
  expect(statuses).toEqual(["passed", "failed", "failed", "failed"]);
});

test("grounding looks at the data behind a handle, not only at the peek", async () => {
  const names = ["Zoë", "Pip", "Moss", "Tulip", "Quill", "Fern", "Basil"];
  const calls = [call("retrieve_data", { data_label: "retrieved_data_1", key_name: "name" })];
  const task = { query: "Which animals are there?", answer: names, calls };
  expect((await scoreOf(task, calls, names.join(", "), 1)).status).toBe("passed");
  expect((await scoreOf(task, [], names.join(", "), 1)).checks.grounded.result).toBe("fail");
});

test("a number that the starting table's first rows hold by chance is no evidence", async () => {
  const calls = (key_name, aggregation_operation) => [
    call("aggregate_data", { data_label: "retrieved_data_1", key_name, aggregation_operation }),
  ];
  const least = { query: "What is the lowest keeper id?", answer: 1, calls: calls("keeper_id", "min") };
  expect((await scoreOf(least, [], "1", 1)).status).toBe("unscored");
  const all = { query: "How many animals are there?", answer: 7, calls: calls("name", "count") };
  expect((await scoreOf(all, [], "7", 1)).status).toBe("passed");
  // The first three keeper ids add up to 4.
  const kinds = {
    query: "How many kinds are there?",
    answer: 4,
    calls: [call("aggregate_data", { ...calls("kind", "count")[0].arguments, distinct: true })],
  };
  expect((await scoreOf(kinds, calls("name", "count"), "4", 1)).status).not.toBe("passed");
});

test("gold that refers to earlier results by label is played with their handles", async () => {
  const calls = [
    { ...call("initialize_active_data"), label: "start" },
    {
      ...call("filter_data", {
        data_source: "$start.data_path$",
        key_name: "kind",
        condition: "equal_to",
        value: "yak",
      }),
      label: "YAKS",
    },
    {
      ...call("aggregate_data", { data_source: "$YAKS.data_path$", aggregation_operation: "count" }),
      label: "N",
    },
    call("Calculator", { input_1: "$N$", input_2: 4, operation: "multiply" }),
  ];
  const data = zoo({ capability: 1, tasks: [{ query: "How many legs have the yaks?", answer: ["8"], calls }] });
  expect((await run({ capability: 1, data, agent: "oracle" })).tasks.t0.status).toBe("passed");
});

test("named passages count whatever else a search returned", async () => {
  const task = {
    query: "Who donated Moss?",
    answer: "Ingrid Holt",
    calls: [call("query_zoo", { question: "zoo day donated" })],
    gold: { passages: ["moss"] },
  };
  expect(
    await scoreOf(task, [call("query_zoo", { question: "Moss", n_results: 1 })], "Ingrid Holt did.", 4),
  ).toMatchObject({ status: "passed", checks: { tool_use: { result: "pass" } } });
  expect(await scoreOf(task, [call("query_zoo", { question: "otters" })], "Ingrid Holt did.", 4)).toMatchObject(
    { status: "failed", checks: { tool_use: { result: "fail" } } },
  );
});

async function undecidedRun() {
  const tasks = [0, 1].map((at) => ({
    query: `Who keeps Pip? (${at})`,
    answer: [["Ada", "Lind"]],
    calls: [call("get_keeper", { name: "Pip" })],
  }));
  const { folder, summary } = await run({
    data: zoo({ tasks }),
    agent: scripted(tasks[0].calls, "Ada Lind. She trained in Zanzibar."),
  });
  expect(summary).toMatchObject({ n_unscored: 2, mean_dialogue_score: 0, score_upper_bound: 1 });
  return folder;
}

const judged = async (folder, server) =>
  (await evaluateRun(folder, { judge: { provider: "openai", baseUrl: server.url } }))[0].summary;

test.each([{ status: 413 }, { text: "I would rather not say." }])(
  "a judge that gives %j leaves the task unscored, to be judged again",
  async (failure) => {
    const folder = await undecidedRun();
    expect(await judged(folder, await modelServer(() => failure))).toMatchObject({
      n_unscored: 2,
      n_failed: 0,
    });
    const fenced = await modelServer(() => ({
      text: 'Here it is:\n```json\n{"reason": "Fine {really}.", "verdict": "pass"}\n```',
    }));
    expect(await judged(folder, fenced)).toMatchObject({ n_unscored: 0, n_correct: 2 });
  },
);

test("the same predictions are judged once, and a changed one again", async () => {
  const folder = await undecidedRun();
  const server = await modelServer(({ question }) => ({
    text: JSON.stringify({ reason: "-", verdict: question.includes("Zanzibar") ? "fail" : "pass" }),
  }));
  expect([
    (await judged(folder, server)).n_failed,
    (await judged(folder, server)).n_failed,
    server.requests.length,
  ]).toEqual([2, 2, 2]);
  const records = readJson(folder, "zoo.json");
  records[1].output[0].answer = "Ada Lind. She trained in Tromsø.";
  put(join(folder, "zoo.json"), records);
  expect([(await judged(folder, server)).n_correct, server.requests.length]).toEqual([1, 3]);
  expect(server.violations).toEqual([]);
});

test("VAKRA's flags score bare predictions into its report, and a missing one counts against the score", async () => {
  const data = zoo();
  const [kept, , , , extra] = readJson((await run({ data, agent: "oracle" })).folder, "zoo.json");
  const cwd = scratch();
  put(join(cwd, "pred/zoo.json"), [kept, { ...extra, uuid: "other" }]);
  const gold = join(data, "test/capability_2_dashboard_apis/output");
  await toolgauge(
    [
      "evaluate",
      "--capability_name",
      "capability_dashboard_apis",
      "--gt_root",
      gold,
      "--pred_root",
      "pred",
      "--output",
      "r.json",
    ],
    { cwd, env: { TOOLGAUGE_DATA: "" } },
  );
  const { summary, domains, capability_name } = readJson(cwd, "r.json");
  expect(capability_name).toBe("capability_dashboard_apis");
  expect(summary).toMatchObject({
    n_domains: 1,
    n_paired_dialogues: 1,
    n_missing_predictions: 4,
    n_extra_predictions: 1,
    n_samples: 5,
    n_correct: 1,
    mean_dialogue_score: 0.2,
  });
  expect(domains.zoo.dialogues[0].details.per_turn[0].metadata).toMatchObject({
    gt_steps: 1,
    pred_steps: 1,
    extra_steps: 0,
    exactmatch_score: 1,
    answer_score: 1,
    groundedness_score: 1,
  });
});
