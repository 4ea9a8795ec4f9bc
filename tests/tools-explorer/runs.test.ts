import { appendFileSync, cpSync, rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { standingOf } from "../../evaluator/leaderboard.js";
import { toolgauge, until } from "../support/cli.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { run, WEIGHTS, zoo } from "../support/zoo.js";
import { charge, explorer, runsOf, weigher } from "./support.js";

const uuids = ({ items }) => items.map(({ uuid }) => uuid);

async function twoRuns() {
  const data = zoo();

  const runs = await runsOf(data, { good: weigher(["Zoë"]), "old/bad": weigher(["Tulip", "Basil"]) });
  charge(join(runs, "good"), 0.05);
  return { data, runs, api: await explorer({ data, runs }) };
}

describe("runs", () => {
  it("are listed with their scores, and a damaged one hides no other", async () => {
    const { runs, api } = await twoRuns();
    put(join(runs, "broken/report/summary.json"), "{");
    const listed = Object.fromEntries((await api.get("runs")).map((found) => [found.name, found]));
    expect(listed.good).toMatchObject({ cost_usd: 0.05, parts: [{ score: { value: 0.8 } }] });
    expect(listed["old/bad"].parts).toMatchObject([{ capability: 2, state: "scored", tasks: 5 }]);
    expect(listed.broken.problem).toMatch(/not valid JSON/);
  });

  it("may be missing, or be the folder itself", async () => {
    expect(await (await explorer({ runs: join(scratch(), "none") })).get("runs")).toEqual([]);
    const { runs } = await twoRuns();
    const api = await explorer({ runs: join(runs, "good") });
    expect((await api.get("run", { run: "." })).results.summary.n_correct).toBe(4);
  });

  it.each([
    [{}, ["t0", "t1", "t2", "t3", "t4"]],
    [{ status: "failed" }, ["t1", "t3"]],
    [{ status: "passed", in: "zoo" }, ["t0", "t2", "t4"]],
    [{ cause: "wrong_argument" }, ["t1", "t3"]],
    [{ cause: "wrong_argument", status: "passed" }, []],
    [{ in: "constructor" }, []],
    [{ q: "ZOË heavy" }, ["t4"]],
    [{ q: "1.5 kg", status: "failed" }, ["t1", "t3"]],
  ])("filter their tasks by %j", async (filter, expected) => {
    const page = await (await twoRuns()).api.get("run/tasks", { run: "old/bad", ...filter });
    expect([uuids(page), page.total]).toEqual([expected, expected.length]);
  });

  it("give a task's report, messages and neighbours under the filter", async () => {
    const { api } = await twoRuns();
    const id = { run: "old/bad", domain: "zoo", uuid: "t1" };
    const { report, previous, next } = await api.get("run/task", { ...id, status: "failed" });
    expect([report.first_difference, previous, next.uuid]).toEqual([0, undefined, "t3"]);
    expect((await api.get("run/messages", id)).messages.items).toMatchObject([
      { role: "assistant", calls: ['get_weight {"name":"Quill"}'] },
      { role: "tool" },
    ]);
  });

  it("say which tools a task was offered", async () => {
    const data = zoo();
    const api = await explorer({ data, runs: await runsOf(data, { few: weigher() }, { topKTools: 2 }) });
    expect((await api.get("run/messages", { run: "few", domain: "zoo", uuid: "t0" })).tools).toMatchObject({
      offered: { length: 2 },
      total: 6,
    });
  });

  it("read no more of a report than the page needs", async () => {
    const data = zoo({ tasks: Array(1000).fill(WEIGHTS[0]) });
    const runs = await runsOf(data, { big: weigher() });
    appendFileSync(join(runs, "big/report/tasks.jsonl"), "damaged\n");
    const api = await explorer({ data, runs });
    expect(await api.get("run/tasks", { run: "big" })).toMatchObject({ total: 1000, items: { length: 50 } });
    expect(uuids(await api.get("run/tasks", { run: "big", page: 11 }))[0]).toBe("t500");
    expect((await api.get("run/tasks", { run: "big", q: "moss" })).detail).toMatch(
      /damaged.*toolgauge evaluate/,
    );
  });

  it("show progress while they go on, and the score after", async () => {
    const [data, runs, gate] = [zoo(), scratch(), { isOpen: false }];
    const agent = {
      run: async (question, context) => {
        await until(() => gate.isOpen || !question.includes("Pip"));
        return weigher().run(question, context);
      },
    };
    const api = await explorer({ data, runs });
    const running = run({ data, agent, output: join(runs, "live"), concurrency: 1 });
    await until(async () => (await api.get("runs"))[0]?.parts[0]?.done === 2);
    expect((await api.get("run", { run: "live" })).part).toMatchObject({ state: "running", tasks: 5 });
    expect((await api.get("run/tasks", { run: "live", q: "410.25" })).items).toMatchObject([
      { uuid: "t1", status: "answered", question: WEIGHTS[1].query },
    ]);
    const task = await api.get("run/task", { run: "live", domain: "zoo", uuid: "t0" });
    expect([task.attempt.answer, task.report]).toEqual(["It weighs 545 kg.", undefined]);

    cpSync(join(runs, "live/journal.jsonl"), join(runs, "killed/journal.jsonl"));
    utimesSync(join(runs, "killed/journal.jsonl"), 0, 0);
    expect((await api.get("run", { run: "killed" })).part.state).toBe("stopped");
    gate.isOpen = true;
    await running;
    expect((await api.get("run", { run: "live" })).part.score.value).toBe(1);
  });

  it("are known to have stopped as soon as they are interrupted", async () => {
    const [data, runs, interrupt] = [zoo(), scratch(), new AbortController()];
    const agent = {
      run: (question, context) => {
        if (question.includes("Pip")) interrupt.abort();
        return weigher().run(question, context);
      },
    };
    await run({ data, agent, output: join(runs, "cut"), concurrency: 1, signal: interrupt.signal });
    expect((await (await explorer({ data, runs })).get("run", { run: "cut" })).part.state).toBe("stopped");
  });

  it("have a part for each capability and repeat", async () => {
    const data = zoo({ capability: 3 });
    cpSync(join(data, "test/capability_3_multihop_reasoning"), join(data, "test/capability_2_dashboard_apis"), {
      recursive: true,
    });
    const runs = await runsOf(data, { both: weigher() }, { capability: [2, 3], repeats: 2 });
    const api = await explorer({ data, runs });
    expect((await api.get("runs")).map(({ name, parts }) => [name, parts.length])).toEqual([["both", 2]]);
    const view = await api.get("run", { run: "both", capability: 3, repeat: 2 });
    expect([view.repeats, view.results.prediction_dir]).toEqual([
      2,
      expect.stringMatching(/capability_3.*repeats.2$/),
    ]);
    expect((await api.ask("GET", "run", { run: "both", repeat: 3 })).status).toBe(404);
  });
});

it("two runs are compared down to the tasks that flipped", async () => {
  const { api } = await twoRuns();
  const found = await api.get("compare", { a: "good", b: "old/bad" });
  expect(found).toMatchObject({ difference: expect.closeTo(-0.2), better: 1, worse: 2, significant: false });
  expect(found.flipped.items[0]).toMatchObject({ uuid: "t1", divergence: { step: 1, part: "arguments" } });
  expect(uuids((await api.get("compare", { a: "good", b: "old/bad", show: "better" })).flipped)).toEqual([
    "t4",
  ]);
});

describe("the leaderboard", () => {
  it("ranks together only runs with the same gold and scoring", async () => {
    const { data, runs, api } = await twoRuns();
    await runsOf(data, { tied: weigher(["Pip"]), oracle: "oracle" }, {}, runs);
    await runsOf(data, { few: weigher(["Moss"]) }, { maxSamplesPerDomain: 2 }, runs);
    for (const [name, change] of Object.entries({
      rescored: () => ({ scoring: "vakra" }),
      regolded: ({ dataset }) => ({ dataset: { ...dataset, id: "other" } }),
    })) {
      const summary = readJson(runs, "good/report/summary.json");
      put(join(runs, name, "report/summary.json"), { ...summary, ...change(summary) });
    }
    const boards = await api.get("leaderboard");
    expect(
      boards.map(({ entries }) => entries.map(({ rank, run, overall }) => `${rank} ${run} ${overall}`)),
    ).toEqual([
      ["1 good 20", "1 tied 20", "3 old/bad 15", "4 few 12.5", "null oracle 25"],
      ["1 regolded 20"],
      ["1 rescored 20"],
    ]);
    expect(boards[0].entries[3].partial).toEqual(["no capability 1, 3, 4", "2 of 5 capability 2 tasks"]);
    expect(boards[0].entries.map(({ cost_usd }) => cost_usd)).toEqual([0.05, null, null, null, 0]);
  });

  it("gives no cost where some tokens have no price", async () => {
    const priced = readJson((await twoRuns()).runs, "good/report/summary.json");
    const unpriced = { ...priced, capability: 3, usage: { ...priced.usage, cost_usd: undefined } };
    expect([standingOf([priced]).cost_usd, standingOf([priced, unpriced]).cost_usd]).toEqual([0.05, null]);
  });

  it("is exported with no task, gold or path in it", async () => {
    const [{ runs, data }, site] = [await twoRuns(), scratch()];
    expect((await toolgauge(["explore", "--runs", runs, "--export", site])).code).toBe(0);
    expect(readJson(site, "leaderboard.json")).toMatchObject({
      version: 1,
      boards: [{ entries: { length: 2 } }],
    });
    const all = readText(site, "index.html") + readText(site, "leaderboard.json");
    expect(all).toContain("old/bad");
    for (const hidden of [runs, data, "Tulip", "410.25"]) expect(all).not.toContain(hidden);
    rmSync(runs, { recursive: true });
    expect(await toolgauge(["explore", "--runs", runs, "--export", site])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining("no scored run"),
    });
  });
});
