// The explorer with suites other than VAKRA's.
import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { startRemoteNotes } from "../suites/custom/remote-notes.js";
import { isAlive, startToolgauge, toolgauge, until } from "../support/cli.js";
import { counterSuite, raising, runSuite } from "../support/counter-suite.js";
import { calling, suiteFile } from "../support/custom-suite.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { explorer } from "./support.js";

const COUNTS = { suite: "counter", domain: "counts" };
const NOTES = { suite: "notes", domain: "notes" };
const once = calling("raise_counter");

async function counterRuns(agents, suite = counterSuite(), runs = scratch()) {
  for (const [name, agent] of Object.entries(agents))
    await runSuite(suite, { agent, output: join(runs, name), overwrite: true });
  return runs;
}

async function session(api, target) {
  const { id, tools, detail } = await api.post("session", target);
  return {
    id,
    tools,
    detail,
    call: (tool, args = {}) => api.post("session/call", { session: id, tool, args: JSON.stringify(args) }),
    score: (answer) => api.post("session/score", { session: id, answer }),
  };
}

describe("a suite's runs", () => {
  it("are listed, read and compared without the suite", async () => {
    const api = await explorer({ runs: await counterRuns({ good: raising(), poor: once }) });
    const { listing, results } = await api.get("run", { run: "poor", suite: "counter" });
    expect(listing.parts).toMatchObject([{ suite: "counter", state: "scored", tasks: 3 }]);
    expect(results.tools[0]).toMatchObject({ name: "raise_counter", calls: 3 });
    expect((await api.get("run/tasks", { run: "poor", cause: "wrong_state" })).total).toBe(2);
    expect(await api.get("run/task", { run: "poor", ...COUNTS, uuid: "to-2" })).toMatchObject({
      suite: "counter",
      report: { state: '{"count":1}', checks: { count: { result: "fail" } } },
      next: { uuid: "to-3" },
    });
    expect(await api.get("compare", { a: "good", b: "poor" })).toMatchObject({
      worse: 2,
      flipped: { items: [{ suite: "counter", uuid: "to-2" }, { uuid: "to-3" }] },
    });
    expect((await api.ask("GET", "run", { run: "poor", capability: 2 })).status).toBe(404);
  });

  it("show their end states before they are scored", async () => {
    const runs = await counterRuns({ a: raising() });
    rmSync(join(runs, "a/report"), { recursive: true });
    const { attempt } = await (await explorer({ runs })).get("run/task", { run: "a", ...COUNTS, uuid: "to-3" });
    expect(attempt).toMatchObject({ outcome: "answered", state: '{"count":3}' });
  });

  it("count the failures to which the suite gave no cause", async () => {
    const suite = counterSuite({ score: async () => ({ status: "failed", reason: "No." }) });
    const runs = await counterRuns({ a: once }, suite);
    const { total, items } = await (await explorer({ runs })).get("run/tasks", { run: "a", status: "failed" });
    expect([total, items.length]).toEqual([3, 3]);
    const page = readText(runs, "a/report/index.html");
    expect(page).toContain("no cause given");
    expect(page).not.toContain("Every task passed");
  });

  it("never have the module that they name loaded, unless the user named it", async () => {
    const folder = scratch();
    const loaded = join(folder, "loaded");
    const trace = `import { writeFileSync } from "node:fs"; writeFileSync(${JSON.stringify(loaded)}, "");\n`;
    const suite = put(join(folder, "bank.ts"), trace + readText("examples/suites/bank.ts"));
    const runs = join(folder, "runs");
    // With another cache, the run is another user's.
    const env = { TOOLGAUGE_CACHE: scratch() };
    await toolgauge(["run", "--suite", suite, "--agent", "oracle", "--output", join(runs, "sent")], { env });
    rmSync(loaded);

    const api = await explorer({ runs });
    const task = { suite: "bank", domain: "accounts", uuid: "save" };
    expect((await api.get("run/task", { run: "sent", ...task })).report.status).toBe("passed");
    expect((await api.ask("GET", "leaderboard.html")).text).toContain("not named with --suite");
    for (const name of ["bank", suite])
      expect((await api.ask("POST", "session", {}, { ...task, suite: name })).status).toBe(404);
    expect(existsSync(loaded)).toBe(false);

    const site = join(folder, "site");
    await toolgauge(["explore", "--suite", suite, "--runs", runs, "--export", site]);
    expect(readJson(site, "leaderboard.json").boards).toMatchObject([
      { suite: "bank", entries: [{ verification: "verified" }] },
    ]);
  });
});

describe("reviews of a suite's run", () => {
  const task = { run: "a", ...COUNTS, uuid: "to-2" };
  const review = { mark: { check: "count", should_pass: false }, ratings: {}, notes: "One short." };
  const FIXTURE = "tests/fixtures/formats/v2-reviews/reviews.json";

  it("mark the suite's own checks, and are stored as in the fixture", async () => {
    const runs = await counterRuns({ a: once });
    const api = await explorer({ runs });
    await api.ask("PUT", "review", task, review);
    const pinned = readJson(FIXTURE);
    pinned.reviews[0].updated_at = expect.any(String);
    expect(readJson(runs, "a/review/reviews.json")).toEqual(pinned);
    const unknown = await api.ask("PUT", "review", task, {
      ...review,
      mark: { check: "grounded", should_pass: true },
    });
    expect(unknown.body.detail).toMatch(/no check "grounded"/);
  });

  it("are outdated by other calls, though the answer is the same", async () => {
    const runs = await counterRuns({ a: once });
    put(join(runs, "a/review/reviews.json"), readText(FIXTURE));
    const api = await explorer({ runs });
    expect(await api.get("reviews", task)).toMatchObject({ agreed: 1, calibrationRows: 0 });
    await counterRuns({ a: raising() }, counterSuite(), runs);
    expect(await api.get("review", task)).toMatchObject({ isOutdated: true, review: { answer: "Done." } });
    expect((await api.get("reviews", task)).reviews.items[0].finding).toBe("outdated");
  });
});

describe("the named suite", () => {
  it("gives each session fresh state, and scores it with no call sent again", async () => {
    const suite = counterSuite();
    const api = await explorer({ suite });
    expect((await api.get("about")).suites).toMatchObject([{ suite: "counter", taskDomains: ["counts"] }]);
    expect((await api.get("tasks", { ...COUNTS, q: "to 2" })).items).toMatchObject([{ uuid: "to-2" }]);
    expect((await api.get("gold", { ...COUNTS, uuid: "to-2" })).calls).toMatchObject([
      { name: "raise_counter" },
    ]);
    expect(suite.seen.opened).toBe(0);

    const right = await session(api, { ...COUNTS, uuid: "to-2" });
    const short = await session(api, { ...COUNTS, uuid: "to-2" });
    for (const one of [right, short, right]) await one.call("raise_counter");
    expect(await right.score("")).toMatchObject({ status: "passed", state: '{"count":2}' });
    expect(await short.score("Done.")).toMatchObject({ status: "failed", cause: "wrong_state" });
    expect(await short.score("Again.")).toMatchObject({ answer: "Again.", state: '{"count":1}' });
    expect((await short.call("raise_counter")).detail).toMatch(/has ended. Start over/);
    expect(suite.seen).toMatchObject({ calls: 3, opened: 2, released: 2 });
  });

  it("has no more sessions open than it allows, and a mistaken request ends none", async () => {
    const suite = counterSuite({ maxConcurrency: 1 });
    const api = await explorer({ suite });
    const [old] = await Promise.all([1, 2, 3].map(() => session(api, COUNTS)));
    const newest = await session(api, COUNTS);
    expect((await old.call("read_counter")).detail).toMatch(/has ended/);
    expect((await session(api, { ...COUNTS, uuid: "nope" })).detail).toMatch(/no task "nope"/);
    expect((await session(api, { ...COUNTS, domain: "count" })).detail).toMatch(/no domain "count"/);
    expect((await newest.call("read_counter")).steps).toHaveLength(1);
    await api.post("session/close", { session: newest.id });
    expect(suite.seen).toMatchObject({ mostOpen: 1, opened: 4, released: 4 });
  });

  it("says why a task cannot be opened, and gives no score once its tools have broken", async () => {
    const fail = () => Promise.reject(new Error("The disk is full."));
    const closed = await explorer({ suite: counterSuite({ open: fail }) });
    expect((await session(closed, COUNTS)).detail).toMatch(/could not open the task: The disk is full/);
    const broken = await session(await explorer({ suite: counterSuite({ episode: { call: fail } }) }), COUNTS);
    expect((await broken.call("raise_counter")).detail).toMatch(/The disk is full/);
    expect(await broken.score("Done.")).toMatchObject({ status: "unscored", cause: "harness_fault" });
  });

  it("sends a remote server nothing until a session starts, and a write only once", async () => {
    const remote = await startRemoteNotes();
    const state = [{ call: "count_notes", matches: { active: 1 } }];
    const suite = suiteFile({
      mcpServers: { notes: { url: remote.url, reset: [{ call: "clear" }] } },
      tasks: [{ id: "a", ask: "Note milk.", expect: { state } }],
    });
    const runs = await counterRuns({ a: calling(["add_note", { text: "milk" }]) }, suite);
    const requests = remote.requests.length;
    const api = await explorer({ suite, runs });
    const task = { ...NOTES, uuid: "a" };
    for (const route of ["about", "tasks", "task", "gold", "run/task", "leaderboard.html"])
      expect((await api.ask("GET", route, { run: "a", ...task })).status).toBe(200);
    expect((await api.get("leaderboard"))[0].entries).toMatchObject([{ verification: "verified" }]);
    expect(remote.requests).toHaveLength(requests);

    remote.calls.length = 0;
    const mine = await session(api, task);
    await mine.call("add_note", { text: "milk" });
    const report = await mine.score("Done.");
    expect(report.status).toBe("passed");
    expect(report.state).toMatch(/"end".*"start"/);
    expect(remote.calls.filter((name) => name === "add_note")).toHaveLength(1);
  });

  it("is served by the command, which ends its servers when interrupted", async () => {
    const server = startToolgauge(["explore", "--suite", suiteFile({}), "--port", "0"]);
    const url = await server.printed(/(?<=Exploring notes at )http\S+/);
    const post = async (route, body) => {
      const init = {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(body),
      };
      return (await fetch(`${url}/api/${route}`, init)).json();
    };
    const { id } = await post("session", NOTES);
    await post("session/call", { session: id, tool: "misbehave", args: '{"how": "linger"}' });
    const { pids } = await (await fetch(`${url}/api/session/result.txt?session=${id}&step=0`)).json();
    expect(pids.map(isAlive)).toEqual([true, true]);
    expect((await server.stop("SIGINT")).code).toBe(0);
    await until(() => !pids.some(isAlive));
  });

  it.each([[[]], [["--export", "site"]]])("must exist: %j", async (more) => {
    expect(await toolgauge(["explore", "--suite", "nope", ...more])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining('There is no suite "nope"'),
    });
  });
});
