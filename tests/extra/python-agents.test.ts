import { expect, test } from "vitest";
import { readJson } from "../support/files.js";
import { modelServer, run, weighs, zoo } from "../support/zoo.js";

test.each(["stdlib_agent", "mcp_agent"])(
  "%s completes starter tasks, and its calls are in the submission",
  async (name) => {
    const agentCommand = `python3 examples/python/${name}.py`;
    const { folder, summary } = await run({ agentCommand, domains: ["countries"], maxSamplesPerDomain: 20 });
    const records = readJson(folder, "countries.json");
    expect(records.map(({ error }) => error)).toEqual(Array(20).fill(""));
    expect(records.filter(({ output }) => output[0].sequence.tool_call.length > 0).length).toBeGreaterThan(5);
    expect(summary.n_correct).toBeGreaterThan(0);
  },
);

test("stdlib_agent asks its model through the gateway, and gets past faults", async () => {
  const server = await modelServer(weighs, { key: "sk-real-1234567" });
  const model = { provider: "openai", model: "house", baseUrl: `${server.url}/v1`, apiKey: "sk-real-1234567" };
  const agentCommand = "python3 examples/python/stdlib_agent.py";
  const { summary, usage, evaluation } = await run({
    data: zoo(),
    agentCommand,
    ...model,
    faultRate: 0.4,
    seed: 2,
  });
  expect([summary.n_correct, usage.model_calls, evaluation.faults.recovery_rate]).toEqual([5, 10, 1]);
  expect(server.violations).toEqual([]);
});
