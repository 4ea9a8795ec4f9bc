import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openState, statePath, versionOf } from "../../hosting/state.js";
import { compareRuns, evaluateRun, indexOfQuestions, type Suite, verify } from "../../index.js";
import { Database } from "../../util/sqlite.js";
import { toolgauge, until } from "../support/cli.js";
import { counterSuite, runSuite } from "../support/counter-suite.js";
import { NOTES, notesFolder, suiteFile } from "../support/custom-suite.js";
import { dialoguesOf, journalTasks, put, readText, scratch } from "../support/files.js";
import { AGENT, enter, hosted, hostedHere } from "./support.js";

type Api = Awaited<ReturnType<typeof hostedHere>>;
type Instance = Awaited<ReturnType<Api["begin"]>>;

const runOf = ({ cwd }: { cwd: string }, suite = "counter"): string => join(cwd, "output/ada/trial", suite);
const statusOf = async (api: Pick<Api, "get">, { instance_id }: Instance): Promise<string> =>
  (await api.get(`/instances/${instance_id}`)).status;
const verdictOf = async (api: Pick<Api, "submit">, instance: Instance, answer = "Done."): Promise<string> =>
  (await api.submit(instance, answer)).body.verdict;

/** A running instance of the task to reach `target`, whose counter has been raised so many times. */
async function raised(api: Api, target: number, times: number): Promise<Instance> {
  const instance = await api.begin(`counter-counts-to-${target}`);
  const { call } = await enter(instance);
  for (let left = times; left > 0; left--) await call("raise_counter", {});
  return instance;
}

/** Stops the server, and scores its run. It must verify too. */
async function scoresOf(api: Api, suite: Suite): Promise<Record<string, string>> {
  await api.stop();
  await evaluateRun(runOf(api), { suite });
  expect(await verify(runOf(api), { suite })).toMatchObject([{ problem: undefined }]);
  const rows = Object.values(dialoguesOf(runOf(api)));
  return Object.fromEntries(rows.map(({ uuid, status, cause }) => [uuid, cause ?? status]));
}

function inState<T>(folder: string, use: (state: Database) => T): T {
  const state = openState(folder);
  try {
    return use(state);
  } finally {
    state.close();
  }
}

test("each instance has fresh state, whose end is journalled, and the group is an ordinary run", async () => {
  const suite = counterSuite({ targets: [1, 2, 3, 4, 5] });
  const api = await hostedHere(suite, { limits: { toolCalls: 3 } });
  expect(await api.get("/challenge-categories")).toEqual({ items: [{ category: "counter", count: 5 }] });
  expect((await api.get("/challenges?category=counter&tag=counts")).items).toHaveLength(5);
  expect((await api.ask("GET", "/challenges?category=2")).status).toBe(400);
  expect(inState(api.state, versionOf)).toBe(1);

  const [right, short, stopped] = await Promise.all([raised(api, 2, 2), raised(api, 3, 1), raised(api, 1, 1)]);
  expect(await verdictOf(api, right)).toBe("accepted");
  expect(await verdictOf(api, short)).toBe("wrong_answer");
  await api.ask("POST", `/instances/${stopped.instance_id}/stop`);
  await expect(raised(api, 4, 4)).rejects.toThrow();

  expect(await scoresOf(api, suite)).toEqual({
    "to-1": "agent_error",
    "to-2": "passed",
    "to-3": "wrong_state",
    "to-4": "budget",
  });
  const counts = journalTasks(runOf(api)).map(({ uuid, state }) => [uuid, state.count]);
  expect(Object.fromEntries(counts)).toEqual({ "to-1": 1, "to-2": 2, "to-3": 1, "to-4": 3 });
  expect(suite.seen.released).toBe(suite.seen.opened);
  expect(compareRuns(runOf(api), (await runSuite(suite)).folder).n_paired).toBe(4);
});

test("a submission waits for a write that is on its way, and the place is free only after that", async () => {
  let count = 0;
  let land: (() => void) | undefined;
  const call = async (): Promise<object> => {
    await new Promise<void>((resolve) => (land = resolve));
    return { text: String(++count), isError: false };
  };
  const suite = counterSuite({ maxConcurrency: 1, episode: { call, snapshot: async () => ({ count }) } });
  const api = await hostedHere(suite);
  const create = (): ReturnType<Api["ask"]> =>
    api.ask("POST", "/challenges/counter-counts-to-1/instances", AGENT);
  const burst = await Promise.all([create(), create(), create()]);
  expect(burst.map(({ status }) => status).sort()).toEqual([200, 429, 429]);

  const instance = burst.find(({ status }) => status === 200)?.body;
  const writing = (await enter(instance)).call("raise_counter", {});
  await until(() => land);
  const verdict = verdictOf(api, instance);
  await until(async () => (await fetch(instance.entry.url)).status === 404);
  expect((await create()).body.detail).toContain("runs 1 instance(s) at a time");
  land?.();
  expect(await writing).toBe("1");
  expect(await verdict).toBe("accepted");
  expect((await create()).status).toBe(200);
});

test("an instance that expires fails whatever its state, and gives up its place", async () => {
  const suite = counterSuite({ maxConcurrency: 1, episode: { snapshot: async () => ({ count: 1 }) } });
  const api = await hostedHere(suite, { limits: { instanceSeconds: 0.05 } });
  const instance = await api.begin("counter-counts-to-1");
  await until(async () => (await statusOf(api, instance)) === "expired");
  expect(await api.begin("counter-counts-to-1", { agent: { name: "other" } })).toHaveProperty("instance_id");
  expect(await scoresOf(api, suite)).toEqual({ "to-1": "budget" });
});

describe("a fault is no score, and only the host reads its text", () => {
  const fail = (): never => {
    throw new Error("the gold is 42");
  };
  const fullDisk =
    "CREATE TRIGGER full BEFORE INSERT ON calls BEGIN SELECT RAISE(ABORT, 'the gold is 42'); END";

  test.each([
    ["a call", { episode: { call: fail } }, ""],
    ["the end state", { episode: { snapshot: fail } }, ""],
    ["the scoring", { score: fail }, ""],
    ["the storing of a call", {}, fullDisk],
  ])("in %s", async (_where, members, sql) => {
    const suite = counterSuite(members);
    const api = await hostedHere(suite);
    inState(api.state, (state) => state.exec(sql));
    const instance = await api.begin("counter-counts-to-1");
    const result = await (await enter(instance)).call("raise_counter", {}).catch(String);
    const submission = await api.submit(instance, "Done.");
    expect(submission.body.verdict ?? submission.status).toBeOneOf(["unscored", 409]);
    expect(JSON.stringify([result, submission, await api.get("/instances")])).not.toContain("gold");
    expect(api.warnings.join()).toContain("the gold is 42");
    expect(await scoresOf(api, suite)).toEqual({ "to-1": "harness_fault" });
  });
});

describe("after a restart", () => {
  test("a replayable suite goes on, also where the next request is the submission", async () => {
    const suite = counterSuite();
    const api = await hostedHere(suite);
    const [done, halfway] = await Promise.all([raised(api, 1, 1), raised(api, 2, 1)]);
    await api.stop();
    expect(suite.seen.released).toBe(2);

    const again = await hostedHere(suite, api);
    const { call } = await enter(await again.get(`/instances/${halfway.instance_id}`));
    expect(await call("raise_counter", {})).toBe("2");
    expect([await verdictOf(again, done), await verdictOf(again, halfway)]).toEqual(["accepted", "accepted"]);
    expect(await scoresOf(again, suite)).toEqual({ "to-1": "passed", "to-2": "passed" });
  });

  test.each([
    ["has no result", "NULL"],
    ["now gives another result", `json('{"text": "7", "is_error": false}')`],
  ])("a state is not scored when a call %s", async (_how, result) => {
    const suite = counterSuite();
    const api = await hostedHere(suite);
    const instance = await raised(api, 1, 1);
    await api.stop();
    inState(api.state, (state) => state.exec(`UPDATE calls SET json = json_set(json, '$.result', ${result})`));
    const again = await hostedHere(suite, api);
    expect(await verdictOf(again, instance)).toBe("unscored");
    expect(await scoresOf(again, suite)).toEqual({ "to-1": "harness_fault" });
  });

  test("calls to stateless tools are not sent again", async () => {
    const suite = counterSuite({ episode: { isStateless: true, snapshot: undefined } });
    const api = await hostedHere(suite);
    const { instance_id } = await raised(api, 2, 2);
    await api.stop();
    const again = await hostedHere(suite, api);
    await (await enter(await again.get(`/instances/${instance_id}`))).call("read_counter", {});
    expect(suite.seen.calls).toBe(3);
  });

  test("an instance of other tools ends, and holds no place", async () => {
    const api = await hostedHere(counterSuite());
    const instance = await raised(api, 1, 1);
    await api.stop();
    const again = await hostedHere(counterSuite({ fingerprint: () => "2", maxConcurrency: 1 }), api);
    expect((await again.begin("counter-counts-to-1", { agent: { name: "other" } })).status).toBe("running");
    expect(await statusOf(again, instance)).toBe("failed");
    expect((await again.ask("POST", "/challenges/counter-counts-to-1/instances", AGENT)).status).toBe(409);
  });

  test("a version 2 state keeps its verdicts and end states, and its running instance goes on", async () => {
    const cwd = scratch();
    const state = new Database(put(statePath(join(cwd, "state")), ""));
    state.exec(readText("tests/hosting/state-v2.sql"));
    // The stored instance would have expired by now.
    state.exec(`UPDATE instances SET started_ms = ${Date.now()}, expires_ms = 1e13 WHERE outcome IS NULL`);
    state.close();
    const suite = counterSuite();
    const api = await hostedHere(suite, { cwd });
    const [running, ended] = await api.get("/instances");
    expect((await api.get(`/instances/${ended.instance_id}`)).latest_submission.verdict).toBe("accepted");
    expect(await verdictOf(api, running)).toBe("accepted");
    expect(await scoresOf(api, suite)).toEqual({ "to-1": "passed", "to-2": "passed" });
  });
});

test("two tasks that would share an id stop the start", async () => {
  const tasks = (domain: string): object =>
    indexOfQuestions(domain, [{ uuid: domain === "a" ? "b-c" : "c", query: "Raise it to 1." }]);
  await expect(hostedHere(counterSuite({ domains: () => ["a", "a-b"], tasks }))).rejects.toThrow(
    'would both be the challenge "counter-a-b-c"',
  );
});

test("serve --suite hosts a real server, hides its tools and gold, and never sends a write again", async () => {
  const folder = notesFolder();
  const log = join(folder, "calls.log");
  const task = {
    id: "archivé",
    ask: "Archive my notes from 2023. How many are left?",
    setup: [{ call: "load_fixture", arguments: { name: "small" } }],
    expect: { answer: 4, state: [{ call: "count_notes", matches: { archived: 3 } }] },
  };
  const mcpServers = { notes: { ...NOTES, env: { NOTES_LOG: log } } };
  const suite = suiteFile({ mcpServers, hidden: ["load_*", "count_notes"], tasks: [task] }, folder);
  const id = encodeURIComponent("notes-notes-archivé");
  const api = await hosted({ suite });
  expect((await fetch(`${api.url}/mcp/2/notes`, { method: "POST" })).status).toBe(404);
  const contract = await (await fetch(`${api.url}/api/agent/v1/contract.md`)).text();
  expect(contract).toMatch(/In notes, .* fresh state.*In notes, a restart/s);

  const lost = await api.begin(id);
  const { client, call } = await enter(lost);
  const shown = [await client.listTools(), await call("count_note", {}), await api.get(`/challenges/${id}`)];
  expect(JSON.stringify(shown)).toContain("archive_notes");
  expect(JSON.stringify(shown)).not.toMatch(/load_fixture|count_notes|archived|small/);
  expect(await call("count_notes", {})).not.toContain("archived");
  await call("archive_notes", { year: 2023 });
  await api.stop("SIGKILL");

  const again = await hosted(api);
  expect(await statusOf(again, lost)).toBe("failed");
  expect((await again.submit(lost, "Final answer: 4")).status).toBe(409);
  await expect(enter(lost)).rejects.toThrow(/has ended/);
  const retry = await again.begin(id);
  await (await enter(retry)).call("archive_notes", { year: 2023 });
  expect(await verdictOf(again, retry, "Final answer: 4")).toBe("accepted");
  const onlyClaims = await again.begin(id, { agent: { name: "idle" } });
  expect(await verdictOf(again, onlyClaims, "Final answer: 4")).toBe("wrong_answer");
  await again.begin(id, { agent: { name: "late", run_group: "cut-off" } });
  expect((await again.stop()).code).toBe(0);

  const sent = readText(log);
  expect(sent.match(/archive_notes/g)).toHaveLength(2);
  const [{ summary }] = await evaluateRun(runOf(api, "notes"));
  expect(summary).toMatchObject({ n_samples: 1, n_correct: 1, n_unscored: 0 });
  expect(await verify(runOf(api, "notes"))).toMatchObject([{ problem: undefined }]);
  expect(readText(log)).toBe(sent);
  expect(journalTasks(join(api.cwd, "output/ada/cut-off/notes"))).toMatchObject([{ outcome: "harness_fault" }]);

  const refused = await toolgauge(["serve", "--suite", suite, "--capability", "2"]);
  expect(refused.stderr).toContain("--capability is for VAKRA's capabilities");
});
