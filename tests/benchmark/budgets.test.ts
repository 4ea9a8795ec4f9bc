import { join } from "node:path";
import { expect, test } from "vitest";
import { verify } from "../../index.js";
import { journalTasks, put, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, modelServer, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const outcomes = (folder) => journalTasks(folder).map(({ outcome }) => outcome);
const looping = () => ({ calls: [call("get_weight", { name: "Moss" })] });
const model = (server) => ({ provider: "openai", model: "house", baseUrl: `${server.url}/v1` });
/** Each stand-in reply has 100 tokens in and 10 out, and so costs $1.10. */
const prices = () => put(join(scratch(), "prices.json"), { house: { input: 10_000, output: 10_000 } });
const MANY = Array.from({ length: 8 }, () => WEIGHTS).flat();

test.each([true, false])("of 100 calls at once, exactly 5 are executed (awaited: %s)", async (waits) => {
  const agent = {
    async run(_input, { tools }) {
      const calls = Array.from({ length: 100 }, () => tools.call("get_weight", { name: "Moss" }));
      if (waits) await Promise.allSettled(calls);
      return { content: "545" };
    },
  };
  const { folder, summary } = await run({ data: zoo(), agent, maxToolCalls: 5 });
  for (const { calls, outcome } of journalTasks(folder)) {
    expect(outcome).toBe("tool_call_limit");
    expect(calls.map(({ result }) => JSON.parse(result.text).weight)).toEqual([545, 545, 545, 545, 545]);
  }
  expect(summary).toMatchObject({ n_correct: 0, n_unscored: 0, n_samples: 5 });
});

test("a task stops at its steps, and at its tokens", async () => {
  const server = await modelServer(looping);
  const stepped = await run({ data: zoo(), ...model(server), maxSteps: 3 });
  expect(outcomes(stepped.folder)).toEqual(Array(5).fill("step_limit"));
  expect(server.requests).toHaveLength(15);
  const counted = await run({ data: zoo(), ...model(server), maxTokens: 400 });
  expect(outcomes(counted.folder)).toEqual(Array(5).fill("token_limit"));
  for (const { usage } of journalTasks(counted.folder))
    expect([220, 330]).toContain(usage.input_tokens + usage.output_tokens);
  expect(counted.tasks.t0.cause).toBe("budget");
  expect(server.violations).toEqual([]);
});

test("a run's cost holds at concurrency 16, and the rest can be resumed", async () => {
  const server = await modelServer(weighs, { delayMs: 20 });
  const options = {
    data: zoo({ tasks: MANY }),
    ...model(server),
    prices: prices(),
    concurrency: 16,
    output: scratch(),
  };
  const first = await run({ ...options, maxCost: 30 });
  expect(server.requests.length * 1.1).toBeLessThanOrEqual(30);
  expect(first.usage.cost_usd).toBeCloseTo(server.requests.length * 1.1);
  expect(first.usage.cost_usd).toBeGreaterThan(25);
  expect(first.stopped).toContain("--max-cost");
  expect(first.summary.n_correct + first.summary.n_unscored).toBe(40);
  expect((await run({ ...options, resume: true })).usage.cost_usd).toBeLessThanOrEqual(30);
  expect((await run({ ...options, resume: true, maxCost: 500 })).summary.n_correct).toBe(40);
  expect(await verify(options.output, options)).toMatchObject([{ problem: undefined }]);
});

test("a budget that could not be kept is refused before any request", async () => {
  const server = await modelServer(weighs);
  await expect(run({ data: zoo(), ...model(server), maxCost: 1 })).rejects.toThrow(/house has no price/);
  await expect(run({ data: zoo(), ...model(server), allowModels: ["other"] })).rejects.toThrow(/--allow-model/);
  expect(server.requests).toEqual([]);
});

test("requests keep to the rate", async () => {
  const server = await modelServer(weighs);
  const started = performance.now();
  await run({ data: zoo(), ...model(server), requestsPerMinute: 600, concurrency: 5, evaluate: false });
  expect(server.requests[9].at - started).toBeGreaterThan(890);
});
