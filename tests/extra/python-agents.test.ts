import { join } from "node:path";
import { expect, test } from "vitest";
import { journalTasks, put, readJson, scratch } from "../support/files.js";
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
    const standing = await run({
      agentCommand,
      agentStaysUp: true,
      domains: ["countries"],
      maxSamplesPerDomain: 20,
    });
    const hashes = (run) =>
      journalTasks(run)
        .map(({ sha256 }) => sha256)
        .sort();
    expect(hashes(standing.folder)).toEqual(hashes(folder));
  },
);

test.each([
  ["import json\n\njson.loads('{')", /JSONDecodeError: Expecting property name.*\(.*agent\.py:3\)\. Mend/],
  ["import no_such_framework", /ModuleNotFoundError: No module named 'no_such_framework' \(.*agent\.py:1\)/],
  [
    "import asyncio\nasync def part():\n    {}['query']\nasync def main():\n    async with asyncio.TaskGroup() as group:\n        group.create_task(part())\nasyncio.run(main())",
    /KeyError: 'query' \(.*agent\.py:3\)/,
  ],
])("a Python agent that does %j stops the run with its real error", async (source, error) => {
  const agentCommand = `python3 "${put(join(scratch(), "agent.py"), source)}"`;
  expect((await run({ data: zoo(), agentCommand })).stopped).toMatch(error);
});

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
