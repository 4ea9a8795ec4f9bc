import { join } from "node:path";
import Anthropic from "@anthropic-ai/sdk";
import OpenAI from "openai";
import { describe, expect, test } from "vitest";
import { housePrices, runAgainst, serverOptions, shortZoo } from "../models/support.js";
import { toolgauge } from "../support/cli.js";
import { journalTasks, put, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { call, modelServer, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const SERVERS = {
  chat: { api: "chat" },
  responses: { api: "responses" },
  messages: { provider: "anthropic" },
  ollama: { provider: "ollama" },
};

const clientsOf = ({ gateway }) => ({
  openai: new OpenAI({ baseURL: gateway.url, apiKey: gateway.key }),
  anthropic: new Anthropic({ baseURL: gateway.anthropicUrl, apiKey: gateway.key }),
});

/** Runs one task whose agent does this, and gives what it returned or threw. */
async function asAgent(act, script = weighs, options = {}) {
  let got: unknown;
  const agent = {
    async run(_input, context) {
      got = await act(clientsOf(context), context).catch((error) => error);
      return { content: "545" };
    },
  };
  const result = await runAgainst(script, { data: zoo({ tasks: WEIGHTS.slice(0, 1) }), agent, ...options });
  return { ...result, got };
}

describe.each(["chat", "responses", "messages"])("an agent that speaks %s", (spoken) => {
  describe.each(Object.entries(SERVERS))("to a server that speaks %s", (served, options) => {
    test.each([false, true])(
      "passes, metered, with a transcript, and replays (streamed: %s)",
      async (stream) => {
        const agent = sdkAgent(spoken, { stream });
        const script = (request) =>
          request.results[0]
            ? weighs({ results: request.results.slice(0, 1) })
            : { text: "Looking.", calls: [...weighs(request).calls, call("get_animals")] };
        const { summary, server, entries, usage, folder, content_sha256 } = await runAgainst(script, {
          ...options,
          agent,
        });
        expect([summary.n_correct, server.violations]).toEqual([2, []]);
        expect(server.requests.map(({ api }) => api)).toEqual(Array(4).fill(served));
        expect(usage).toMatchObject({ input_tokens: 400, output_tokens: 40, model_calls: 4 });
        expect(entries[0].messages).toMatchObject([
          { role: "user", content: "How heavy is Moss?" },
          { role: "assistant", content: "Looking.", calls: [{ name: "get_weight" }, { name: "get_animals" }] },
          { role: "tool", name: "get_weight", content: expect.stringContaining("545") },
          { role: "tool", name: "get_animals" },
          { role: "assistant", content: "It weighs 545 kg." },
        ]);
        expect(entries[0].exchanges).toMatchObject([
          { request: { api: spoken, messages: 1, tools: { length: 6 } }, finish_reason: expect.any(String) },
          { request: { messages: 4 } },
        ]);
        expect(JSON.stringify(entries[0].exchanges.map(({ request }) => request))).not.toContain("Moss");
        const again = await run({ data: shortZoo(), replay: folder, agent, model: "house" });
        expect([again.content_sha256, server.requests.length]).toEqual([content_sha256, 4]);
        expect(journalTasks(again.folder).find(({ uuid }) => uuid === "t0").messages).toEqual(
          entries[0].messages,
        );
      },
    );
  });
});

test("a request is passed through as it is where the provider speaks its API", async () => {
  const image = { type: "image_url", image_url: { url: "data:image/png;base64,AAAA" } };
  const body = {
    model: "house",
    messages: [{ role: "user", content: [image] }],
    n: 1,
    top_p: 0.5,
    user: "me",
    max_completion_tokens: 99,
  };
  const act = ({ openai }) => openai.chat.completions.create(body);
  const passed = await asAgent(act, () => ({
    text: "A yak.",
    patch: (reply) => Object.assign(reply, { extra: 1 }),
  }));
  expect([passed.server.requests[0].body, passed.got.extra]).toEqual([body, 1]);
  const translated = await asAgent(act, weighs, { provider: "anthropic" });
  expect([translated.outcomes, translated.stopped]).toEqual([
    ["harness_fault"],
    expect.stringContaining('"image_url"'),
  ]);
});

test.each([false, true])(
  "a reply that lacks its usage gets the estimate, which clients need (streamed: %s)",
  async (stream) => {
    const script = (request) => ({ ...weighs(request), usage: null });
    const { summary, usage } = await runAgainst(script, {
      provider: "anthropic",
      agent: sdkAgent("messages", { stream }),
    });
    expect([summary.n_correct, usage.estimated_calls]).toEqual([2, 4]);
  },
);

test("choices of tool, sampling and schema are translated", async () => {
  const schema = { type: "object", properties: {}, additionalProperties: false };
  const { server } = await asAgent(
    ({ openai }) =>
      openai.chat.completions.create({
        model: "house",
        messages: [
          { role: "developer", content: "Be brief." },
          { role: "user", content: "How heavy is Pip?" },
        ],
        tools: [{ type: "function", function: { name: "get_weight" } }],
        tool_choice: "required",
        parallel_tool_calls: false,
        temperature: 0.5,
        stop: "END",
        max_tokens: 77,
        response_format: { type: "json_schema", json_schema: { name: "x", schema } },
      }),
    weighs,
    { provider: "anthropic" },
  );
  expect(server.requests[0].body).toMatchObject({
    system: "Be brief.",
    tool_choice: { type: "any", disable_parallel_tool_use: true },
    temperature: 0.5,
    stop_sequences: ["END"],
    max_tokens: 77,
    output_config: { format: { schema } },
  });
});

test.each([{}, { provider: "anthropic" }])(
  "earlier responses and items can be named by id (%j)",
  async (options) => {
    const script = (request) =>
      request.results[0] ? weighs(request) : { ...weighs(request), text: "Looking." };
    const { got, server, entries } = await asAgent(
      async ({ openai: { responses } }) => {
        const question = { role: "user", content: "How heavy is Moss?" };
        const first = await responses.create({ model: "house", input: [question] });
        const result = {
          type: "function_call_output",
          call_id: first.output.at(-1).call_id,
          output: '{"weight": 545}',
        };
        const references = first.output.map(({ id }) => ({ type: "item_reference", id }));
        const chained = await responses.create({
          model: "house",
          previous_response_id: first.id,
          input: [result],
        });
        const referred = await responses.create({ model: "house", input: [question, ...references, result] });
        return [chained.output_text, referred.output_text];
      },
      script,
      options,
    );
    expect([got, server.violations]).toEqual([["It weighs 545 kg.", "It weighs 545 kg."], []]);
    expect(entries[0].messages.map(({ role }) => role)).toEqual([
      "user",
      "assistant",
      "tool",
      "assistant",
      "assistant",
    ]);
  },
);

test("Responses is translated for a server that lacks it", async () => {
  const script = (request) =>
    request.api === "responses" ? { status: 404, body: { detail: "Not Found" } } : weighs(request);
  const { summary, server } = await runAgainst(script, { agent: sdkAgent("responses") });
  expect([summary.n_correct, server.requests.length]).toEqual([2, 5]);
});

test("both kinds of client list the run's models", async () => {
  const { got } = await asAgent(
    async ({ openai, anthropic }) => [
      (await openai.models.list()).data.map(({ id }) => id),
      (await anthropic.models.list()).data.map(({ id }) => id),
      (await openai.models.retrieve("org/hut")).id,
    ],
    weighs,
    { allowModels: ["house", "org/hut"] },
  );
  expect(got).toEqual([["house", "org/hut"], ["house", "org/hut"], "org/hut"]);
});

test.each(["openai", "ollama"])("embeddings are served and metered through %s", async (provider) => {
  const act = async ({ openai }) =>
    (await openai.embeddings.create({ model: "house", input: ["a", "bb"] })).data.map(
      ({ embedding }) => embedding,
    );
  const { got, usage } = await asAgent(
    act,
    ({ inputs }) => ({ vectors: inputs.map(({ length }) => [length, 0.5]) }),
    { provider },
  );
  expect([got, usage.model_calls, usage.input_tokens > 0]).toEqual([
    [
      [1, 0.5],
      [2, 0.5],
    ],
    1,
    true,
  ]);
});

test.each([
  ["POST /v1/completions", ({ openai }) => openai.completions.create({ model: "house", prompt: "Hi" })],
  ["POST /v1/files", ({ openai }) => openai.files.create({ file: new File(["a"], "a.txt"), purpose: "batch" })],
  [
    "POST /v1/messages/count_tokens",
    ({ anthropic }) => anthropic.messages.countTokens({ model: "house", messages: [] }),
  ],
])("%s is a harness fault that says so", async (route, act) => {
  const { outcomes, stopped } = await asAgent(act);
  expect([outcomes, stopped]).toEqual([["harness_fault"], expect.stringContaining(`does not serve ${route}.`)]);
});

test("a model with no price under a dollar budget stops the run", async () => {
  const act = ({ openai }) =>
    openai.chat.completions.create({ model: "hut", messages: [{ role: "user", content: "Hi" }] });
  expect((await asAgent(act, weighs, { maxCost: 1, prices: housePrices() })).stopped).toContain(
    '"hut" has no price',
  );
});

describe("an agent file", () => {
  const flagsFor = (source, ...more) => [
    "run",
    "--capability=2",
    "--data",
    zoo(),
    "--agent",
    put(join(scratch(), "agent.mjs"), source),
    ...more,
  ];

  test("that asks through the gateway is held to the budget", async () => {
    const server = await modelServer(() => ({ text: "545" }));
    const source = `
      import OpenAI from ${JSON.stringify(import.meta.resolve("openai"))};
      export default { async run(input, { gateway, model }) {
        const client = new OpenAI({ baseURL: gateway.url, apiKey: gateway.key });
        return { content: (await client.responses.create({ model, input })).output_text };
      } };`;
    const { baseUrl } = serverOptions(server);
    const flags = [
      "--model=house",
      "--base-url",
      baseUrl,
      "--max-cost=0.01",
      "--prices",
      housePrices({ input: 40, output: 0 }),
    ];
    const { code, stdout, stderr } = await toolgauge(flagsFor(source, ...flags));
    expect([code, server.requests.length]).toEqual([1, 2]);
    expect(stdout + stderr).toMatch(/agent\.mjs \(house\).*\$0\.0080.*budget is spent/s);
  });

  test("that asks nothing is not credited to the model, and the result says so", async () => {
    const source = 'export default { run: async () => ({ content: "545" }) };';
    for (const more of [[], ["--no-evaluate"]]) {
      const { stdout, stderr } = await toolgauge(
        flagsFor(source, "--model=gpt-4.1", "--max-cost=0.01", ...more),
      );
      expect(stderr).toContain("The first task asked no model");
      expect(stdout).toMatch(
        /agent agent\.mjs\n.*No model request was metered.*gpt-4\.1.*budgets did not limit/s,
      );
    }
  });

  test("that uses the meter itself has its requests journalled without their history", async () => {
    const { entries } = await asAgent(async (_, { meter }) => {
      const usage = { input_tokens: 1, output_tokens: 1, model_calls: 1 };
      for (const content of ["[first] tools", "[first, second] tools"])
        await meter.request({ model: "hut", content }, async () => ({ reply: "ok", usage }));
    });
    expect(entries[0].exchanges.map(({ request }) => request.text)).toEqual(["[first] tools", ", second"]);
  });
});

test("a command gets both kinds of variables, and not the key of the run's provider", async () => {
  const names = [
    "ANTHROPIC_BASE_URL",
    "ANTHROPIC_API_KEY",
    "OPENAI_BASE_URL",
    "TOOLGAUGE_MODEL",
    "GROQ_API_KEY",
    "GEMINI_API_KEY",
  ];
  const output = scratch();
  const flags = [
    "--data",
    shortZoo(),
    "--output",
    output,
    "--provider=groq",
    "--agent-cmd",
    `echo ${names.map((name) => `$${name}`).join(",")}`,
  ];
  await toolgauge(["run", "--capability=2", ...flags], {
    env: { GROQ_API_KEY: "groq-key-123", GEMINI_API_KEY: "own" },
  });
  expect(journalTasks(output)[0].answer).toMatch(
    /^(http:[^,]+),\[task key\],\1\/v1,openai\/gpt-oss-120b,,own$/,
  );
});
