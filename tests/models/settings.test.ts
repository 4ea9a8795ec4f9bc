import { expect, test } from "vitest";
import { toRecorded } from "../../models/settings.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { modelServer, run, weighs } from "../support/zoo.js";
import { runAgainst, shortZoo, VERDICT } from "./support.js";

runQueriesInProcess();

test.each([
  [
    { reasoningEffort: "low", modelSeed: 7, maxOutputTokens: 900 },
    { reasoning_effort: "low", seed: 7, max_tokens: 900 },
  ],
  [{ provider: "azure", apiKey: "azure-key-1", maxOutputTokens: 900 }, { max_completion_tokens: 900 }],
  [{ api: "responses", maxOutputTokens: 900 }, { max_output_tokens: 900 }],
  [
    { provider: "anthropic", thinkingBudget: 2000 },
    { thinking: { type: "enabled", budget_tokens: 2000 }, max_tokens: 34_000 },
  ],
  [
    { provider: "anthropic", reasoningEffort: "high" },
    { thinking: { type: "adaptive" }, output_config: { effort: "high" } },
  ],
  [{ provider: "openrouter", thinkingBudget: 2000 }, { reasoning: { max_tokens: 2000 } }],
  [
    {
      provider: "ollama",
      reasoningEffort: "none",
      contextWindow: 8192,
      modelSeed: 7,
      extraBody: { options: { top_k: 20 } },
    },
    { think: false, options: { num_ctx: 8192, seed: 7, top_k: 20 } },
  ],
])("%j reaches the server, from the built-in agent and from one's own", async (settings, fields) => {
  for (const agent of [undefined, sdkAgent("chat")]) {
    const { server, summary } = await runAgainst(weighs, {
      ...settings,
      agent,
      rules: { extraFields: ["reasoning"] },
    });
    expect([summary.n_correct, server.violations]).toEqual([2, []]);
    for (const { body } of server.requests) expect(body).toMatchObject(fields);
  }
});

test("the flags are recorded without their secrets, and hold when the run is resumed", async () => {
  let isDown = true;
  const server = await modelServer(
    (request, count) => (isDown && count > 2 ? { status: 401 } : weighs(request)),
    { extraFields: ["top_k"] },
  );
  const output = scratch();
  const headers = ["--extra-header", "X-Team: blue", "--extra-header", "Helicone-Auth: Bearer abc-987654321"];
  const settings = ["--reasoning-effort=low", "--model-seed=7", "--extra-body", '{"top_k": 20}', "--no-repair"];
  const flags = ["run", "--data", shortZoo(), "--base-url", server.url, "--concurrency=1"];
  const first = await toolgauge([...flags, "--capability=2", "--output", output, ...settings, ...headers]);
  expect(first.stdout).toContain("Model settings: reasoning effort low, seed 7");
  expect(readJson(output, "report/summary.json").settings.model_settings).toEqual({
    reasoning_effort: "low",
    seed: 7,
    extra_body: { top_k: 20 },
    extra_headers: { "X-Team": "blue", "Helicone-Auth": "[redacted]" },
    repair_calls: false,
  });
  expect(
    first.stdout + first.stderr + readText(output, "journal.jsonl") + readText(output, "run.log"),
  ).not.toContain("987654321");
  isDown = false;
  const resume = (...more) => toolgauge([...flags, "--resume", output, ...more]);
  expect(await resume()).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("Give --extra-header again"),
  });
  expect(await resume(...headers, "--reasoning-effort=high")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("different settings"),
  });
  expect((await resume(...headers)).stdout).toContain("100.0% (2 of 2)");
  expect(server.requests.at(-1)).toMatchObject({
    body: { seed: 7, top_k: 20 },
    headers: { "helicone-auth": "Bearer abc-987654321" },
  });
});

test.each([
  ["X-Portkey-Config", '{"provider": "openai", "api_key": "abc"}', true],
  ["X-Forwarded", "eyJhbGciOi.payload.sig", true],
  ["anthropic-beta", "context-1m-2025-08-07", false],
  ["X-Author", "The zoo's team", false],
])("the header %s: %s is a secret: %s", (name, value, isSecret) => {
  expect(toRecorded({ extraHeaders: { [name]: value } }).extra_headers[name]).toBe(
    isSecret ? "[redacted]" : value,
  );
});

test("the judge has the same settings", async () => {
  const server = await modelServer(() => VERDICT);
  const labels = put(`${scratch()}/labels.jsonl`, {
    question: "Who?",
    references: ["Bo"],
    answer: "Bo",
    label: true,
  });
  const flags = [
    "--judge-api=responses",
    "--judge-reasoning-effort=high",
    "--judge-temperature=default",
    "--judge-max-output-tokens=500",
    "--judge-extra-header=X-Team: red",
  ];
  expect(
    (await toolgauge(["calibrate", labels, "--model-only", "--judge-base-url", server.url, ...flags])).code,
  ).toBe(0);
  expect(server.requests).toMatchObject([
    { body: { reasoning: { effort: "high" }, max_output_tokens: 500 }, headers: { "x-team": "red" } },
  ]);
  expect(server.requests[0].body).not.toHaveProperty("temperature");
});

test.each([
  [{ provider: "anthropic", modelSeed: 1 }, /takes no seed/],
  [{ provider: "anthropic", api: "responses" }, /no "responses" API/],
  [{ provider: "anthropic", thinkingBudget: 100 }, /at least 1024/],
  [{ provider: "anthropic", thinkingBudget: 2000, maxOutputTokens: 2000 }, /no output tokens/],
  [{ provider: "openai", thinkingBudget: 2000 }, /reasoning effort/],
  [{ provider: "openai", contextWindow: 2000 }, /Only Ollama/],
  [{ provider: "openai", maxOutputTokens: 0.5 }, /whole number/],
  [{ provider: "openai", extraBody: { model: "other" } }, /cannot set "model"/],
  [{ provider: "openai", extraHeaders: { "X-A": "b\r\nX-C: d" } }, /HTTP forbids/],
  [{ reasoningEffort: "low" }, /uses no model/],
])("%j is refused before anything runs", async (options, message) => {
  await expect(run({ data: shortZoo(), ...options })).rejects.toThrow(message);
});
