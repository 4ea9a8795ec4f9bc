// What llama-cpp-python's server was seen to do, with small real models behind it.
import { join } from "node:path";
import { expect, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { journalTasks, put, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { modelServer, run, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const refusal = (field) => ({
  status: 500,
  message: `7 validation errors:\n  {'loc': ('body', '${field}'), 'msg': 'no'}`,
});
const runOn = ({ url }) => run({ data: zoo(), provider: "openai", baseUrl: url, concurrency: 1 });
const calibrateOn = ({ url }) => {
  const labels = put(join(scratch(), "labels.jsonl"), {
    question: "Who?",
    references: ["Bo"],
    answer: "Bo",
    label: true,
  });
  return toolgauge(["calibrate", labels, "--model-only", "--judge-base-url", url]);
};

test("the tools reach a model whose server hides them unless asked", async () => {
  const server = await modelServer((request) =>
    request.body.tool_choice === "auto" ? weighs(request) : { text: "No idea." },
  );
  expect((await runOn(server)).summary.n_correct).toBe(5);
});

test("a server that refuses its own null content gets empty text, from then on", async () => {
  const server = await modelServer((request) =>
    request.body.messages.some(({ content }) => content === null) ? refusal("content") : weighs(request),
  );
  expect((await runOn(server)).summary.n_correct).toBe(5);
  expect(server.requests).toHaveLength(11);
});

test("a window too small for the task is a fault in settings, and one that the agent fills fails the task", async () => {
  const full = { status: 400, message: "This model's maximum context length is 2048 tokens." };
  const small = await runOn(await modelServer(() => full));
  expect([small.summary.n_failed, small.stopped]).toEqual([0, expect.stringContaining("--top-k-tools")]);
  const filled = await runOn(await modelServer((request) => (request.results[0] ? full : weighs(request))));
  expect(journalTasks(filled.folder).map(({ outcome }) => outcome)).toEqual(Array(5).fill("context_limit"));
  expect([filled.summary.failed_by_cause, filled.stopped]).toEqual([{ budget: 5 }, undefined]);
});

test("a judge does without a schema that is refused with 500, and one that only fails is named", async () => {
  const server = await modelServer(({ body }) =>
    body.response_format ? refusal("response_format") : { text: '{"verdict": "pass"}' },
  );
  expect(await calibrateOn(server)).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("Decided: 100.0%"),
  });
  expect(server.requests).toHaveLength(2);
  const babbler = await modelServer(() => ({ text: "Who? Who?" }));
  expect(await calibrateOn(babbler)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("could not be read"),
  });
});
