import { cpSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compareRuns, exportTraceCore, verify } from "../../index.js";
import { Database } from "../../util/sqlite.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, modelServer, run, scripted, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const edit = (path, from, to) => put(path, readText(path).replace(from, to));

test.each([
  ["an answer", "journal.jsonl", '"answer":"545"', '"answer":"546"', /Task t0 .*no longer match/],
  ["an argument", "journal.jsonl", '{"name":"Moss"}', '{"name":"Pip"}', /Task t0 .*call 1, get_weight/],
  [
    "a result",
    "journal.jsonl",
    "545.0",
    "546.0",
    /call 1, get_weight, is recorded with .*546.*now gives .*545/,
  ],
  ["a setting", "journal.jsonl", '"top_k_tools":128', '"top_k_tools":12', /a setting was changed/],
  ["a time", "journal.jsonl", '"duration_ms":', '"duration_ms":1e0,"was":', /edited after it was sealed/],
  ["the seal", "journal.jsonl", /\{"type":"seal".*\n/, "", /does not end with a seal/],
  ["the submission", "zoo.json", '"545"', '"546"', /differs from the journal/],
])("verify names a change to %s", async (_what, file, from, to, problem) => {
  const data = zoo();
  const { folder } = await run({ data, agent: "oracle" });
  edit(join(folder, file), from, to);
  expect(await toolgauge(["verify", folder, "--data", data])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(problem),
  });
});

test("a run verifies against a copy of its dataset, until the database changes", async () => {
  const [data, copy] = [zoo(), scratch()];
  const { folder, content_sha256 } = await run({ data, agent: "oracle" });
  cpSync(data, copy, { recursive: true });
  const verified = () => toolgauge(["verify", folder, "--data", copy]);
  expect(await verified()).toMatchObject({ code: 0, stdout: expect.stringContaining(content_sha256) });
  new Database(join(copy, "databases/zoo/zoo.sqlite")).exec("UPDATE keepers SET first = 'Eve'").close();
  expect(await verified()).toMatchObject({ code: 1, stdout: expect.stringContaining("differ from those") });
});

test.each(["openai", "anthropic", "ollama"])(
  "a run on %s is replayed with no key and no server",
  async (provider) => {
    const [data, server] = [zoo(), await modelServer(weighs, { key: "key-1234567" })];
    const first = await run({
      data,
      provider,
      baseUrl: server.url,
      apiKey: "key-1234567",
      faultRate: 0.3,
      seed: 1,
    });
    const asked = server.requests.length;
    const { stdout, code } = await toolgauge(["run", "--replay", first.folder, "--data", data, "--json"]);
    expect(code).toBe(0);
    expect(stdout).toContain(first.content_sha256);
    expect(server.requests).toHaveLength(asked);
  },
);

test("a replay never runs code that the record names", async () => {
  const data = zoo();
  const { folder } = await run({ data, agentCommand: "echo 545" });
  await expect(run({ data, replay: folder })).rejects.toThrow(/If you trust it, add --agent-cmd "echo 545"/);
});

test("compare shows where two trajectories first part", async () => {
  const data = zoo();
  const right = await run({
    data,
    agent: scripted([call("get_animals"), call("get_weight", { name: "Moss" })], "545"),
  });
  const wrong = await run({
    data,
    agent: scripted([call("get_animals"), call("get_weight", { name: "Pip" })], "7.5"),
  });
  const { flipped } = compareRuns(right.folder, wrong.folder, { trajectories: true });
  expect(flipped.find(({ uuid }) => uuid === "t0").divergence).toMatchObject({
    step: 2,
    a: expect.stringContaining("Moss"),
    b: expect.stringContaining("Pip"),
  });
});

test("TraceCore artifacts and bundles verify, until they are edited", async () => {
  const output = scratch();
  const { folder } = await run({ data: zoo(), agent: scripted([call("get_weight", { name: "Moss" })], "545") });
  expect(exportTraceCore(folder, output)).toEqual({ exported: 5, unscored: 0 });
  const names = readdirSync(join(output, "runs"));
  const failures = names.map((name) => readJson(output, "runs", name).failure_type);
  expect(failures.sort()).toEqual([...Array(4).fill("logic_failure"), null]);
  expect(await toolgauge(["verify", output])).toMatchObject({ code: 0, stdout: "10 of 10 verified.\n" });
  edit(join(output, "runs", names[0]), "545", "546");
  edit(join(output, "baselines", names[1].slice(0, -5), "tool_calls.jsonl"), "Moss", "Pip");
  expect((await verify(output)).flatMap(({ problem }) => problem ?? [])).toEqual([
    expect.stringContaining("tool_calls.jsonl does not match"),
    expect.stringContaining("not to its artifact_hash"),
  ]);
});
