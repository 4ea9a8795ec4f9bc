// A budget that is not reached changes nothing, and a reply that is cut is no answer.
import { describe, expect, test } from "vitest";
import { verify } from "../../index.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { call, run, weighs, zoo } from "../support/zoo.js";
import { housePrices, judgeAgainst, runAgainst, shortZoo, UNLIMITED_ROADS, VERDICT } from "./support.js";

runQueriesInProcess();

const smallWindow = (answer) => (request) =>
  9000 + (request.maxOutputTokens ?? 0) > 16_384
    ? {
        status: 400,
        message: `This model's maximum context length is 16384 tokens. However, you requested ${9000 + request.maxOutputTokens} tokens (9000 in the messages, ${request.maxOutputTokens} in the completion).`,
      }
    : { ...answer(request), tokens: { input: 9000 } };

const thinksLong =
  (answer, ownLimit = Infinity) =>
  (request) => {
    const limit = request.maxOutputTokens ?? ownLimit;
    return limit < 9010
      ? { text: "", cut: true, tokens: { output: limit } }
      : { ...answer(request), tokens: { output: 9010 } };
  };

describe.each(UNLIMITED_ROADS)("through %s", (_, road) => {
  test("a roomy budget leaves every request as it is", async () => {
    const bodies = ({ server }) => server.requests.map(({ body }) => body);
    const budgets = { maxTokens: 1_000_000, maxCost: 1000, prices: housePrices() };
    expect(bodies(await runAgainst(weighs, { ...road, ...budgets }))).toEqual(
      bodies(await runAgainst(weighs, road)),
    );
  });

  test.each([
    { maxTokens: 1_000_000 },
    { maxTokens: 30_000 },
    { maxTokens: 18_020 },
    { maxCost: 0.5 },
    { maxOutputTokens: 8192 },
  ])("a window that counts the unused limit passes with %j", async (budget) => {
    const { summary, server } = await runAgainst(smallWindow(weighs), {
      ...road,
      ...budget,
      prices: housePrices(),
    });
    expect(summary.n_correct).toBe(2);
    expect(server.requests.length).toBeLessThanOrEqual(6);
  });

  test.each([{ maxCost: 1000 }, { maxCost: 0.45, concurrency: 2 }, { maxTokens: 18_220 }])(
    "a model that thinks long passes with %j",
    async (budget) => {
      const { summary } = await runAgainst(thinksLong(weighs), { ...road, ...budget, prices: housePrices() });
      expect(summary.n_correct).toBe(2);
    },
  );

  test("a reply that the user's limit cuts fails with that cause, and replays", async () => {
    const { summary, entries, folder, content_sha256 } = await runAgainst(thinksLong(weighs), {
      ...road,
      maxOutputTokens: 500,
    });
    expect(summary.failed_by_cause).toEqual({ reply_cut: 2 });
    expect(entries[0].exchanges).toMatchObject([
      { finish_reason: "length", ending: "cut", cut_by: "settings" },
    ]);
    const again = await run({ ...road, data: shortZoo(), replay: folder, model: "house" });
    expect(again.content_sha256).toBe(content_sha256);
  });

  test("a budget that cuts a reply is spent, and holds", async () => {
    const tokens = await runAgainst(thinksLong(weighs), { ...road, maxTokens: 5000 });
    expect(tokens.outcomes).toEqual(["token_limit", "token_limit"]);
    const dollars = await runAgainst(thinksLong(weighs), { ...road, maxCost: 0.1, prices: housePrices() });
    expect([dollars.outcomes, dollars.stopped]).toEqual([
      ["harness_fault"],
      expect.stringContaining("--max-cost"),
    ]);
    expect(dollars.usage.cost_usd).toBeLessThanOrEqual(0.1);
    expect(await verify(dollars.folder)).toMatchObject([{ problem: undefined }]);
  });

  test("a server's own low limit is lifted once, and what it wasted is billed", async () => {
    const { summary, server, usage, notes } = await runAgainst(thinksLong(weighs, 1024), {
      ...road,
      prices: housePrices(),
    });
    expect([summary.n_correct, server.requests.length, usage.discarded_tokens]).toEqual([2, 5, 1124]);
    expect(usage.cost_usd).toBeCloseTo((500 * 2 + (4 * 9010 + 1024) * 8) / 1e6, 9);
    expect(notes).toEqual([expect.stringContaining("allowed 32000 output tokens")]);
  });

  test("a reply that the server cuts again is a harness fault, and one that rambles a failure", async () => {
    const cutAt = (output) => (request) => ({
      ...weighs(request),
      cut: request.results.length > 0,
      tokens: { output },
    });
    for (const maxOutputTokens of [undefined, 8000]) {
      const { summary, stopped } = await runAgainst(cutAt(256), { ...road, maxOutputTokens });
      expect([summary.n_unscored, stopped]).toEqual([2, expect.stringContaining("limit of its own")]);
    }
    expect((await runAgainst(cutAt(40_000), road)).summary.failed_by_cause).toEqual({ reply_cut: 2 });
  });

  test.each([
    { status: 400, message: "Range of max_tokens should be [1, 16384]" },
    {
      status: 422,
      message: "`inputs` tokens + `max_new_tokens` must be <= 26384. Given: 10000 `inputs` tokens",
    },
    { status: 400, code: "context_length_exceeded", message: "Too long." },
  ])("a low limit is lifted as far as the server lets it be: $message", async (refusal) => {
    const script = (request) =>
      request.maxOutputTokens > 16_384 ? refusal : thinksLong(weighs, 1024)(request);
    for (const maxTokens of [undefined, 50_000])
      expect((await runAgainst(script, { ...road, maxTokens })).summary.n_correct).toBe(2);
  });

  test.each([
    [
      "max_tokens is too large: 30000. This model supports at most 4096 completion tokens, whereas you provided 30000.",
      400,
    ],
    ["Request too large for model `house` on tokens per minute (TPM): Limit 8000, Requested 30100", 413],
    [
      "This request requires more credits, or fewer max_tokens. You requested up to 30000 tokens, but can only afford 4096.",
      402,
    ],
  ])("a budget's limit is not why a request fails: %s", async (message, status) => {
    const script = (request) => (request.maxOutputTokens > 4096 ? { status, message } : weighs(request));
    expect((await runAgainst(script, { ...road, maxTokens: 30_000 })).summary.n_correct).toBe(2);
  });
});

test("a small dollar budget lets requests run side by side, and a share that is too small changes no score", async () => {
  let [running, most] = [0, 0];
  const script = async (request, count) => {
    most = Math.max(most, ++running);
    await new Promise((done) => setTimeout(done, 150));
    running--;
    return count === 4 ? thinksLong(weighs)(request) : weighs(request);
  };
  const { summary, usage } = await runAgainst(script, {
    data: zoo(),
    concurrency: 4,
    maxCost: 0.5,
    prices: housePrices(),
  });
  expect([summary.n_correct, most > 1, usage.discarded_tokens]).toEqual([5, true, 8292]);
});

test("a cut call that is labelled as a call is not run", async () => {
  const script = () => ({ calls: [call("get_weight", '{"name": "Mo')], tokens: { output: 50 } });
  const { summary, entries } = await runAgainst(script, { maxOutputTokens: 50 });
  expect([summary.failed_by_cause, entries[0].calls]).toEqual([{ reply_cut: 2 }, []]);
});

test("Anthropic's limit, which it demands, is roomy and comes down to what the model takes", async () => {
  expect((await runAgainst(thinksLong(weighs), { provider: "anthropic" })).summary.n_correct).toBe(2);
  for (const message of [
    "max_tokens: 32000 > 4096, which is the maximum allowed",
    "input length and `max_tokens` exceed context limit: 195904 + 32000 > 200000",
  ]) {
    const script = (request) => (request.maxOutputTokens > 4096 ? { status: 400, message } : weighs(request));
    expect((await runAgainst(script, { provider: "anthropic" })).summary.n_correct).toBe(2);
  }
});

test("an agent that cuts a reply by its own limit keeps its answer, unless it has none", async () => {
  const agent = sdkAgent("chat", { max_tokens: 10 });
  const terse = await runAgainst((request) => ({ ...weighs(request), cut: request.results.length > 0 }), {
    agent,
  });
  expect(terse.summary.n_correct).toBe(2);
  expect((await runAgainst(thinksLong(weighs), { agent })).summary.failed_by_cause).toEqual({ reply_cut: 2 });
});

test("the judge fits its limit too, and reads no verdict in a cut reply", async () => {
  expect(
    await (
      await judgeAgainst(
        smallWindow(() => VERDICT),
        { maxOutputTokens: 8192 },
      )
    ).ask(),
  ).toBe("pass");
  expect(await (await judgeAgainst(thinksLong(() => VERDICT, 1024))).ask()).toBe("pass");
  expect(await (await judgeAgainst(() => ({ ...VERDICT, cut: true }), { maxOutputTokens: 10 })).ask()).toBe(
    "undecided",
  );
});
