import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { ROUTES, SCOPES } from "../../hosting/contract.js";
import { toolgauge, until } from "../support/cli.js";
import { put, scratch } from "../support/files.js";
import { AGENT, enter, hosted, newKey } from "./support.js";

const BODIES = { createInstance: AGENT, submit: { answer: "545" } };

describe("every route", () => {
  let [api, expired, stranger] = [];
  const lacking = {};
  const only = {};

  beforeAll(async () => {
    const brief = await hosted({ flags: ["--instance-ttl", "0.2"], outlivesTest: true });
    const instance = await brief.begin();
    await until(async () => (await brief.get(`/instances/${instance.instance_id}`)).status === "expired");
    await brief.stop();
    api = await hosted({ ...brief, outlivesTest: true });
    expired = instance;
    stranger = (await newKey(api.cwd, "--owner", "bo")).key;
    for (const scope of SCOPES) {
      const others = SCOPES.filter((other) => other !== scope);
      [lacking[scope], only[scope]] = await Promise.all(
        [others, [scope]].map(
          async (scopes) => (await newKey(api.cwd, "--owner=ada", "--scope", ...scopes)).key,
        ),
      );
    }
  });
  afterAll(() => api.stop());

  describe.each(Object.entries(ROUTES))("%s", (name, { method, path, scope, reply }) => {
    const isOfInstance = path.startsWith("/instances/");
    const pathTo = (instance) => path.replace("{id}", isOfInstance ? instance.instance_id : "2-zoo-t0");

    test("refuses no key, an unknown key and a wrong scope, and needs just its own", async () => {
      const instance = await api.begin();
      const statusWith = async (key) => (await api.ask(method, pathTo(instance), BODIES[name], key)).status;
      expect([await statusWith(""), await statusWith("tgk_guess"), await statusWith(lacking[scope])]).toEqual([
        401, 401, 403,
      ]);
      expect(await api.get(`/instances/${instance.instance_id}`)).toMatchObject({ status: "running" });
      const answered = await api.ask(method, pathTo(instance), BODIES[name], only[scope]);
      expect(answered.status).toBe(200);
      expect(reply.parse(answered.body)).toEqual(answered.body);
    });

    test("shows another owner nothing of an instance", async () => {
      const instance = await api.begin();
      const { status, body } = await api.ask(method, pathTo(instance), BODIES[name], stranger);
      expect(status).toBe(isOfInstance ? 404 : 200);
      expect(JSON.stringify(body)).not.toContain(instance.instance_id);
      expect(await api.get(`/instances/${instance.instance_id}`)).toMatchObject({ status: "running" });
    });

    test("leaves an expired instance expired", async () => {
      expect((await api.ask(method, pathTo(expired), BODIES[name])).status).toBe(name === "submit" ? 409 : 200);
      expect(await api.get(`/instances/${expired.instance_id}`)).toMatchObject({
        status: "expired",
        stopped_at: expired.expires_at,
        latest_submission: null,
      });
      expect((await fetch(expired.entry.url, { method: "POST" })).status).toBe(404);
    });

    if (method === "POST") {
      test("refuses a malformed body, and changes nothing", async () => {
        const instance = await api.begin();
        const misshapen = BODIES[name]
          ? ["", "[]", "null", { answer: 5, agent: { name: "" } }, { agent: "a" }]
          : [];
        for (const body of ["{broken", "[".repeat(5000) + "]".repeat(5000), ...misshapen])
          expect(await api.ask(method, pathTo(instance), body)).toMatchObject({
            status: 400,
            body: { detail: expect.stringMatching(/body/) },
          });
        expect((await api.ask(method, pathTo(instance), { answer: "x".repeat(1_000_001) })).status).toBe(413);
        expect((await api.get("/instances"))[0]).toMatchObject({
          instance_id: instance.instance_id,
          status: "running",
        });
      });
    }

    if (path.includes("{id}")) {
      test("answers 404 for an unknown id", async () => {
        expect((await api.ask(method, path.replace("{id}", "..%2F'--"), BODIES[name])).status).toBe(404);
      });
    }
  });

  test.each([
    "/challenges?limit=0",
    "/challenges?limit=many",
    "/challenges?limit=201",
    "/challenges?cursor=nowhere",
    "/challenges?category=9",
    "/challenges?tag=a&tag=b",
    "/challenge-tags?category=9",
  ])("%s is a bad request", async (path) => {
    expect((await api.ask("GET", path)).status).toBe(400);
  });
});

test("keys are stored hashed, work at once and stop working when revoked", async () => {
  const api = await hosted({ key: "none-yet" });
  expect((await api.ask("GET", "/instances")).status).toBe(401);
  expect(readdirSync(api.cwd)).toEqual([]);
  const { id, key } = await newKey(api.cwd);
  expect((await api.ask("GET", "/instances", undefined, key)).status).toBe(200);
  const keys = (...args) => toolgauge(["keys", ...args], { cwd: api.cwd });
  expect((await keys("revoke", id)).code).toBe(0);
  expect((await api.ask("GET", "/instances", undefined, key)).status).toBe(401);
  const { stdout } = await keys("list");
  expect(stdout).toMatch(new RegExp(`${id} .* revoked`));
  const state = join(api.cwd, ".toolgauge");
  expect(stdout + readdirSync(state).map((name) => readFileSync(join(state, name), "latin1"))).not.toContain(
    key,
  );
  expect(await keys("revoke", "key_0")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("keys list"),
  });
  expect(await keys("create", "--scope", "instance:reed")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("instance:read"),
  });
});

test("the limits on instances, calls and requests hold under a burst", async () => {
  const api = await hosted({ flags: ["--max-instances=3", "--max-tool-calls=2", "--rate-limit=20"] });
  const made = await Promise.all(
    Array.from({ length: 8 }, () => api.ask("POST", "/challenges/2-zoo-t0/instances", AGENT)),
  );
  expect(made.map(({ status }) => status).sort()).toEqual([200, 200, 200, 429, 429, 429, 429, 429]);
  const instance = made.find(({ status }) => status === 200).body;
  const { call } = await enter(instance);
  const calls = await Promise.allSettled(Array.from({ length: 6 }, () => call("get_weight", { name: "Moss" })));
  expect(calls.filter(({ status }) => status === "fulfilled")).toHaveLength(2);
  expect((await api.submit(instance, "545")).status).toBe(409);
  const burst = await Promise.all(Array.from({ length: 15 }, () => api.ask("GET", "/instances")));
  expect(burst.filter(({ status }) => status === 200)).toHaveLength(11);
  expect(Number(burst.find(({ status }) => status === 429).headers.get("retry-after"))).toBeGreaterThan(0);
  expect((await api.ask("GET", "/instances", undefined, (await newKey(api.cwd)).key)).status).toBe(200);
});

test("behind a proxy, a key opens the API and nothing else", async () => {
  const flags = ["--public-url", "https://bench.example/"];
  expect((await toolgauge(["serve", "--port=0", ...flags])).stderr).toContain("TOOLGAUGE_TOKEN");
  const api = await hosted({ flags, env: { TOOLGAUGE_TOKEN: "the-hosts-own-token-1" } });
  const { entry } = await api.begin();
  expect(entry.url).toMatch(/^https:\/\/bench\.example\/entry\/[0-9a-f]{64}$/);
  const { call } = await enter({ entry: { url: api.url + new URL(entry.url).pathname } });
  expect(await call("get_weight", { name: "Moss" })).toContain("545");
  for (const path of ["/v1/zoo/get_weight?name=Moss", "/mcp/2/zoo"])
    expect((await fetch(api.url + path, { headers: { authorization: `Bearer ${api.key}` } })).status).toBe(401);
});

test("a state that is in use or damaged is named", async () => {
  const { cwd } = await hosted();
  expect(await toolgauge(["serve", "--port=0"], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Another server"),
  });
  const state = scratch();
  put(join(state, "api.sqlite"), "These are notes, and no database at all.");
  expect(await toolgauge(["keys", "list", "--state", state])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("not a database"),
  });
});
