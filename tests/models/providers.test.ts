import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { retryAfterMs } from "../../models/reading/waits.js";
import { toolgauge } from "../support/cli.js";
import { journalTasks, put, readJson, readText, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, modelServer, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const one = { tasks: WEIGHTS.slice(0, 1) };

describe.each(["openai", "anthropic", "ollama", "litellm"])("%s", (provider) => {
  test("completes a run through 429s and 500s, and counts its tokens", async () => {
    const failures = {
      1: { status: 429, headers: { "retry-after": "0" } },
      3: { status: 500 },
      4: { status: 503 },
      8: { status: 429 },
    };
    const server = await modelServer((request, count) => failures[count] ?? weighs(request), {
      key: "key-1234567",
    });
    const { summary, usage } = await run({ data: zoo(), provider, baseUrl: server.url, apiKey: "key-1234567" });
    expect(server.violations).toEqual([]);
    expect(server.requests).toHaveLength(14);
    expect(summary.n_correct).toBe(5);
    expect(usage).toMatchObject({ input_tokens: 1000, output_tokens: 100, model_calls: 10 });
  });

  test("runs parallel calls, and sends an unknown tool back as an error", async () => {
    const calls = [call("get_weight", { name: "Moss" }), call("get_mass"), call("get_animals")];
    const server = await modelServer(({ results }) => (results.length > 0 ? { text: "545" } : { calls }));
    const { summary, folder } = await run({ data: zoo(one), provider, baseUrl: server.url });
    expect(server.violations).toEqual([]);
    expect(server.requests[1].results).toEqual([
      expect.stringContaining("545"),
      expect.stringContaining("Unknown tool"),
      expect.stringContaining("Tulip"),
    ]);
    expect(readJson(folder, "zoo.json")[0].output[0].sequence.tool_call).toEqual(calls);
    expect(summary.n_correct).toBe(1);
  });
});

test("Retry-After is waited out, and read in each of its forms", async () => {
  const server = await modelServer((request, count) =>
    count === 1 ? { status: 429, headers: { "retry-after": "1" } } : weighs(request),
  );
  await run({ data: zoo(one), provider: "openai", baseUrl: server.url });
  expect(server.requests[1].at - server.requests[0].at).toBeGreaterThan(990);
  expect(retryAfterMs(new Headers({ "retry-after": "Thu, 01 Jan 1970 00:00:07 GMT" }), 2000)).toBe(5000);
  expect(retryAfterMs(new Headers({ "retry-after-ms": "40", "retry-after": "1" }))).toBe(40);
  expect(retryAfterMs(new Headers({ "retry-after": "soon" }))).toBeUndefined();
});

test("206 tools and an over-long name make a valid request, and the real name is recorded", async () => {
  const long = `get_how_heavy_${"very_".repeat(14)}animal`;
  const tools = Object.fromEntries(
    Array.from({ length: 199 }, (_, at) => [`get_constant_${at}`, ["one", `SELECT ${at} AS value`]]),
  );
  const data = zoo({
    ...one,
    tools: { ...tools, [long]: ["one", "SELECT MAX(weight) AS weight FROM animals"] },
  });
  const server = await modelServer((request) =>
    request.results[0]
      ? weighs(request)
      : { calls: [call(request.tools.find((name) => name.includes("very")))] },
  );
  const { summary, folder } = await run({ data, provider: "groq", baseUrl: server.url, topKTools: 0 });
  expect(server.violations).toEqual([]);
  expect(summary.n_correct).toBe(1);
  expect(journalTasks(folder)[0].calls[0].name).toBe(long);
  const [offer] = readJson(folder, "zoo_tools.json");
  expect([offer.all_tools.length, offer.shortlisted_tools.length]).toEqual([206, 128]);
});

test("broken arguments go back to the model, a call written as text is run, and a bare number is an answer", async () => {
  const replies = [
    { calls: [call("get_weight", '{"name": ')] },
    { text: '```json\n{"name": "get_weight", "parameters": {"name": "Moss"}}\n```' },
    { text: "545" },
  ];
  const server = await modelServer((_, count) => replies[count - 1]);
  const { summary } = await run({ data: zoo(one), provider: "openai", baseUrl: server.url });
  expect(server.requests[1].results[0]).toMatch(/not a valid JSON object/);
  expect(summary.n_correct).toBe(1);
});

test("a model that never answers fails at the iteration limit, with its calls kept", async () => {
  const server = await modelServer(() => ({ calls: [call("get_animals")] }));
  const { summary, folder } = await run({
    data: zoo(one),
    provider: "openai",
    baseUrl: server.url,
    maxIterations: 3,
  });
  expect(summary).toMatchObject({ n_failed: 1, n_unscored: 0 });
  expect(journalTasks(folder)[0]).toMatchObject({
    outcome: "iteration_limit",
    calls: { length: 3 },
    usage: { model_calls: 4 },
  });
});

test("settings come from .env, and a rejected key stops the run without being written anywhere", async () => {
  const server = await modelServer(weighs, { key: "sk-right-0123456789" });
  const attempt = (key) => {
    const cwd = scratch();
    put(join(cwd, ".env"), `\ufeffOPENAI_API_KEY="${key}"\r\nOPENAI_BASE_URL=${server.url}/v1\r\n`);
    return toolgauge(
      ["run", "--capability_id", "2", "--data", zoo(), "--provider", "openai", "--output", "out"],
      { cwd },
    );
  };
  expect((await attempt("sk-right-0123456789")).stdout).toContain("Score: 100.0%");
  const { code, stdout, stderr, cwd } = await attempt("sk-wrong-0123456789");
  const files = readdirSync(join(cwd, "out"), { recursive: true }).filter((name) => name.includes("."));
  expect([code, stderr]).toEqual([1, expect.stringContaining("Check OPENAI_API_KEY")]);
  expect(stdout + stderr + files.map((name) => readText(cwd, "out", name))).not.toContain("sk-wrong");
});

test("a missing key or a mistyped provider is named before anything runs", async () => {
  await expect(run({ provider: "anthropic" })).rejects.toThrow(/Set ANTHROPIC_API_KEY/);
  await expect(run({ provider: "opnai" })).rejects.toThrow(/Did you mean "openai"/);
});
