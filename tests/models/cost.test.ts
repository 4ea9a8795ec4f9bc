import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PriceList } from "../../models/prices.js";
import { defaultModelOf, PROVIDER_NAMES } from "../../models/providers.js";
import { toUsage } from "../../models/reading/usage.js";
import { holds } from "../support/property.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { weighs } from "../support/zoo.js";
import { housePrices, judgeAgainst, ROADS, runAgainst, VERDICT } from "./support.js";

runQueriesInProcess();

const withUsage = (usage) => (request) => ({ ...weighs(request), usage });
const HIDDEN_THINKING = { prompt_tokens: 1000, completion_tokens: 20, total_tokens: 6020 };

describe.each(Object.entries(ROADS))("through %s", (_, road) => {
  test("thinking that is billed outside the output is counted, and marked", async () => {
    const { usage } = await runAgainst(withUsage(HIDDEN_THINKING), { ...road, prices: housePrices() });
    expect(usage).toMatchObject({
      input_tokens: 4000,
      output_tokens: 20_080,
      reasoning_tokens: 20_000,
      summed_calls: 4,
    });
    expect(usage.cost_usd).toBeCloseTo(0.16864, 9);
  });

  test.each([null, { prompt_tokens: 0, completion_tokens: 0, total_tokens: 0 }])(
    "usage of %j is estimated, and marked",
    async (given) => {
      const { usage } = await runAgainst(withUsage(given), road);
      expect([usage.estimated_calls, usage.input_tokens > 1000, usage.output_tokens > 10]).toEqual([
        4,
        true,
        true,
      ]);
    },
  );
});

test("the judge counts hidden thinking too", async () => {
  const { ask, judge } = await judgeAgainst(() => ({ ...VERDICT, usage: HIDDEN_THINKING }), {
    prices: housePrices(),
  });
  await ask();
  expect(judge.usage).toMatchObject({ output_tokens: 5020, cost_usd: 0.04216 });
});

test("cached and reasoning tokens have their list prices, and leave the content hash alone", async () => {
  const usage = {
    prompt_tokens: 1000,
    completion_tokens: 100,
    completion_tokens_details: { reasoning_tokens: 60 },
  };
  const cached = await runAgainst(withUsage({ ...usage, prompt_tokens_details: { cached_tokens: 800 } }), {
    model: "gpt-4.1",
  });
  expect(cached.usage.cost_usd).toBeCloseTo((4 * (200 * 2 + 800 * 0.5 + 100 * 8)) / 1e6, 9);
  expect((await runAgainst(withUsage(usage), { model: "gpt-4.1" })).content_sha256).toBe(cached.content_sha256);
});

test.each([
  [{ cost: 0.5, cost_details: { upstream_inference_cost: 0.5 } }, 2],
  [{ cost: 0, is_byok: true, cost_details: { upstream_inference_cost: 0.25 } }, 1],
])("what a router says that it charged stands: %j", async (charged, dollars) => {
  const { usage } = await runAgainst(withUsage({ prompt_tokens: 9, completion_tokens: 9, ...charged }), {
    provider: "openrouter",
  });
  expect(usage.cost_usd).toBe(dollars);
});

test.each([undefined, sdkAgent("chat")])(
  "Anthropic's cache is used, and priced as it bills (%#)",
  async (agent) => {
    const prices = housePrices({ input: 4, output: 0, cached_input: 0.4, cache_write: 5 });
    const options = {
      provider: "anthropic",
      data: "starter",
      domains: ["hockey"],
      maxSamplesPerDomain: 4,
      topKTools: 0,
      rules: { billing: true },
    };
    const script = ({ results }) =>
      results[0] ? { text: "No idea." } : { calls: [{ name: "get_champion", arguments: { season: 2020 } }] };
    const { usage, server } = await runAgainst(script, { ...options, agent, prices });
    const { uncached, written, read } = server.billed;
    expect(usage).toMatchObject({
      input_tokens: uncached + written + read,
      cached_tokens: read,
      cache_write_tokens: written,
    });
    expect(usage.cost_usd).toBeCloseTo((uncached * 4 + written * 5 + read * 0.4) / 1e6, 9);
    expect(read).toBeGreaterThan(6 * (written + uncached));
  },
);

test("a reply's tier, and the model behind an Azure deployment, decide its price", async () => {
  const costWith = async (fields, options) =>
    (
      await runAgainst(
        (request) => ({ ...weighs(request), patch: (body) => Object.assign(body, fields) }),
        options,
      )
    ).usage.cost_usd;
  const usual = await costWith({}, { model: "gpt-4.1" });
  expect(await costWith({ service_tier: "priority" }, { model: "gpt-4.1" })).toBeGreaterThan(usual * 1.5);
  const deployment = { provider: "azure", apiKey: "azure-key-1", model: "gpt-4o-mini" };
  expect(await costWith({ model: "gpt-4.1-2025-04-14" }, deployment)).toBeCloseTo(usual, 9);
});

test("a cost that leaves a model out says so, and one that leaves a request behind estimates it", async () => {
  const agent = {
    async run(_input, { meter }) {
      const usage = { input_tokens: 1000, output_tokens: 0, model_calls: 1 };
      void meter.request({ model: "house", content: "a".repeat(3000) }, () => new Promise(() => {}));
      for (const model of ["house", "hut"])
        await meter.request({ model, content: "b" }, async () => ({ reply: "", usage }));
      return { content: "545" };
    },
  };
  const { notes, entries } = await runAgainst(weighs, { agent, prices: housePrices() });
  expect(notes).toEqual([expect.stringContaining("leaves out hut")]);
  expect(entries[0].usage).toMatchObject({ discarded_tokens: 1000, cost_usd: 0.004 });
});

test("Claude behind a router has its tools marked for the cache, unless the router refuses the mark", async () => {
  const { server, summary } = await runAgainst(weighs, {
    provider: "openrouter",
    model: "anthropic/claude-sonnet-4.5",
  });
  expect([summary.n_correct, server.violations]).toEqual([2, [expect.stringContaining("cache_control")]]);
});

test("any counts, however inconsistent, make a usage that can be priced", async () => {
  const price = await new PriceList({}, { provider: "anthropic" }).of("claude-sonnet-4-5");
  const fields = ["input", "output", "total", "cached", "cacheWrite", "cacheWriteHour", "reasoning"];
  holds(
    fc.record(Object.fromEntries(fields.map((name) => [name, fc.nat(3000)])), { requiredKeys: [] }),
    (counts) => {
      const usage = toUsage(counts, () => 300, 30);
      expect(price(usage)).toBeGreaterThan(0);
      expect(usage.output_tokens).toBeGreaterThanOrEqual(Math.max(counts.output ?? 0, counts.reasoning ?? 0));
    },
  );
});

test.each(PROVIDER_NAMES)("the default model of %s has a price, or is free", async (provider) => {
  const price = await new PriceList({}, { provider }).of(defaultModelOf(provider));
  expect(price({ input_tokens: 1000, output_tokens: 1000 }) > 0).toBe(!["ollama", "rits"].includes(provider));
});

test("an open model on a server of one's own gets no other provider's price", async () => {
  const own = new PriceList({}, { provider: "openai", baseUrl: "http://127.0.0.1:8000/v1" });
  expect(
    await Promise.all(["deepseek-r1", "openai/gpt-oss-120b", "mistral-7b"].map((name) => own.of(name))),
  ).toEqual(Array(3).fill(undefined));
  for (const name of [
    "gpt-4.1-mini",
    "gpt-4.1-nano",
    "gpt-4o-2024-08-06",
    "gpt-4o-mini",
    "text-embedding-3-large",
    "claude-haiku-4-5",
    "claude-sonnet-4-5-20250929",
  ])
    expect(await own.of(name), name).toBeDefined();
});
