// What a program written against version 0.1.0 relies on. The release itself gave each file of SURFACE.
// More may be added to a list or a reply; nothing may go.

import { cpSync, mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import * as library from "../../index.js";
import { AGENT, enter, hosted } from "../hosting/support.js";
import { start, startToolgauge, toolgauge } from "../support/cli.js";
import { put, readJson, scratch } from "../support/files.js";

const SURFACE = "tests/fixtures/formats/v1-surface";

function stored() {
  const root = scratch();
  cpSync("tests/fixtures/formats/v1", root, { recursive: true });
  return { root, data: join(root, "zoo") };
}

test("the released exports and executables are there", () => {
  const exports = Object.fromEntries(Object.entries(library).map(([name, value]) => [name, typeof value]));
  const manifest = readJson("package.json");
  expect({ exports, bin: manifest.bin, entries: manifest.exports }).toMatchObject(
    readJson(SURFACE, "exports.json"),
  );
});

test("a program on the released types compiles strictly", async () => {
  const cwd = scratch();
  cpSync(SURFACE, cwd, { recursive: true });
  put(join(cwd, "package.json"), { type: "module" });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(resolve("."), join(cwd, "node_modules/toolgauge"));
  // The declarations themselves are checked by the test of an installed copy.
  const flags = ["--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022"];
  const checking = start(resolve("node_modules/.bin/tsc"), [...flags, "program.ts", "members.ts"], { cwd });
  expect(await checking.ended).toMatchObject({ code: 0, stdout: "" });
});

/** Each flag of a help text with the kind of value that it takes, and its choices and variable as keys. */
function flagsOf(help) {
  const flags = {};
  for (const entry of help.split(/\n {2}(?=-)/).slice(1)) {
    const text = entry.split("\n\n")[0].replace(/\s+/g, " ");
    const [, names, value = ""] = /^((?:-\w, )?--[\w-]+)(?: ([<[]\S+))?/.exec(text);
    flags[names] = value.replace(/[\w|=-]+/, "value");
    const choices = /choices: ((?:"[^"]+",? ?)+)/.exec(text)?.[1].match(/[\w-]+/g) ?? [];
    for (const choice of choices) flags[`${names} ${choice}`] = "choice";
    const variable = /env: (\w+)/.exec(text)?.[1];
    if (variable) flags[`${names} ${variable}`] = "variable";
  }
  return flags;
}

test.each(Object.entries(readJson(SURFACE, "flags.json")))("%s has its released flags", async (name, flags) => {
  const { stdout } = await toolgauge([...name.split(" "), "--help"]);
  expect(flagsOf(stdout)).toMatchObject(flags);
});

/** The path and type of each member of a JSON value, down to a depth that leaves out a tool's own data. */
function shapeOf(value, path = "$", depth = 4) {
  if (value === null) return [];
  if (Array.isArray(value))
    return [`${path} array`, ...value.flatMap((item) => shapeOf(item, `${path}[]`, depth))];
  if (typeof value !== "object" || depth === 0) return [`${path} ${typeof value}`];
  return Object.entries(value).flatMap(([key, member]) => shapeOf(member, `${path}.${key}`, depth - 1));
}

/** A client that notes the status, media type and shape of each reply, under its method and route. */
function recorder(url, headers = {}) {
  const seen = {};
  async function ask(route, { id = "", query = {}, body } = {}) {
    const [method, path] = route.split(" ");
    const response = await fetch(`${url}${path.replace(":id", id)}?${new URLSearchParams(query)}`, {
      method,
      headers: { ...headers, ...(body && { "content-type": "application/json" }) },
      body: body && JSON.stringify(body),
    });
    const type = response.headers.get("content-type").split(";")[0];
    const reply = type === "application/json" ? await response.json() : await response.text();
    seen[route] = [...new Set([`${response.status} ${type}`, ...shapeOf(reply)])];
    return reply;
  }
  return { ask, seen };
}

function expectReleasedReplies(seen, file) {
  const missing = Object.entries(readJson(SURFACE, file)).flatMap(([route, facts]) =>
    facts.filter((fact) => !seen[route]?.includes(fact)).map((fact) => `${route}: ${fact}`),
  );
  expect(missing).toEqual([]);
}

test("serve answers on its released routes", async () => {
  const api = await hosted({ data: stored().data });
  const { ask, seen } = recorder(api.url, { authorization: `Bearer ${api.key}` });
  await ask("GET /health");
  await ask("GET /openapi.json");
  expect(await ask("GET /v1/zoo/weight", { query: { name: "Moss" } })).toEqual({ weight: 545 });
  const weigh = async (instance) => (await enter(instance)).call("get_weight", { name: "Moss" });
  for (const path of ["/mcp", "/mcp/2/zoo", "/mcp/3/zoo", "/mcp/4/zoo"])
    expect(await weigh({ entry: { url: api.url + path } })).toContain("545");
  const tables = await enter({ entry: { url: `${api.url}/mcp/1/zoo` } });
  expect(await tables.call("get_data", {})).toContain('"num_records": 7');

  const root = "/api/agent/v1";
  for (const path of ["openapi.json", "contract.md", "challenge-categories", "challenge-tags", "challenges"])
    await ask(`GET ${root}/${path}`);
  const first = await ask(`POST ${root}/challenges/:id/instances`, { id: "2-zoo-t0", body: AGENT });
  expect(await weigh(first)).toContain("545");
  await ask(`POST ${root}/instances/:id/submissions`, { id: first.instance_id, body: { answer: "545" } });
  await ask(`GET ${root}/instances/:id`, { id: first.instance_id });
  await ask(`GET ${root}/challenges/:id`, { id: "2-zoo-t0" });
  await ask(`POST ${root}/instances/:id/stop`, { id: (await api.begin("2-zoo-t1")).instance_id });
  await ask(`GET ${root}/instances`);
  expectReleasedReplies(seen, "serve.json");
});

test("explore answers on its released routes, about released runs and reviews", async () => {
  const { root, data } = stored();
  cpSync("tests/fixtures/formats/v1-runs/repeats", join(root, "repeats"), { recursive: true });
  const server = startToolgauge(["explore", "--data", data, "--runs", root, "--port", "0"]);
  const { ask, seen } = recorder(await server.printed(/http:\/\/127[\d.:]+/));
  const pages = ["", "run", "run/task", "run/reviews", "compare", "compare/task", "leaderboard", "tasks"];
  for (const path of [...pages, "task", "tools", "app.js", "app.css"]) await ask(`GET /${path}`);
  for (const path of ["about", "capabilities", "domains", "runs", "leaderboard", "leaderboard.html"])
    await ask(`GET /api/${path}`);

  const call = { name: "get_weight", arguments: { name: "Moss" } };
  const domain = { capability_id: 2, domain: "zoo" };
  await ask("GET /api/tools", { query: domain });
  await ask("POST /api/invoke", { body: { ...domain, tool: call.name, args: call.arguments } });

  const task = { capability: 2, domain: "zoo", uuid: "t0" };
  for (const path of ["tasks", "task", "gold"]) await ask(`GET /api/${path}`, { query: task });
  const scored = await ask("POST /api/score", { body: { ...task, answer: "545", calls: [call] } });
  expect(scored.status).toBe("passed");
  const { id: session } = await ask("POST /api/session", { body: task });
  await ask("POST /api/session/call", { body: { session, tool: call.name, args: '{"name": "Moss"}' } });
  for (const path of ["result", "result.txt"])
    await ask(`GET /api/session/${path}`, { query: { session, step: 0 } });

  const query = { run: "run", ...task };
  for (const path of ["run", "run/tasks", "run/task", "run/messages", "reviews", "reviews/labels.jsonl"])
    await ask(`GET /api/${path}`, { query });
  expect((await ask("GET /api/review", { query })).review.notes).toBe("A fixture.");
  await ask("PUT /api/review", { query, body: { ratings: { naturalness: 3 }, notes: "Changed." } });
  await ask("GET /api/compare", { query: { a: "run", b: "repeats" } });
  expectReleasedReplies(seen, "explore.json");
});
