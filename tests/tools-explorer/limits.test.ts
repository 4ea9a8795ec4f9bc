// What a request may not reach. Every file and server here is the test's own.
import { existsSync, mkdirSync, rmSync, symlinkSync } from "node:fs";
import { get } from "node:http";
import { basename, join } from "node:path";
import { expect, it } from "vitest";
import { startToolgauge, toolgauge } from "../support/cli.js";
import { put, scratch } from "../support/files.js";
import { zoo } from "../support/zoo.js";
import { explorer, runsOf, weigher } from "./support.js";

const RUN_ROUTES = [
  "run",
  "run/tasks",
  "run/task",
  "run/messages",
  "review",
  "reviews",
  "reviews/labels.jsonl",
  "compare",
];
const TASK = { domain: "zoo", uuid: "t0" };

async function besideAnotherRun() {
  const data = zoo();
  const [runs, outside] = [await runsOf(data, { own: weigher() }), await runsOf(data, { other: weigher() })];
  const api = await explorer({ data, runs });
  const statuses = async (run) => {
    const query = { run, a: run, b: "own", ...TASK };
    const replies = [await api.ask("PUT", "review", query, { ratings: {}, notes: "x" })];
    for (const route of RUN_ROUTES) replies.push(await api.ask("GET", route, query));
    return [...new Set(replies.map(({ status }) => status))];
  };
  return { data, runs, other: join(outside, "other"), api, statuses };
}

/** Unlike fetch, this sends the path and the headers as they are written. */
const statusOf = (url, path, headers = {}) =>
  new Promise((resolve, reject) => {
    get(url, { path, headers }, (response) => resolve(response.resume().statusCode)).on("error", reject);
  });

it("a run's name leads nowhere but to a listed run", async () => {
  const { other, statuses } = await besideAnotherRun();
  expect(await statuses("own")).toEqual([200]);
  const relative = `../${basename(join(other, ".."))}/other`;
  for (const name of [
    other,
    relative,
    `own/../${relative}`,
    relative.replaceAll("/", "\\"),
    "own\0",
    "own/report",
  ])
    expect(await statuses(name), name).toEqual([404]);
});

it.each(["journal.jsonl", "report", "report/tasks.jsonl", "report/summary.json", "review", "repeats/2"])(
  "a run whose %s is a link to elsewhere is refused",
  async (part) => {
    const { runs, other, api, statuses } = await besideAnotherRun();
    const [link, target] = [join(runs, "own", part), part === "repeats/2" ? other : join(other, part)];
    if (!existsSync(target)) mkdirSync(target);
    rmSync(link, { recursive: true, force: true });
    mkdirSync(join(link, ".."), { recursive: true });
    symlinkSync(target, link);
    symlinkSync(other, join(runs, "linked"));
    expect([await statuses("own"), await statuses("linked")]).toEqual([[400], [404]]);
    expect(await api.get("runs")).toMatchObject([
      { name: "own", parts: [], problem: expect.stringContaining("link") },
    ]);
    expect(await api.get("leaderboard")).toEqual([]);
  },
);

it("a domain's name leads nowhere but to a listed domain", async () => {
  const [data, elsewhere] = [zoo(), zoo()];
  const api = await explorer({ data });
  const names = [
    "catalogs/zoo",
    "test/capability_2_dashboard_apis/input/zoo",
    "test/capability_2_dashboard_apis/output/zoo",
  ];
  for (const domain of names.flatMap((name) =>
    ["../..", "../../../.."].map((up) => `${up}/${basename(elsewhere)}/${name}`),
  )) {
    const query = {
      capability: 2,
      capability_id: 2,
      domain,
      uuid: "t0",
      tool: "get_animals",
      answer: "",
      calls: [],
    };
    for (const route of ["tasks", "task", "gold", "tools"])
      expect((await api.ask("GET", route, query)).status).toBe(404);
    for (const route of ["session", "invoke", "score"])
      expect((await api.ask("POST", route, {}, query)).status).toBe(404);
  }
});

it("no file is served by its path", async () => {
  const { url } = await explorer();
  expect(await statusOf(url, "/app.js")).toBe(200);
  for (const path of ["/../package.json", "/%2e%2e/package.json", "/app.js/../../starter-id", "/views.css"])
    expect(await statusOf(url, path), path).toBe(404);
});

it.each([
  { origin: "https://other.example" },
  { origin: "null" },
  { host: "other.example" },
  { "sec-fetch-site": "cross-site" },
  { "sec-fetch-site": "same-site" },
])("a request with %j is refused", async (headers) => {
  expect(await statusOf((await explorer()).url, "/api/runs", headers)).toBe(403);
});

it("the command serves the app on loopback until it is interrupted", async () => {
  const program = startToolgauge(["explore", "--port", "0"]);
  const url = await program.printed(/http:\/\/127\.0\.0\.1:\d+/);
  const page = await fetch(`${url}/tools`);
  expect(page.headers.get("content-security-policy")).toMatch(/default-src 'none'.*frame-ancestors 'none'/);
  expect(await (await fetch(`${url}/api/tools?capability_id=1&domain=hockey`)).json()).not.toHaveLength(0);
  expect((await toolgauge(["explore", "--port", new URL(url).port])).stderr).toMatch(/in use.*--port/);
  expect((await program.stop("SIGINT")).code).toBe(0);
});

it("the command refuses a file as its runs folder", async () => {
  const file = put(join(scratch(), "runs"), "text");
  expect(await toolgauge(["explore", "--runs", file])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not a folder"),
  });
});
