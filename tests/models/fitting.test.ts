// A request is changed once for what a server refuses, the change is kept for the run, and the result says so.
import { describe, expect, test } from "vitest";
import { readJson, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { call, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";
import { judgeAgainst, ROADS, runAgainst, shortZoo, UNLIMITED_ROADS, VERDICT } from "./support.js";

runQueriesInProcess();

const refusing =
  (isRefused, failure, answer = weighs) =>
  (request) =>
    isRefused(request.body, request) ? { status: 400, ...failure } : answer(request);

const REFUSALS = {
  "temperature, by param": [
    { temperature: 0 },
    "temperature",
    { param: "temperature", message: "No." },
    "left out temperature",
  ],
  "temperature, in words": [
    { temperature: 0 },
    "temperature",
    { message: "`temperature` is deprecated for this model." },
    "left out temperature",
  ],
  max_tokens: [
    { maxOutputTokens: 900 },
    "max_tokens",
    {
      message:
        "Unsupported parameter: 'max_tokens' is not supported with this model. Use 'max_completion_tokens' instead.",
    },
    "sent max_completion_tokens for max_tokens",
  ],
  "seed, as Gemini does": [
    { modelSeed: 7 },
    "seed",
    {
      body: [
        {
          error: {
            code: 400,
            message: 'Invalid JSON payload received. Unknown name "seed": Cannot find field.',
          },
        },
      ],
    },
    "left out seed",
  ],
  "seed, as Mistral does": [
    { modelSeed: 7 },
    "seed",
    {
      status: 422,
      body: {
        object: "error",
        message: {
          detail: [{ type: "extra_forbidden", loc: ["body", "seed"], msg: "Extra inputs are not permitted" }],
        },
      },
    },
    "left out seed",
  ],
  "effort, as xAI does behind a router": [
    { reasoningEffort: "low" },
    "reasoning_effort",
    {
      body: {
        error: {
          message: "Provider returned error",
          code: 400,
          metadata: { raw: '{"error":"Model does not support parameter reasoningEffort."}' },
        },
      },
    },
    "left out reasoning_effort",
  ],
};

const WANTS_RESPONSES = {
  "tools with reasoning": {
    param: "reasoning_effort",
    message:
      "Function tools with reasoning_effort are not supported for house in /v1/chat/completions. To use function tools, use /v1/responses or set reasoning_effort to 'none'.",
  },
  "the model": {
    status: 404,
    message: "This model is only supported in v1/responses and not in v1/chat/completions.",
  },
  "the model, naming no other API": {
    status: 404,
    param: "model",
    message: "This is not a chat model and thus not supported in the v1/chat/completions endpoint.",
  },
  "the route": { status: 404, body: "Not Found" },
};

describe.each(Object.entries(ROADS))("through %s", (_, road) => {
  test.each(Object.entries(REFUSALS))("a server refuses %s", async (_, [settings, field, failure, note]) => {
    const { summary, server, evaluation, entries } = await runAgainst(
      refusing((body) => field in body, failure),
      { ...road, ...settings },
    );
    expect([summary.n_correct, server.requests.length]).toEqual([2, 5]);
    expect(evaluation.models.adaptations).toEqual({ [note]: 4 });
    expect(evaluation.notes).toEqual([expect.stringContaining(note)]);
    expect(entries[0].exchanges[0].adaptations).toEqual([note]);
  });

  test("reasoning goes back to a server that demands it, and not to one that refuses it", async () => {
    const thinking = (request) => ({ ...weighs(request), thinking: "Hm." });
    const hasReasoning = ({ messages }) => messages.some((message) => message.reasoning_content);
    const demand = { message: "The `reasoning_content` in the thinking mode must be passed back to the API." };
    const demanding = refusing(
      (body, { results }) => results.length > 0 && !hasReasoning(body),
      demand,
      thinking,
    );
    expect((await runAgainst(demanding, road)).server.requests).toHaveLength(4);
    const refusal = { message: "'messages.2' : property 'reasoning_content' is unsupported" };
    const { summary, server } = await runAgainst(refusing(hasReasoning, refusal, thinking), road);
    expect([summary.n_correct, server.requests.length]).toEqual([2, 5]);
  });
});

describe.each(UNLIMITED_ROADS)("through %s", (_, road) => {
  test.each(Object.entries(WANTS_RESPONSES))(
    "Chat Completions refuses %s, and Responses is used",
    async (_, failure) => {
      const { summary, server, notes } = await runAgainst(
        refusing((_, { api }) => api === "chat", failure),
        road,
      );
      expect(server.requests.map(({ api }) => api)).toEqual(["chat", ...Array(4).fill("responses")]);
      expect([summary.n_correct, server.violations, notes]).toEqual([
        2,
        [],
        [expect.stringContaining("Responses")],
      ]);
    },
  );

  test("a server that only streams is asked for a stream", async () => {
    const script = refusing((body) => !body.stream, { message: "This model only support stream mode" });
    expect((await runAgainst(script, road)).summary.n_correct).toBe(2);
  });
});

test("a wrong guess is not remembered, and a chosen API is not left", async () => {
  const script = (request) =>
    /Moss/.test(request.question)
      ? { status: 400, message: "Invalid temperature in the zoo" }
      : weighs(request);
  const { server } = await runAgainst(script);
  expect(server.requests.at(-1).body.temperature).toBe(0);
  const chosen = await runAgainst(() => WANTS_RESPONSES["the model"], { api: "chat" });
  expect([chosen.server.requests.length, chosen.finished]).toEqual([1, 0]);
});

test("where the other API is not there, the first one's remedies are tried", async () => {
  const script = (request) =>
    request.api === "responses"
      ? WANTS_RESPONSES["the route"]
      : refusing((body) => body.reasoning_effort, WANTS_RESPONSES["tools with reasoning"])(request);
  const { summary, notes } = await runAgainst(script, { reasoningEffort: "low" });
  expect([summary.n_correct, notes]).toEqual([2, [expect.stringContaining("left out reasoning_effort")]]);
});

test("an error about the history drops no setting that it happens to name", async () => {
  const failure = {
    message: "messages.1.content.0.type: Expected `thinking`. With `thinking` on, a turn must be opened by it.",
  };
  const { server, finished } = await runAgainst(
    refusing((body) => body.thinking, failure),
    { provider: "anthropic", reasoningEffort: "low" },
  );
  expect([finished, server.requests.every(({ body }) => body.thinking)]).toEqual([0, true]);
});

test("a model with no system role gets the instructions from the user", async () => {
  const failure = {
    code: "unsupported_value",
    param: "messages[0].role",
    message: "'messages[0].role' does not support 'system' with this model.",
  };
  const script = refusing(
    (_, { system }) => system,
    failure,
    (request) => weighs({ ...request, question: request.question.split("\n").at(-1) }),
  );
  expect((await runAgainst(script)).summary.n_correct).toBe(2);
});

test("the Responses API carries reasoning between steps, and stores nothing", async () => {
  const { summary, server, folder, content_sha256 } = await runAgainst(weighs, {
    api: "responses",
    reasoningEffort: "high",
  });
  expect([summary.n_correct, server.violations]).toEqual([2, []]);
  expect(server.requests[1].body).toMatchObject({ store: false, reasoning: { effort: "high" } });
  expect(server.requests[1].body.input).toContainEqual(
    expect.objectContaining({ type: "reasoning", encrypted_content: expect.any(String) }),
  );
  expect((await run({ data: shortZoo(), replay: folder })).content_sha256).toBe(content_sha256);
});

test("a model that has no encrypted reasoning is asked without it, and without the ids that would dangle", async () => {
  const script = refusing((body) => body.include, {
    param: "include",
    message: "Encrypted content is not supported with this model.",
  });
  const { summary, server } = await runAgainst(script, { api: "responses", rules: { signatures: false } });
  expect([summary.n_correct, server.violations]).toEqual([2, []]);
});

describe("the cap on tools", () => {
  const tools = Object.fromEntries(
    Array.from({ length: 152 }, (_, at) => [`get_constant_${at}`, ["one", `SELECT ${at} AS value`]]),
  );
  const wide = () => ({ data: zoo({ tools, tasks: WEIGHTS.slice(0, 2) }), topKTools: 0 });

  test("does not apply to a server that has none, also in a replay", async () => {
    const options = wide();
    const { server, folder, content_sha256 } = await runAgainst(weighs, {
      ...options,
      rules: { maxTools: Infinity },
    });
    expect(server.requests.map((request) => request.tools.length)).toEqual([158, 158, 158, 158]);
    expect((await run({ data: options.data, replay: folder })).content_sha256).toBe(content_sha256);
  });

  test("is learnt from a server that has one, and recorded with the tools that were offered", async () => {
    const options = wide();
    const { server, summary, folder, notes, content_sha256 } = await runAgainst(weighs, options);
    expect([summary.n_correct, server.violations.length, notes[0]]).toEqual([
      2,
      1,
      expect.stringContaining("best 128 tools"),
    ]);
    expect(readJson(folder, "zoo_tools.json")[0].shortlisted_tools).toEqual(server.requests[0].tools);
    expect((await run({ data: options.data, replay: folder })).content_sha256).toBe(content_sha256);
  });

  test("stops a run whose own agent sends more, and names the flag", async () => {
    expect((await runAgainst(weighs, { ...wide(), agent: sdkAgent("chat") })).stopped).toContain(
      "--top-k-tools 128",
    );
  });
});

describe("Ollama's window", () => {
  const hockey = { data: "starter", domains: ["hockey"], maxSamplesPerDomain: 2 };
  const byWindow = ({ body }) => {
    const size = Math.round(JSON.stringify(body).length / 4);
    const window = body.options?.num_ctx ?? 4096;
    const patch = (reply) => body.options || Object.assign(reply, { system_fingerprint: "fp_ollama" });
    return {
      text: size > window ? "What?" : "I see it all.",
      tokens: { input: Math.min(size, window) },
      patch,
    };
  };

  test.each([
    ["openai", undefined],
    ["openai", sdkAgent("chat")],
    ["ollama", sdkAgent("chat", { stream: true })],
    ["ollama", sdkAgent("responses")],
  ])("is set through its own API, with the provider %s (%#)", async (provider, agent) => {
    const { entries, server } = await runAgainst(byWindow, { ...hockey, provider, agent });
    expect(entries.map(({ answer }) => answer)).toEqual(["I see it all.", "I see it all."]);
    expect(server.requests.at(-1).body).toMatchObject({ truncate: false, options: { num_ctx: 65_536 } });
  });

  test.each([
    [{ provider: "ollama", contextWindow: 4096 }, byWindow],
    [{ provider: "ollama", contextWindow: 3000 }, () => ({ text: "What?", tokens: { input: 1502 } })],
    [{ provider: "litellm" }, () => ({ text: "What?", tokens: { input: 4096 } })],
    [{ provider: "litellm", agent: sdkAgent("chat") }, () => ({ text: "What?", tokens: { input: 2050 } })],
  ])("a prompt that was cut is a harness fault (%#)", async (options, script) => {
    const { summary, stopped } = await runAgainst(script, { ...hockey, ...options });
    expect([summary.n_failed, stopped]).toEqual([0, expect.stringContaining("cut the prompt")]);
  });

  test("a count that is merely far too small gets a warning", async () => {
    const { notes } = await runAgainst(() => ({ text: "What?", tokens: { input: 300 } }), hockey);
    expect(notes).toEqual([expect.stringContaining("fewer prompt tokens")]);
  });

  test("holds for the judge", async () => {
    const long = "word ".repeat(7000);
    const script = (request) => ({
      ...byWindow(request),
      text: request.api === "ollama" ? VERDICT.text : '{"verdict": "fail"}',
    });
    expect(await (await judgeAgainst(script)).ask(long)).toBe("pass");
    expect(await (await judgeAgainst(script, { api: "chat" })).ask(long)).toBe("undecided");
  });
});

describe("the judge", () => {
  test.each(Object.entries(REFUSALS))("does without %s", async (_, [settings, field, failure, note]) => {
    const { ask, judge, server } = await judgeAgainst(
      refusing(
        (body) => field in body,
        failure,
        () => VERDICT,
      ),
      settings,
    );
    expect([await ask("a"), await ask("b"), server.requests.length]).toEqual(["pass", "pass", 3]);
    expect(judge.record().adaptations).toEqual([note]);
  });

  test.each([
    { message: "Json mode is not supported for this model" },
    { status: 500, message: "Failed to parse grammar" },
    { code: "json_validate_failed", message: "Failed to generate JSON." },
    { message: "No." },
  ])("does without its schema after $message", async (failure) => {
    expect(
      await (
        await judgeAgainst(
          refusing(
            (body) => body.response_format,
            failure,
            () => VERDICT,
          ),
        )
      ).ask(),
    ).toBe("pass");
  });

  test("uses the Responses API where it must", async () => {
    const { ask, server } = await judgeAgainst(
      refusing(
        (_, { api }) => api === "chat",
        WANTS_RESPONSES["the model"],
        () => VERDICT,
      ),
    );
    expect([await ask(), server.violations]).toEqual(["pass", []]);
  });

  test("has its adaptations in the report, also when its verdicts come from the cache", async () => {
    const [, field, failure, note] = REFUSALS["temperature, by param"];
    const { server } = await judgeAgainst(
      refusing(
        (body) => field in body,
        failure,
        () => VERDICT,
      ),
    );
    const agent = {
      async run(_input, { tools }) {
        await tools.call("get_keeper", { name: "Moss" });
        return { content: "Bo Marsh, who grew up in Lisbon." };
      },
    };
    const data = zoo({
      tasks: [
        { query: "Who keeps Moss?", answer: [["Bo", "Marsh"]], calls: [call("get_keeper", { name: "Moss" })] },
      ],
    });
    const options = { data, agent, output: scratch(), judge: { provider: "openai", baseUrl: server.url } };
    for (const resume of [false, true]) {
      const { evaluation } = await run({ ...options, resume });
      expect([evaluation.judge.adaptations, evaluation.notes]).toEqual([
        [note],
        [expect.stringContaining(note)],
      ]);
    }
    expect(server.requests).toHaveLength(2);
  });
});
