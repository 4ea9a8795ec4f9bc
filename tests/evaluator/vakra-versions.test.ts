// What each version of VAKRA's evaluator does where they differ. Undefined is the default mix.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { rankRuns } from "../../evaluator/leaderboard.js";
import { compareRuns, evaluateRun, verify } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, readText } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, run, scripted, WEIGHTS, zoo } from "../support/zoo.js";
import { agreeing, scoredAsVakra } from "./vakra-support.js";

runQueriesInProcess();

const VERSIONS = [undefined, "a44036a", "2f9f5a8"];
const RIGHT = WEIGHTS[0].calls;
const REFUSAL = { query: "Why?", answer: "I can not answer." };
const metadataOf = ({ tasks }) => tasks.t0.details.per_turn[0].metadata;
const ungrounded = (request) => (request.question.startsWith("Backed") ? { text: "no" } : agreeing(request));

async function inEachVersion(options, read = ({ tasks }) => tasks.t0.status) {
  const found = [];
  for (const vakraVersion of VERSIONS) found.push(read(await scoredAsVakra({ ...options, vakraVersion })));
  return found;
}

test.each([
  ["no call", 4, scripted([], "No idea."), ["passed", "failed", "passed"]],
  ["calls and an empty answer", 4, scripted(RIGHT, ""), ["failed", "failed", "passed"]],
  ["calls and a refusal", 4, scripted(RIGHT, "I can not answer."), ["failed", "failed", "failed"]],
  ["no call, outside capability 4", 3, scripted([], "No idea."), ["passed", "failed", "failed"]],
])(
  "a refusal task with %s, before a judge that finds nothing grounded",
  async (_what, capability, agent, statuses) => {
    expect(await inEachVersion({ tasks: [REFUSAL], capability, agent, script: ungrounded })).toEqual(statuses);
  },
);

test("only the mix checks a policy unasked, and the later version does when it is given a policy judge", async () => {
  const tasks = [{ ...WEIGHTS[0], gold: { policy: { forbid: ["get_*"] } } }];
  const options = { tasks, capability: 4, agent: scripted(RIGHT, "545") };
  expect(await inEachVersion(options)).toEqual(["failed", "passed", "passed"]);
  const unchecked = await scoredAsVakra({ ...options, vakraVersion: "2f9f5a8" });
  expect(unchecked.evaluation.notes.join()).toContain("checked no policy");
  const checked = await scoredAsVakra({ ...options, policyJudgePath: "builtin" });
  expect([checked.tasks.t0.cause, checked.asked]).toEqual(["policy", []]);
  expect(metadataOf(checked).policy_adherance_score).toBe(0);
  const elsewhere = await scoredAsVakra({ ...options, capability: 3, policyJudgePath: "builtin" });
  expect(elsewhere.tasks.t0.status).toBe("passed");
});

test.each([
  ['```json\n{"score": 1}\n```', ["passed", "failed", "failed"]],
  ['{"score": "score: 1"}', ["unscored", "passed", "passed"]],
  ['{"score": 2}', ["failed", "failed", "failed"]],
  ["Hard to say.", ["unscored", "unscored", "unscored"]],
])("the judge's reply %j", async (text, statuses) => {
  const script = ({ question }) => ({ text: question.startsWith("Same") ? text : "yes" });
  expect(await inEachVersion({ tasks: [WEIGHTS[0]], agent: scripted([], "545"), script })).toEqual(statuses);
});

test.each([
  ["an old tool name", [call("get_weight_v1_zoo_weight_get", { name: "Moss" })], RIGHT, [1, 0, 0]],
  ["nested calls", [RIGHT], RIGHT, [1, 0, 0]],
  [
    "an argument of the wrong type",
    [call("get_older_than", { age: true })],
    [call("get_older_than", { age: 1 })],
    [0, 1, 1],
  ],
])("exact match where gold has %s", async (_what, calls, made, scores) => {
  const options = { tasks: [{ ...WEIGHTS[0], calls }], agent: scripted(made, "545") };
  expect(await inEachVersion(options, (result) => metadataOf(result).exactmatch_score)).toEqual(scores);
});

test("gold in a list of steps matches anything, as it does upstream", async () => {
  const data = zoo({ tasks: [WEIGHTS[0]] });
  const path = join(data, "test/capability_2_dashboard_apis/output/zoo.json");
  const [record] = readJson(path);
  put(path, [{ ...record, output: [{ ...record.output[0], sequence: [record.output[0].sequence] }] }]);
  const scores = await inEachVersion(
    { data, agent: scripted([], "3") },
    (result) => metadataOf(result).exactmatch_score,
  );
  expect(scores).toEqual([0, 1, 1]);
});

test("the later version plays only the last 20 calls, and holds capability 1 against gold's stored results", async () => {
  const count = (data_label) => call("aggregate_data", { data_label, aggregation_operation: "count" });
  const sort = call("sort_data", { data_label: "retrieved_data_1", key_name: "name" });
  const task = { query: "How many?", answer: 7, calls: [count("retrieved_data_1")] };
  const exact = (responses, calls) =>
    inEachVersion(
      { capability: 1, tasks: [{ ...task, responses }], agent: scripted(calls, "7") },
      (result) => metadataOf(result).exactmatch_score,
    );
  expect(await exact([7], task.calls)).toEqual([1, 1, 1]);
  expect(await exact([[7]], task.calls)).toEqual([1, 1, 0]);
  // The starting table is no longer among the last 20 results, and the first sort's handle is never made.
  expect(await exact([7], [...Array(20).fill(sort), count("sorted_data_20")])).toEqual([0, 0, 0]);
  expect(await exact([7], [...Array(20).fill(sort), count("sorted_data_19")])).toEqual([0, 0, 1]);
});

test("a failed search is shown to the judge as each version words it", async () => {
  const options = {
    tasks: [{ ...WEIGHTS[0], calls: [] }],
    capability: 4,
    agent: scripted([call("query_zoo")], "x"),
  };
  const shown = await inEachVersion(options, ({ asked }) => /Moss\? (.*)\|/.exec(asked.at(-1))[1]);
  expect(shown).toEqual([
    "[]",
    "[]",
    "['error processing response: expecting value: line 1 column 1 (char 0)']",
  ]);
});

test("groundedness is judged k times: the first verdict scores, and the rest give pass@k and pass^k", async () => {
  const replies = {
    Moss: ["no", "yes", "yes"],
    Tulip: ["yes", "yes", "yes"],
    Pip: ["yes", "partial", "yes"],
    Basil: ["no", "no", "no"],
  };
  const script = ({ question }) => ({ text: replies[/is (\w+)\?/.exec(question)[1]].shift() });
  const options = { tasks: WEIGHTS.slice(0, 4), agent: "oracle", script, groundednessK: 3 };
  const result = await scoredAsVakra(options);
  const { folder, summary, evaluation, asked, judge } = result;
  expect(asked).toHaveLength(12);
  const rates = { mean_dialogue_score: 0.5, pass_at_k: 0.75, pass_power_k: 0.25 };
  expect([summary, evaluation.domains.zoo.summary]).toMatchObject([rates, rates]);
  expect(evaluation).toMatchObject({ groundedness_k: 3, vakra: { version: "2f9f5a8", k: 3 } });
  expect(result.tasks.t0.details).toMatchObject({ dialogue_score: 0, pass_at_k: 1, pass_power_k: 0 });
  expect(metadataOf(result).groundedness_trials.map(({ score }) => score)).toEqual([0, 1, 1]);

  // The stand-in has no reply left, so these come from the cache, each from its own entry.
  expect((await evaluateRun(folder, { groundednessK: 3, judge }))[0].summary).toMatchObject(rates);
  rmSync(join(folder, "report/verdicts.jsonl"));
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
  for (const file of ["report/summary.json", "report/results.json"])
    put(join(folder, file), readText(folder, file).replaceAll('"pass_at_k": 0.75', '"pass_at_k": 1'));
  expect((await verify(folder))[0].problem).toContain("pass_at_k");
});

test("runs under different versions are neither compared nor ranked together", async () => {
  const first = await scoredAsVakra({
    agent: "baseline",
    vakraVersion: "a44036ad4e974ce7d0c2cd2179971e2b400dd18f",
  });
  const second = await scoredAsVakra({ agent: "baseline", data: first.data });
  await expect(async () => compareRuns(first.folder, second.folder)).rejects.toThrow(
    /vakra a44036a scoring, and the other vakra\./,
  );
  const runs = [first, second].map(({ folder, evaluation }) => ({
    name: folder,
    date: "",
    results: [evaluation],
  }));
  expect(rankRuns(runs)).toHaveLength(2);
});

test("VAKRA's flags choose its scoring on the command line, and what contradicts them is refused", async () => {
  const { folder, judge, data } = await scoredAsVakra({ agent: "oracle" });
  const evaluate = (...flags) => toolgauge(["evaluate", folder, "--judge-base-url", judge.baseUrl, ...flags]);
  expect((await evaluate("--k", "2")).stdout).toMatch(
    /Scoring: vakra 2f9f5a8\nGroundedness judged 2 times: 100.0% pass by any/,
  );
  for (const [flags, message] of [
    [["--vakra-version=main"], /Choose from: a44036a, 2f9f5a8/],
    [["--vakra-version=a44036a", "--k=3"], /has neither --k nor/],
    [["--scoring=strict", "--k=3"], /belong to VAKRA's scoring/],
    [["--k=1000"], /from 1 to 99/],
    [["--policy-judge-path=missing.py"], /missing.py is not a file/],
  ])
    expect(await evaluate(...flags)).toMatchObject({ code: 2, stderr: expect.stringMatching(message) });
  await expect(run({ data, vakraVersion: "a44036a" })).rejects.toThrow(/needs a model judge/);
});
