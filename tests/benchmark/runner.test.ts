import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { journalTasks, readJson } from "../support/files.js";
import { ANIMALS, call, run, WEIGHTS, zoo } from "../support/zoo.js";

test("the harness records the calls itself, and an agent is shown no gold", async () => {
  const seen = [];
  const agent = {
    async run(input, context) {
      seen.push(JSON.stringify([input, context, await context.tools.list()]));
      return { content: "545", tool_calls: WEIGHTS[0].calls };
    },
  };
  const { folder, tasks } = await run({ data: zoo(), agent });
  // As a number of its own: the context holds a random key, whose digits can be any.
  expect(seen.join()).not.toMatch(/(?<![\w.-])545(?!\.?\w)/);
  expect(tasks.t0).toMatchObject({
    status: "failed",
    checks: { correct: { result: "pass" }, grounded: { result: "fail" } },
  });
  expect(readJson(folder, "zoo.json")[0]).toEqual({
    uuid: "t0",
    domain: "zoo",
    status: "success",
    error: "",
    duration_s: expect.any(Number),
    output: [{ turn_id: 0, query: "How heavy is Moss?", answer: "545", sequence: { tool_call: [] } }],
  });
});

test("an agent that throws, hangs or returns nonsense fails its task, and the run goes on", async () => {
  const behaviours = [
    () => Promise.reject(new Error("boom")),
    () => new Promise(() => undefined),
    () => ({ text: "5" }),
    () => ({ content: 30 }),
  ];
  const agent = { run: (_, { task }) => (behaviours[task.uuid[1]] ?? behaviours[3])() };
  const { folder, summary, stopped } = await run({ data: zoo(), agent, timeoutSeconds: 1, concurrency: 1 });
  expect(journalTasks(folder).map(({ outcome }) => outcome)).toEqual([
    "agent_error",
    "time_limit",
    "agent_error",
    "answered",
    "answered",
  ]);
  expect([summary.n_unscored, stopped]).toEqual([0, undefined]);
});

test("concurrency is kept to, and filled across domains", async () => {
  let [active, peak] = [0, 0];
  const agent = {
    async run() {
      peak = Math.max(peak, ++active);
      for (let waits = 0; peak < 6 && waits < 2000; waits++) await sleep(10);
      active--;
      return { content: "" };
    },
  };
  expect((await run({ agent, concurrency: 6, maxSamplesPerDomain: 3, evaluate: false })).finished).toBe(12);
  expect(peak).toBe(6);
});

test("each capability 1 task has its own tools and handles", async () => {
  const tasks = ["slot_filling", "selection", "slot_filling", "selection"].map((server_type) => ({
    query: "?",
    answer: 1,
    universe: { ...ANIMALS, server_type },
  }));
  const agent = {
    async run(_, { tools, initialData }) {
      const hasGetter = (await tools.list()).some(({ name }) => name === "get_kinds");
      const { text } = await tools.call(hasGetter ? "sort_data_ascending" : "sort_data", {
        data_label: initialData.handle,
        key_name: "age",
      });
      return { content: `${hasGetter} ${/sorted\w+/.exec(text)}` };
    },
  };
  for (const concurrency of [1, 4]) {
    const { folder } = await run({ capability: 1, data: zoo({ capability: 1, tasks }), agent, concurrency });
    expect(readJson(folder, "zoo.json").map(({ output }) => output[0].answer)).toEqual(
      [false, true, false, true].map((has) => `${has} sorted_data_1`),
    );
  }
});

test("a dialogue reaches the agent as messages, and the last turn is the one recorded", async () => {
  const tasks = [
    {
      history: [{ query: "Who is the yak?", answer: [["Moss"]] }],
      query: "How heavy?",
      answer: 545,
      calls: [call("get_weight", { name: "Moss" })],
    },
  ];
  const { folder } = await run({
    capability: 4,
    data: zoo({ capability: 4, tasks }),
    agent: { run: (input) => ({ content: JSON.stringify(input) }) },
  });
  const [turn] = readJson(folder, "zoo.json")[0].output;
  expect(turn.turn_id).toBe(1);
  expect(JSON.parse(turn.answer).map(Object.values)).toEqual([
    ["user", "Who is the yak?"],
    ["assistant", "Moss"],
    ["user", "How heavy?"],
  ]);
});

test.each([
  [["--capability", "2", "--domain", "hokey"], 'Did you mean "hockey"?'],
  [["--capability", "5"], "Choose from: 1 (API chaining)"],
  [["--capability", "2", "--concurrency", "0"], "whole number from 1"],
  [["--capability", "2", "--data", "nowhere"], "nowhere does not exist"],
  [[], "Add --capability"],
])("%j exits with 2, says why, and leaves no folder", async (flags, message) => {
  const { code, stderr, cwd } = await toolgauge(["run", ...flags]);
  expect([code, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(existsSync(join(cwd, "output"))).toBe(false);
});

test("--json is alone on stdout, and only --fail-under makes a low score a failure", async () => {
  const flags = ["run", "--capability", "2", "--data", zoo(), "--agent", "noop", "--json"];
  const { code, stdout, stderr } = await toolgauge(flags);
  expect([code, JSON.parse(stdout).summary.mean_dialogue_score]).toEqual([0, 0]);
  expect(stderr).toContain("capability 2: 5/5\n");
  expect((await toolgauge([...flags, "--fail-under", "10%"])).code).toBe(1);
});
