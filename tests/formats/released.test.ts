// What users stored with a release must open in every later one. Never regenerate a fixture: add a folder.

import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readReviews } from "../../formats/reviews.js";
import { readJudgePrompts } from "../../formats/vakra/judge-prompts.js";
import { compareRuns, evaluateRun, verify } from "../../index.js";
import { Database } from "../../util/sqlite.js";
import { hosted } from "../hosting/support.js";
import { toolgauge } from "../support/cli.js";
import { put, readLines, readText, scratch } from "../support/files.js";
import { connect, run } from "../support/zoo.js";

function stored() {
  const root = scratch();
  cpSync("tests/fixtures/formats/v1", root, { recursive: true });
  return { root, data: join(root, "zoo"), folder: join(root, "run") };
}

test("a version 1 dataset serves its tools, tables, documents and prompts", async () => {
  const { data } = stored();
  expect((await run({ data, agent: "oracle" })).summary.n_correct).toBe(2);
  expect((await (await connect({ data, capability: 1 })).call("get_data", {})).text).toContain(
    '"num_records": 7',
  );
  expect(
    (await (await connect({ data, capability: 4 })).call("query_zoo", { question: "otters" })).text,
  ).toContain("herring");
  expect(readJudgePrompts(data).correctness).toContain("{prediction}");
});

test("version 1 descriptions of collections are served", async () => {
  const { data } = stored();
  cpSync("tests/fixtures/formats/collections-v1", join(data, "catalogs/collections"), { recursive: true });
  const tools = await (await connect({ data, capability: 4 })).list();
  expect(tools.at(-1).description).toBe("Notes on the animals and the café.");
});

test("a version 1 run verifies, replays, compares, resumes and is rescored with its audit", async () => {
  const { root, data, folder } = stored();
  const [{ problem, content_sha256 }] = await verify(folder, { data });
  expect(problem).toBeUndefined();
  expect(content_sha256).toBe("ea044dd769cd408ccdd9c40dc3a3ea5e061eb0a9091c96aa6d56b150d885285f");
  const replayed = await run({ data, replay: folder });
  expect(replayed.content_sha256).toBe(content_sha256);
  expect(compareRuns(folder, replayed.folder)).toMatchObject({ n_paired: 2, a: { value: 1 }, difference: 0 });
  expect(await run({ data, output: folder, resume: true, apiKey: "unused-key" })).toMatchObject({
    finished: 2,
    content_sha256,
  });
  const [{ summary }] = await evaluateRun(folder, { data, exclude: join(root, "findings.json") });
  expect(summary).toMatchObject({ n_samples: 1, n_correct: 1 });
  expect(readReviews(folder)).toMatchObject([{ uuid: "t0", mean_quality_score_1_to_4: 4 }]);
});

test("a version 1 run on the starter verifies, rescores and replays with its cache folder gone", async () => {
  const folder = join(stored().root, "starter-run");
  const part = join(folder, "capability_2_dashboard_apis");
  const before = await verify(folder);
  expect(before.map(({ problem }) => problem)).toEqual(Array(4).fill(undefined));
  expect(before.map(({ content_sha256 }) => content_sha256)).toEqual([
    "de9f725659feb64b2d4e4c88ae4e3eddb5ef3a6372231048f1007b7d78a747ca",
    "472012b47c0b118660f26926e47b5df4ad9bf6d8ab67af1801b5b2a9ff8ac64b",
    "22574d6e54404a67827517e8d5337679ad3456f2373ae1c9e195ee9e95a65be7",
    "0dd4018d915f954da24060e29f974d9d062714a0efa8bc0cb92b6e68f12598ac",
  ]);
  expect(before[0].unchecked[0]).toMatch(/under rules 1, and are taken as recorded/);
  expect((await run({ replay: part })).content_sha256).toBe(before[1].content_sha256);
  expect((await evaluateRun(folder)).map(({ summary }) => summary.n_correct)).toEqual([0, 1, 1, 0]);
  expect(await verify(folder)).toMatchObject(Array(4).fill({ problem: undefined, unchecked: [] }));
});

test("a starter run does not rest on what a cache cleaner has left of its old folder", async () => {
  const env = { TOOLGAUGE_CACHE: scratch() };
  const output = scratch();
  await toolgauge(["run", "--capability=2", "--max-samples-per-domain=1", "--output", output], { env });
  rmSync(join(readLines(output, "journal.jsonl")[0].dataset.path, "databases"), { recursive: true });
  expect((await verify(output))[0].problem).toBeUndefined();
});

test.each([
  ["report/summary.json", /"leaderboard_score": [\d.]+/g, '"leaderboard_score": 100'],
  ["report/tasks.jsonl", '"status":"failed"', '"status":"passed"'],
  ["report/results.json", '"score":0', '"score":1'],
  ["report/tasks.csv", ",failed,", ",passed,"],
  ["report/summary.md", "33.3%", "100.0%"],
  ["report/index.html", "<strong>33.3%", "<strong>100.0%"],
])("a score that is edited in a version 1 %s is found", async (file, from, to) => {
  const folder = join(stored().root, "starter-run/capability_2_dashboard_apis");
  put(join(folder, file), readText(folder, file).replace(from, to));
  expect((await verify(folder))[0].problem).toMatch(/report.\w+\.\w+ (differs|does not show)/);
});

test("a version 1 run's changed gold and data are noticed, though its journal has no hash of each", async () => {
  const { data, folder } = stored();
  const gold = join(data, "test/capability_2_dashboard_apis/output/zoo.json");
  put(gold, readText(gold).replace("545", "546"));
  await expect(evaluateRun(folder, { data })).rejects.toThrow(/has changed.*the gold of zoo t0/);
  new Database(join(data, "databases/zoo/zoo.sqlite")).exec("DELETE FROM keepers").close();
  await expect(evaluateRun(folder, { data })).rejects.toThrow(/its tasks, tools or data/);
});

test("a version 1 state keeps its keys, instances and verdicts", async () => {
  const { root, data } = stored();
  const api = await hosted({ data, key: "fixture-key", flags: ["--state", join(root, "state")] });
  const [{ instance_id }] = await api.get("/instances");
  expect((await api.get(`/instances/${instance_id}`)).latest_submission.verdict).toBe("accepted");
});

test.each([
  ["gateway", ["--agent-cmd", "node agent.mjs"]],
  ["text-calls", []],
  ["all-tools", ["--data", "starter"]],
])("a version 1 run with a model (%s) replays to its own hash", async (name, flags) => {
  const { root, data } = stored();
  const cwd = join(root, "model-runs");
  const { stdout, stderr } = await toolgauge(["run", "--replay", name, "--data", data, "--json", ...flags], {
    cwd,
  });
  expect(JSON.parse(stdout).content_sha256, stderr).toBe(
    readLines(cwd, name, "journal.jsonl").at(-1).content_sha256,
  );
});
