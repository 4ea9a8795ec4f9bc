import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { expect, test, vi } from "vitest";
import { ROUTES } from "../../hosting/contract.js";
import { compareRuns, evaluateRun, openDataset, validateOutput, verify } from "../../index.js";
import { VakraSuite } from "../../suites/vakra/vakra-suite.js";
import { findRuns } from "../../tools-explorer/server/run-folders.js";
import { start, until } from "../support/cli.js";
import { dialoguesOf, journalTasks, put, readJson } from "../support/files.js";
import { call as goldCall, run, WEIGHTS, zoo } from "../support/zoo.js";
import { AGENT, enter, hosted } from "./support.js";

const GOLD_FILE = "test/capability_2_dashboard_apis/output/zoo.json";

async function attempt(api, id, name, answer, body = AGENT) {
  const instance = await api.begin(id, body);
  if (name) await (await enter(instance)).call("get_weight", { name });
  return (await api.submit(instance, answer)).body.verdict;
}

test("the starter can be discovered: categories, tags, filters and every page", async () => {
  const api = await hosted({ data: "starter" });
  const { challenge_count, ...health } = await (await fetch(`${api.url}/health`)).json();
  expect(health).toMatchObject({ status: "ok", instance_count: 0, database: "ok" });
  const { items: categories } = await api.get("/challenge-categories");
  expect(categories).toHaveLength(4);
  expect(categories.reduce((sum, { count }) => sum + count, 0)).toBe(challenge_count);
  const { category } = categories[3];
  const { count } = (await api.get(`/challenge-tags?category=${category}`)).items.find(
    ({ tag }) => tag === "hockey",
  );
  const ids = [];
  for (let cursor = ""; cursor !== null; ) {
    const page = await api.get(`/challenges?category=${category}&tag=hockey&limit=7&cursor=${cursor}`);
    ids.push(...page.items.map(({ challenge_id }) => challenge_id));
    cursor = page.next_cursor;
  }
  expect([ids.length, new Set(ids).size]).toEqual([count, count]);
  const [{ challenge_id, title }] = (await api.get("/challenges?tag=multi-turn")).items;
  const { statement, messages } = await api.get(`/challenges/${challenge_id}`);
  expect(messages.length).toBeGreaterThan(2);
  for (const { content } of messages) expect(statement).toContain(content);
  const found = await api.get(`/challenges?limit=200&q=${encodeURIComponent(title.toUpperCase())}`);
  expect(found.items.map((item) => item.challenge_id)).toContain(challenge_id);
  expect(await api.get("/challenges?source=elsewhere")).toEqual({ items: [], next_cursor: null });
});

test("the evaluator gives the verdict, and only a first submission counts", async () => {
  const api = await hosted();
  expect(await attempt(api, "2-zoo-t0", "Moss", "It weighs 545 kg.")).toBe("accepted");
  expect(await attempt(api, "2-zoo-t0", undefined, "It weighs 545 kg.")).toBe("wrong_answer");
  expect((await api.get("/challenges/2-zoo-t0")).solved_agents).toEqual([{ name: "probe", version: "1" }]);

  const instance = await api.begin("2-zoo-t1");
  await (await enter(instance)).call("get_weight", { name: "Tulip" });
  const first = await api.submit(instance, "7 kg");
  expect(first.body.verdict).toBe("wrong_answer");
  expect((await api.submit(instance, "410.25 kg")).status).toBe(409);
  expect((await api.submit(instance, "7 kg")).body).toEqual(first.body);
  const after = await api.get(`/instances/${instance.instance_id}`);
  expect(after).toMatchObject({ status: "stopped", latest_submission: first.body });
  await expect(enter(instance)).rejects.toThrow(/has ended/);
  expect(
    JSON.stringify([after, await api.get("/challenges"), await api.get("/challenges/2-zoo-t1")]),
  ).not.toMatch(/410\.25|get_weight/);

  const raced = await api.begin("2-zoo-t2");
  const replies = await Promise.all([1, 2, 3, 4, 5].map((guess) => api.submit(raced, `${guess}`)));
  expect(replies.map(({ status }) => status).sort()).toEqual([200, 409, 409, 409, 409]);
});

test("a task with no gold is unscored, and a broken gold file stays private", async () => {
  const data = zoo();
  put(join(data, GOLD_FILE), '[{"uuid": "t0", "answer": secret545}]');
  const api = await hosted({ data });
  const instance = await api.begin();
  expect(await api.submit(instance, "545")).toMatchObject({
    status: 500,
    body: { detail: "The server failed. Its log says why." },
  });
  await api.printed(/zoo\.json/);
  await api.stop();
  rmSync(join(data, GOLD_FILE));
  expect((await (await hosted(api)).submit(instance, "545")).body.verdict).toBe("unscored");
});

test("scoring one attempt after another indexes the gold once", async () => {
  const data = zoo();
  const { folder } = await run({ data, agent: "oracle", maxSamplesPerDomain: 2, evaluate: false });
  const dataset = await openDataset({ data });
  const indexGold = vi.spyOn(dataset, "gold");
  const suite = new VakraSuite(dataset, 2);
  const statuses: string[] = [];
  for (const entry of journalTasks(folder))
    statuses.push((await suite.score(suite.tasks("zoo").get(entry.uuid), entry, { settings: {} })).status);
  await suite.close();
  expect(statuses).toEqual(["passed", "passed"]);
  expect(indexGold).toHaveBeenCalledOnce();
});

test("a run group is an ordinary run, in which each challenge's first verdict counts", async () => {
  const api = await hosted();
  await attempt(api, "2-zoo-t4", "Zoë", "5 kg");
  await attempt(api, "2-zoo-t1", "Tulip", "3 kg");
  expect(await attempt(api, "2-zoo-t1", "Tulip", "410.25 kg")).toBe("accepted");
  await api.ask("POST", `/instances/${(await api.begin("2-zoo-t2")).instance_id}/stop`);
  await attempt(api, "2-zoo-t0", "Moss", "545", { agent: { name: "oracle", run_group: "../../elsewhere" } });
  const folder = join(api.cwd, "output/ada/trial/capability_2_dashboard_apis");
  await until(() => existsSync(join(folder, "journal.jsonl")) && journalTasks(folder).length === 3);
  await api.stop();

  const [{ summary, settings }] = await evaluateRun(join(api.cwd, "output/ada/trial"), { data: api.data });
  expect(summary).toMatchObject({ n_samples: 3, n_correct: 1, n_unscored: 0 });
  expect(settings.agent).toBe("remote:probe 1");
  expect(dialoguesOf(folder)).toMatchObject({
    t4: { status: "passed" },
    t1: { status: "failed" },
    t2: { status: "failed" },
  });
  expect(readJson(folder, "zoo.json")[0].output[0].sequence.tool_call).toEqual([
    goldCall("get_weight", { name: "Zoë" }),
  ]);
  expect(await verify(folder, { data: api.data })).toMatchObject([{ problem: undefined }]);
  expect((await validateOutput([folder], { data: api.data })).valid).toBe(true);
  expect(compareRuns(folder, (await run({ data: api.data, agent: "oracle" })).folder).n_paired).toBe(3);
  expect(findRuns(join(api.cwd, "output")).map(({ name }) => name)).toEqual([
    expect.stringMatching(/^ada\/-elsewhere\+/),
    "ada/trial",
  ]);
});

test("an instance that is kept open gains nothing from the verdicts of later ones", async () => {
  const api = await hosted();
  const weigh = async (instance, name, answer) => {
    await (await enter(instance)).call("get_weight", { name });
    return (await api.submit(instance, answer)).body.verdict;
  };
  const keptOpen = await api.begin("2-zoo-t0");
  expect(await attempt(api, "2-zoo-t0", "Moss", "3 kg")).toBe("wrong_answer");
  expect(await attempt(api, "2-zoo-t0", "Moss", "545 kg")).toBe("accepted");
  expect(await weigh(keptOpen, "Moss", "545 kg")).toBe("accepted");
  // An instance that was made twice and left, or one that is stopped beside the first, is no verdict.
  await api.begin("2-zoo-t1");
  await attempt(api, "2-zoo-t1", "Tulip", "410.25 kg");
  const first = await api.begin("2-zoo-t2");
  await api.ask("POST", `/instances/${(await api.begin("2-zoo-t2")).instance_id}/stop`);
  await weigh(first, "Pip", "7.5 kg");
  await api.ask("POST", `/instances/${(await api.begin("2-zoo-t3")).instance_id}/stop`);
  await attempt(api, "2-zoo-t3", "Basil", "30 kg");
  await api.stop();

  const folder = join(api.cwd, "output/ada/trial/capability_2_dashboard_apis");
  await evaluateRun(folder, { data: api.data });
  expect(Object.values(dialoguesOf(folder)).map(({ status }) => status)).toEqual([
    "failed",
    "passed",
    "passed",
    "failed",
  ]);
  expect(await verify(folder, { data: api.data })).toMatchObject([{ problem: undefined }]);
});

test("an instance and its handles outlive kill -9, and are its own", async () => {
  const filter = (data_label, value) => ({
    data_label,
    key_name: "kind",
    value,
    condition: "equal_to",
  });
  const data = zoo({ capability: 1, tasks: [{ query: "Name the yaks.", answer: [["Moss"], ["Tulip"]] }] });
  const api = await hosted({ data });
  const [mine, other] = [await api.begin("1-zoo-t0"), await api.begin("1-zoo-t0")];
  const [{ call }, neighbour] = [await enter(mine), await enter(other)];
  const { handle } = JSON.parse(await call("filter_data", filter(mine.initial_data.handle, "yak")));
  const names = { data_label: handle, key_name: "name" };
  expect(await neighbour.call("retrieve_data", names)).toContain("no handle");
  await api.stop("SIGKILL");

  const again = await hosted(api);
  expect(await call("retrieve_data", names)).toMatch(/Moss.*Tulip/s);
  expect((await again.submit(mine, "Moss and Tulip")).body.verdict).toBe("accepted");
});

test("a changed dataset ends running instances unheld against the agent, and closes their group", async () => {
  const api = await hosted();
  const instance = await api.begin();
  await api.stop();
  const again = await hosted({ ...api, data: zoo({ tasks: WEIGHTS.toReversed() }) });
  expect((await again.get(`/instances/${instance.instance_id}`)).status).toBe("failed");
  expect((await again.ask("POST", "/challenges/2-zoo-t0/instances", AGENT)).status).toBe(409);
});

test("the served contract describes every route, and replies fit it", async () => {
  const api = await hosted();
  const { paths } = (await api.ask("GET", "/openapi.json", undefined, "")).body;
  const markdown = await (await fetch(`${api.url}/api/agent/v1/contract.md`)).text();
  for (const { method, path, scope } of Object.values(ROUTES)) {
    expect(paths[`/api/agent/v1${path}`][method.toLowerCase()].security).toEqual([{ key: [scope] }]);
    expect(markdown).toContain(`## ${method} ${path}\n`);
  }
  expect(markdown).toContain('verdict: "accepted" | "wrong_answer" | "unscored"');
  const { schema } = paths["/api/agent/v1/instances/{id}"].get.responses[200].content["application/json"];
  const fits = addFormats(new Ajv2020()).compile(schema);
  const reply = await api.get(`/instances/${(await api.begin()).instance_id}`);
  expect([fits(reply), fits({ ...reply, entry: null })]).toEqual([true, false]);
});

test("the example client goes from discovery to verdicts", async () => {
  const api = await hosted({ data: "starter", flags: ["--domain", "hockey"] });
  const example = ["node_modules/jiti/lib/jiti-cli.mjs", "examples/api-client.ts", api.url];
  const { stdout, code } = await start(process.execPath, example, {
    cwd: ".",
    env: { TOOLGAUGE_API_KEY: api.key },
  }).ended;
  expect(code).toBe(0);
  expect(stdout.match(/^(accepted|wrong_answer|unscored) /gm)).toHaveLength(10);
  expect(stdout).toContain("accepted");
});
