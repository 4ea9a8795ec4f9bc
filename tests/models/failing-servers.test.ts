// A server's error is never the agent's failure, wherever the server puts it.
import { describe, expect, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { journalTasks, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { sdkAgent } from "../support/sdk-agents.js";
import { modelServer, WEIGHTS, weighs, zoo } from "../support/zoo.js";
import { atFirst, judgeAgainst, ROADS, runAgainst, shortZoo, VERDICT } from "./support.js";

runQueriesInProcess();

const googleError = (code, status, message, details) => ({
  status: code,
  body: [{ error: { code, status, message, details } }],
});
const quotaError = (quotaId, retryDelay) =>
  googleError(
    429,
    "RESOURCE_EXHAUSTED",
    "You exceeded your current quota, please check your plan and billing details.",
    [
      { "@type": "type.googleapis.com/google.rpc.QuotaFailure", violations: [{ quotaId }] },
      { "@type": "type.googleapis.com/google.rpc.RetryInfo", retryDelay },
    ],
  );

const OUTAGES = {
  "a proxy's error as the text": {
    text: "[Error] upstream request failed: 429",
    tokens: { input: 0, output: 0 },
  },
  "a 400 for a model that was reloaded": { status: 400, message: "Model reloaded." },
  "an empty account's code for a minute's limit": {
    status: 429,
    code: "insufficient_quota",
    message: "Allocated quota exceeded.",
  },
  'finish "error"': { text: "", finish: "error" },
  'finish "insufficient_system_resource"': { text: "", finish: "insufficient_system_resource" },
  'half an answer with finish "abort"': { text: "It weighs 5", finish: "abort" },
  "a router's \"stop\" over its provider's error": {
    text: "It",
    patch: (body) => Object.assign(body.choices[0], { finish_reason: "error", native_finish_reason: "error" }),
  },
  "nothing, with no finish reason": { text: "", finish: null },
  "nothing, with no tokens": { text: "", tokens: { output: 0 } },
  "a 200 that holds only an error": { body: { error: { code: 502, message: "Provider returned error" } } },
  "an error beside half an answer": {
    body: { choices: [{ message: { content: "It weighs 5" }, error: { code: 502, message: "gone" } }] },
  },
  "a 200 that is a web page": { body: "<html>Please wait</html>" },
  "an error in mid-reply": { text: "It weighs a great deal.", breakOff: "error" },
  "a reply that just ends": { text: "It weighs a great deal.", breakOff: "end" },
  "a 503 with words about the context window": {
    status: 503,
    message: "no replica with that context window is up",
  },
  "a 500 for a cache that other requests fill": { status: 500, message: "Context size has been exceeded." },
  "a 402 for too many requests in flight": {
    status: 402,
    body: { error: { code: 402, message: "Wait", metadata: { reason: "in_flight_budget_exhausted" } } },
  },
};

const ACCOUNT_FAULTS = {
  "a 200 that holds only a 402": [
    { body: { error: { code: 402, message: "Insufficient credits" } } },
    /credit/,
  ],
  "a 404 for a mistyped model": [
    { status: 404, code: "model_not_found", message: "No such model" },
    /model's name/,
  ],
  "a 404 with no code": [{ status: 404, message: "Not Found" }, /model's name/],
  "a 400 for an empty account": [
    { status: 400, message: "Your credit balance is too low to access the API." },
    /credit/,
  ],
  "a 429 for an empty account": [{ status: 429, code: "insufficient_quota", message: "Pay up." }, /credit/],
  "a daily quota that names a short wait": [
    quotaError("GenerateRequestsPerDayPerProjectPerModel-FreeTier", "36s"),
    /quota/,
  ],
  "a 400 for a bad key": [
    googleError(400, "INVALID_ARGUMENT", "Please pass a valid API key"),
    /OPENAI_API_KEY/,
  ],
  "tool calling that is off": [
    { status: 400, message: '"auto" tool choice requires --enable-auto-tool-choice to be set' },
    /tool calling/,
  ],
};

const FILTERS = {
  "a 403 in words": { status: 403, message: "Content violates usage guidelines." },
  "a 400": { status: 400, code: "content_filter", param: "prompt", message: "The response was filtered." },
  "a finish reason": { text: "", finish: "content_filter" },
  "a 403": {
    status: 403,
    body: { error: { code: 403, message: "Flagged", metadata: { reasons: ["x"], flagged_input: "How" } } },
  },
};

describe.each(Object.entries(ROADS))("through %s", (_, road) => {
  test.each(Object.entries(OUTAGES))("%s is tried again, and is then a harness fault", async (_, failure) => {
    const passing = await runAgainst(atFirst(failure, weighs), road);
    expect(passing.summary.n_correct).toBe(2);
    expect(passing.usage).toMatchObject({ input_tokens: 400, model_calls: 4 });
    const lasting = await runAgainst(() => failure, { ...road, maxRetries: 0 });
    expect([lasting.outcomes, lasting.finished]).toEqual([["harness_fault", "harness_fault"], 0]);
  });

  test.each(Object.entries(ACCOUNT_FAULTS))("%s stops the run", async (_, [failure, advice]) => {
    const { outcomes, stopped, summary } = await runAgainst(() => failure, road);
    expect([outcomes, summary.n_failed]).toEqual([["harness_fault"], 0]);
    expect(stopped).toMatch(advice);
  });

  test("an error that nothing explains is not the agent's", async () => {
    const { outcomes, stopped } = await runAgainst(() => ({ status: 400, message: "Computer says no" }), road);
    expect([outcomes, stopped]).toEqual([
      ["harness_fault", "harness_fault"],
      expect.stringContaining("Computer says no"),
    ]);
  });

  test.each([
    quotaError("GenerateRequestsPerMinutePerProjectPerModel-FreeTier", "1.5s"),
    { status: 429, message: "You exceeded your current quota. Please retry in 1.5s." },
  ])("a wait that the body names is kept, off the agent's time (%#)", async (failure) => {
    const { server, summary, entries } = await runAgainst(atFirst(failure, weighs), road);
    expect(server.requests[1].at - server.requests[0].at).toBeGreaterThan(1490);
    expect([summary.n_correct, entries[0].waited_s > 1.49]).toEqual([2, true]);
  });

  test.each(Object.entries(FILTERS))("a content filter's refusal by %s is no outage", async (_, refusal) => {
    const tasks = [...WEIGHTS, ...WEIGHTS].map((task, at) => ({ ...task, query: `${at}. ${task.query}` }));
    let isStrict = true;
    const script = (request) => (isStrict && /^[012]\./.test(request.question) ? refusal : weighs(request));
    const { summary, stopped, server, resume } = await runAgainst(script, { ...road, data: zoo({ tasks }) });
    expect(summary).toMatchObject({ n_correct: 7, n_failed: 0, unscored_by_cause: { refused: 3 } });
    expect([stopped, server.requests.length]).toEqual([undefined, 17]);
    isStrict = false;
    expect((await resume()).summary.n_correct).toBe(10);
  });
});

test.each([
  ["anthropic", { status: 400, message: "Your credit balance is too low to access the Anthropic API." }],
  ["anthropic", { text: "It weighs a great deal.", breakOff: "error" }],
  [
    "ollama",
    { text: "It weighs", patch: (body) => Object.assign(body, { done: false, done_reason: undefined }) },
  ],
  ["openai", { text: "It weighs", finish: "failed" }],
])("%s's own way to fail is a harness fault on every road (%#)", async (provider, failure) => {
  const api = provider === "openai" ? "responses" : undefined;
  for (const agent of [
    undefined,
    sdkAgent("chat"),
    sdkAgent("responses", { stream: true }),
    sdkAgent("messages", { stream: true }),
  ]) {
    const { summary, finished } = await runAgainst(() => failure, { provider, api, agent, maxRetries: 0 });
    expect([summary.n_failed, finished]).toEqual([0, 0]);
  }
});

test("a task that always meets a fault keeps no other from running", async () => {
  const script = (request) => (/Moss|Tulip|Pip/.test(request.question) ? { status: 500 } : weighs(request));
  const first = await runAgainst(script, { data: zoo(), maxRetries: 0 });
  expect(first.finished).toBe(0);
  expect((await first.resume()).summary.n_correct).toBe(2);
});

test("a run whose every task is refused is not finished", async () => {
  expect((await runAgainst(() => FILTERS["a 400"])).stopped).toContain("refused every task");
});

test("a resumed run goes back to its own server, and says when it is given another", async () => {
  const first = await runAgainst(atFirst({ status: 401 }, weighs));
  const remarks = [];
  const onProgress = (progress) => remarks.push(...(progress.remarks ?? []));
  const other = await modelServer(() => ({ status: 401 }));
  await first.resume({ baseUrl: other.url, onProgress });
  expect(remarks).toEqual([expect.stringContaining(`goes on with ${other.url}`)]);
  expect((await first.resume({ baseUrl: undefined })).summary.n_correct).toBe(2);
  const keyed = await runAgainst(weighs, { baseUrl: `${other.url}/v1?key=k1` });
  await expect(keyed.resume({ baseUrl: undefined })).rejects.toThrow(/key=\[redacted\].*Give --base-url again/);
});

test("the model's own refusal is its answer, and its silence a failure", async () => {
  const declined = await runAgainst(() => ({ refusal: "I will not say." }));
  expect([declined.entries[0].answer, declined.summary.n_failed]).toEqual(["I will not say.", 2]);
  expect((await runAgainst(() => ({ text: "" }))).summary.n_failed).toBe(2);
});

test("a command agent that crashes on the server's error exits 1, with no task failed", async () => {
  const { url } = await modelServer(() => ({ status: 404, code: "model_not_found", message: "No such model" }));
  const script = `fetch(process.env.OPENAI_BASE_URL + "/chat/completions", { method: "POST", headers: { "content-type": "application/json", authorization: "Bearer " + process.env.OPENAI_API_KEY }, body: JSON.stringify({ model: "huose", messages: [{ role: "user", content: "Hi" }] }) }).then(() => process.exit(3))`;
  const output = scratch();
  const flags = [
    "--data",
    shortZoo(),
    "--output",
    output,
    "--base-url",
    url,
    "--agent-cmd",
    `"${process.execPath}" -e '${script}'`,
  ];
  expect(await toolgauge(["run", "--capability=2", ...flags])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("model's name"),
  });
  expect(new Set(journalTasks(output).map(({ outcome }) => outcome))).toEqual(new Set(["harness_fault"]));
});

describe("the judge", () => {
  test.each(Object.entries(OUTAGES))("tries again after %s", async (_, failure) => {
    expect(await (await judgeAgainst(atFirst(failure, () => VERDICT))).ask()).toBe("pass");
  });

  test.each(Object.entries(ACCOUNT_FAULTS))(
    "gives no verdict after %s, and says why",
    async (_, [failure, advice]) => {
      const { ask, judge } = await judgeAgainst(() => failure);
      expect([await ask(), judge.notes()]).toEqual(["undecided", [expect.stringMatching(advice)]]);
    },
  );

  test("keeps a wait that the body names", async () => {
    const { ask, server } = await judgeAgainst(atFirst(quotaError("RequestsPerMinute", "1.5s"), () => VERDICT));
    expect(await ask()).toBe("pass");
    expect(server.requests[1].at - server.requests[0].at).toBeGreaterThan(1490);
  });

  test.each(Object.entries(FILTERS))("goes on after four refusals by %s", async (_, refusal) => {
    const { ask } = await judgeAgainst(atFirst(refusal, () => VERDICT, 4));
    const results = [];
    for (const answer of "abcde") results.push(await ask(answer));
    expect(results).toEqual([...Array(4).fill("undecided"), "pass"]);
  });
});
