import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeJudgePrompts } from "../../formats/vakra/judge-prompts.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, modelServer, run, scripted, WEIGHTS, zoo } from "../support/zoo.js";
import { PROMPTS, scoredAsVakra } from "./vakra-support.js";

runQueriesInProcess();

const RIGHT = WEIGHTS[0].calls;
const lenient = ({ question }) => ({
  text: question.startsWith("Same") ? '```json\n{"score": 1}\n```' : "<conclusion>Yes.</conclusion>",
});

const scored = (tasks, agent, script = lenient, capability = 2) =>
  scoredAsVakra({ tasks, agent, script, capability });

test("matching results skip the comparison of answers, and the report says where strict scoring differs", async () => {
  const { tasks, asked, evaluation } = await scored([WEIGHTS[0]], scripted(RIGHT, "It is  LIGHT: 3 kg"));
  expect(asked).toEqual(['Backed? QUERY: How heavy is Moss? { "weight": 545.0 }|it is light: 3 kg']);
  expect(tasks.t0.details.per_turn[0].metadata).toMatchObject({
    exactmatch_score: 1,
    answer_score: null,
    groundedness_score: 1,
  });
  expect(evaluation.strict).toMatchObject({ mean_dialogue_score: 0, differences: [{ uuid: "t0" }] });
  expect(JSON.stringify(evaluation.strict.differences)).toContain("545");
});

test("otherwise the judge sees gold's first column, and its 0 is final", async () => {
  const task = {
    query: "Who keeps Moss?",
    answer: [["Bo", "Marsh"]],
    calls: [call("get_keeper", { name: "Moss" })],
  };
  expect((await scored([task], scripted([], "Bo"))).summary.n_correct).toBe(1);
  const { summary, asked } = await scored([task], scripted([], "Ada"), () => ({ text: '{"score": 0}' }));
  expect([summary.n_failed, asked]).toEqual([1, ["Same? {json} who keeps moss?|bo|ada"]]);
});

test.each([
  ["coerced arguments", [call("get_older_than", { age: " 10" })], 1],
  [
    "a result before the last 20",
    [call("get_older_than", { age: 10 }), ...Array(20).fill(call("get_animals"))],
    0,
  ],
])("exact match with %s", async (_what, calls, exactmatch_score) => {
  const task = { query: "Who is over 10?", answer: ["Moss"], calls: [call("get_older_than", { age: 10 })] };
  expect((await scored([task], scripted(calls, "Moss"))).tasks.t0.details.per_turn[0].metadata).toMatchObject({
    exactmatch_score,
  });
});

test.each([
  [{ text: "partial, not yes" }, "failed"],
  [{ text: "Hard to say." }, "unscored"],
  [{ status: 500 }, "unscored"],
])("a groundedness reply of %j leaves the task %s", async (reply, status) => {
  expect((await scored([WEIGHTS[0]], scripted(RIGHT, "545"), () => reply)).tasks.t0.status).toBe(status);
});

test("in capability 4 a policy comes first, silence passes for a refusal, and a mixed task weighs 2", async () => {
  const search = call("query_zoo", { question: "Moss" });
  const mixed = { query: "Who gave Moss?", answer: "Ingrid Holt", calls: [...RIGHT, search] };
  const forbidden = { ...WEIGHTS[0], gold: { policy: { forbid: ["query_*"] } } };
  const { summary, tasks } = await scored([mixed, forbidden], scripted(mixed.calls, "Ingrid Holt"), lenient, 4);
  expect(tasks.t1.cause).toBe("policy");
  expect(summary).toMatchObject({ mean_dialogue_score: 0.5, leaderboard_score: 66.67 });
  expect(
    (await scored([{ query: "Why?", answer: "I can not answer." }], "noop", lenient, 4)).summary.n_correct,
  ).toBe(1);
});

test("the judge sees a whole float of gold as Python writes it", async () => {
  const [data, server] = [zoo(), await modelServer(lenient)];
  const path = join(data, "test/capability_2_dashboard_apis/output/zoo.json");
  put(path, readText(path).replace("[[545]]", "[[545.0]]"));
  writeJudgePrompts(data, PROMPTS);
  await run({
    data,
    agent: scripted([], "?"),
    scoring: "vakra",
    judge: { provider: "openai", baseUrl: server.url },
  });
  expect(server.requests.map(({ question }) => question)).toContain("Same? {json} how heavy is moss?|545.0|?");
});

test("without a judge or the imported prompts, the run is refused before it starts", async () => {
  await expect(run({ data: zoo(), scoring: "vakra" })).rejects.toThrow(/needs a model judge/);
  await expect(run({ data: zoo(), scoring: "vakra", judge: { provider: "ollama" } })).rejects.toThrow(
    /import vakra/,
  );
});

test("a train task's table comes from its gold, and old tool names are understood", async () => {
  const start = call("initialize_active_data", {
    alias_to_table_dict: { "": { original_table_name: "keepers", modified_table_name: "keepers" } },
  });
  const calls = [start, call("compute_data_count", { data_label: "retrieved_data_1", key_name: "id" })];
  const data = zoo({
    split: "train",
    capability: 1,
    tasks: [{ query: "How many keepers are there?", answer: 2, calls }],
  });
  rmSync(join(data, "catalogs/universes"), { recursive: true });
  expect((await run({ data, split: "train", capability: 1, agent: "oracle" })).summary.n_correct).toBe(1);
  const old = { ...WEIGHTS[0], calls: [[call("get_weight_v1_zoo_weight_get", { name: "Moss" })]] };
  expect((await run({ data: zoo({ tasks: [old] }), agent: "oracle" })).summary.n_correct).toBe(1);
});

test("tasks with no gold are run and validated, and the summary has what a leaderboard asks for", async () => {
  const [data, cwd] = [zoo(), scratch()];
  const command = (...args) => toolgauge([...args, "--data", data], { cwd });
  await command("run", "--capability=2", "--agent=oracle");
  expect((await command("validate", "--all", "--summary=entry.json")).code).toBe(0);
  expect(readJson(cwd, "entry.json")).toMatchObject({
    agent: "oracle",
    scores: { tool_selection: 100 },
    overall: 25,
    settings: { tool_selection: { top_k_tools: 128 } },
  });
  rmSync(join(data, "test/capability_2_dashboard_apis/output"), { recursive: true });
  const { code, stdout, stderr } = await command("run", "--capability=2", "--output=blind");
  expect([code, stdout + stderr]).toEqual([0, expect.stringContaining("has no gold for these tasks")]);
  expect((await command("validate", "blind")).code).toBe(0);
});
