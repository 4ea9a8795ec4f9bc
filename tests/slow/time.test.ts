// --timeout is the only limit on a reply, and counts only the agent's own time.
import { setTimeout as sleep } from "node:timers/promises";
import OpenAI from "openai";
import { Agent, getGlobalDispatcher, setGlobalDispatcher } from "undici";
import { describe, expect, onTestFinished, test } from "vitest";
import { startGateway } from "../../benchmark/gateway/gateway.js";
import { judgeOptions } from "../../cli/options.js";
import { verify } from "../../index.js";
import { atFirst, judgeAgainst, ROADS, runAgainst, serverOptions, VERDICT } from "../models/support.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { modelServer, WEIGHTS, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const oneTask = () => zoo({ tasks: WEIGHTS.slice(0, 1) });
const slowly = (milliseconds, answer) => (request) => sleep(milliseconds).then(() => answer(request));

/** Node's fetch gives up after 300 s. This scales that down for all who use it. */
function impatientFetch(milliseconds) {
  const usual = getGlobalDispatcher();
  setGlobalDispatcher(new Agent({ headersTimeout: milliseconds, bodyTimeout: milliseconds }));
  onTestFinished(() => setGlobalDispatcher(usual));
}

test("a reply may take longer than Node's fetch would wait, for the agent and the judge", async () => {
  impatientFetch(100);
  const { url } = await modelServer(slowly(2500, weighs));
  const body = JSON.stringify({ model: "house", messages: [{ role: "user", content: "How heavy is Pip?" }] });
  const control = fetch(`${url}/chat/completions`, { method: "POST", body }).catch((error) => error.cause.code);
  const runs = ["openai", "anthropic", "ollama"].map((provider) =>
    runAgainst(slowly(2500, weighs), { provider, data: oneTask(), maxRetries: 0 }),
  );
  const { ask } = await judgeAgainst(
    slowly(2500, () => VERDICT),
    { maxRetries: 0 },
  );
  expect([await ask(), await control]).toEqual(["pass", "UND_ERR_HEADERS_TIMEOUT"]);
  for (const { summary } of await Promise.all(runs)) expect(summary.n_correct).toBe(1);
});

test.each([false, true])("the gateway keeps an impatient client alive (streamed: %s)", async (stream) => {
  impatientFetch(2000);
  const server = await modelServer(slowly(4500, () => ({ text: "A yak." })));
  const gateway = await startGateway({ ...serverOptions(server), keepAliveMs: 100 });
  onTestFinished(gateway.close);
  const meter = { request: async (_, send) => (await send({})).reply };
  const { access } = gateway.admit({ meter, signal: new AbortController().signal, record() {}, end() {} });
  const { completions } = new OpenAI({
    baseURL: access.url,
    apiKey: access.key,
    maxRetries: 0,
  }).chat;
  const body = { model: "house", messages: [{ role: "user", content: "Who?" }] };
  const { choices } = await (stream
    ? completions.stream(body).finalChatCompletion()
    : completions.create(body));
  expect(choices[0].message.content).toBe("A yak.");
});

test.each([
  ["the harness's wait", "harness_fault", () => ({ status: 429, headers: { "retry-after": "60" } })],
  ["a server that hangs", "harness_fault", () => new Promise(() => {})],
  ["a slow model", "agent_error", slowly(4500, () => ({ text: "545" }))],
])("an agent whose own client gives up on %s ends as %s", async (_, outcome, script) => {
  const agent = {
    async run(input, { gateway, model }) {
      const client = new OpenAI({ baseURL: gateway.url, apiKey: gateway.key, timeout: 4000, maxRetries: 0 });
      return { content: (await client.responses.create({ model, input })).output_text };
    },
  };
  const timeoutSeconds = outcome === "agent_error" ? 60 : 6;
  expect((await runAgainst(script, { agent, data: oneTask(), timeoutSeconds })).outcomes).toEqual([outcome]);
});

test("an agent that catches that error, and apologises, has not failed either", async () => {
  const agent = {
    async run(input, { gateway, model }) {
      const client = new OpenAI({ baseURL: gateway.url, apiKey: gateway.key, timeout: 4000, maxRetries: 0 });
      await client.responses.create({ model, input }).catch(() => undefined);
      return { content: "Sorry, something went wrong." };
    },
  };
  const { outcomes } = await runAgainst(() => ({ status: 429, headers: { "retry-after": "60" } }), {
    agent,
    data: oneTask(),
  });
  expect(outcomes).toEqual(["harness_fault"]);
});

test("the judge waits as long as --timeout, or its own limit, and names the flag", async () => {
  expect(judgeOptions({ judgeProvider: "openai", timeout: 900 }).timeoutSeconds).toBe(900);
  const { ask, judge } = await judgeAgainst(
    slowly(2000, () => VERDICT),
    { timeoutSeconds: 0.1 },
  );
  expect([await ask(), judge.notes()]).toEqual(["undecided", [expect.stringContaining("--judge-timeout")]]);
});

describe.each(Object.entries(ROADS).slice(0, 2))("through %s", (_, road) => {
  test("waiting for the request rate is not the agent's time", async () => {
    const options = { ...road, data: zoo({ tasks: WEIGHTS.slice(0, 4) }), concurrency: 4 };
    const { summary, entries, folder } = await runAgainst(weighs, {
      ...options,
      requestsPerMinute: 50,
      timeoutSeconds: 5,
    });
    expect([summary.n_correct, entries.at(-1).duration_s > 7]).toEqual([4, true]);
    expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
  });

  test("nor is the time that a server takes to fail", async () => {
    const script = atFirst(
      sleep(8000).then(() => ({ status: 504 })),
      weighs,
    );
    expect((await runAgainst(script, { ...road, data: oneTask(), timeoutSeconds: 5 })).summary.n_correct).toBe(
      1,
    );
  });

  test("a slow model fails at the limit, with its reply billed", async () => {
    const { outcomes, usage } = await runAgainst(slowly(2500, weighs), {
      ...road,
      data: oneTask(),
      timeoutSeconds: 2,
    });
    expect([outcomes, usage.model_calls]).toEqual([["time_limit"], 1]);
  });

  test("a server that never replies is a harness fault", async () => {
    const { outcomes, stopped } = await runAgainst(() => new Promise(() => {}), {
      ...road,
      data: oneTask(),
      timeoutSeconds: 2,
    });
    expect([outcomes, stopped]).toEqual([["harness_fault"], expect.stringContaining("had not replied")]);
  });
});
