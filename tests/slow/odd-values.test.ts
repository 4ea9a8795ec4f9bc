import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { evaluateRun, validateOutput, verify } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { dialoguesOf, journalTasks, put, readJson, readText, scratch } from "../support/files.js";
import { call, run, WEIGHTS, zoo } from "../support/zoo.js";

const nested = (depth) => Array.from({ length: depth }).reduce((inner) => ({ inner }), 1);
const circular = {};
circular.self = circular;
const revoked = Proxy.revocable({}, {});
revoked.revoke();
const AWKWARD = [
  () => circular,
  () => ({ name: revoked.proxy }),
  () => nested(150),
  () => nested(20_000),
  () => ({ toJSON: () => "text" }),
  () => ({ toJSON: () => nested(300) }),
  () => new Date(Number.NaN),
  () => Object.defineProperty({}, "name", { enumerable: true, get: () => null.name }),
  () => JSON.parse('{"__proto__": {"name": "Moss"}}'),
  () => ({ name: 1e20, age: -0, label: "\ud800" }),
  () => ({ input_tokens: 1e308, output_tokens: Number.NaN, model_calls: "2", cost_usd: Infinity }),
  () => Object.assign(new Error(), { message: circular, stack: 7 }),
  () => Object.assign(new Error(), { name: "ReplyError", outcome: "fine" }),
  () => Symbol("odd"),
];
const everything = {
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withSparseArray: true,
  withNullPrototype: true,
  withBoxedValues: true,
};
const odd = fc.oneof(
  fc.constantFrom(...AWKWARD),
  fc.anything(everything).map((value) => () => value),
);

const USES = [
  (value, { tools }) => tools.call("get_weight", value),
  (value, { tools }) => tools.call(value, { name: value }),
  (value, { tools }) => tools.call("get_weight", { name: value }),
  (value, { record }) => record(value, value),
  (value, { meter }) =>
    meter.request({ model: "house", content: "", journalled: value }, async ({ discard }) => {
      discard(value);
      return { reply: value, usage: value, facts: value };
    }),
  (value, { meter }) => meter.request({ model: value, content: "" }, async () => value),
  (value) => Promise.reject(value),
];
const RESPONSES = [
  (value) => value,
  (value) => ({ content: value }),
  (value) => ({ value }),
  (value) => ({ content: "545", declined: value }),
  (value) => ({ content: "545", usage: value, messages: [value] }),
  (value) => ({ content: "545", messages: value }),
];

test("whatever an agent passes, throws or returns, its run is read back, validates and verifies", async () => {
  const script = fc.tuple(fc.constantFrom(...USES), odd, fc.constantFrom(...RESPONSES), odd);
  const scripts = fc.sample(script, { seed: Number(process.env.SEED ?? 7), numRuns: 600 });
  const agent = {
    async run(_, context) {
      const [use, passed, respond, returned] = scripts[context.task.uuid.slice(1)];
      await use(passed(), context);
      return respond(returned());
    },
  };
  const data = zoo({ tasks: scripts.map(() => WEIGHTS[0]) });
  const { folder, finished, usage } = await run({ data, agent, keepGoing: true });
  expect([finished, Object.values(usage).every(Number.isFinite)]).toEqual([600, true]);
  expect(new Set(journalTasks(folder).map(({ outcome }) => outcome))).toEqual(
    new Set(["answered", "agent_error"]),
  );
  expect((await validateOutput([folder])).valid).toBe(true);
  expect(await verify(folder)).toMatchObject([{ problem: undefined }]);
});

test("a task's messages and arguments have a limit in all", async () => {
  const text = "x".repeat(900_000);
  const agent = {
    async run(_, { task, tools, record }) {
      for (let step = 0; step < 40; step++)
        await (task.uuid === "t0" ? record(text) : tools.call("get_animals", { text }));
      return { content: "545" };
    },
  };
  const options = { data: zoo({ tasks: WEIGHTS.slice(0, 2) }), agent, concurrency: 1, evaluate: false };
  const [talker, caller] = journalTasks((await run(options)).folder);
  expect([talker.outcome, talker.messages.length, talker.messages.at(-1)]).toEqual([
    "answered",
    36,
    expect.stringContaining("left out"),
  ]);
  expect([caller.outcome, caller.calls.length]).toEqual(["tool_call_limit", 35]);
});

test("a submitted record that is over a limit fails as it would in a run, and validate warns of it", async () => {
  const data = zoo();
  const records = readJson((await run({ data, agent: "oracle" })).folder, "zoo.json");
  const turns = records.map(({ output }) => output[0]);
  turns[0].answer = " ".repeat(2_000_000) + turns[0].answer;
  turns[1].sequence.tool_call.push(...Array(1000).fill(call("get_animals")));
  turns[2].sequence.tool_call.push(call("get_kind", { name: "x".repeat(1_000_000) }));
  turns[3].sequence.tool_call.push(...Array(999).fill(call("get_animals")));
  const folder = scratch();
  put(join(folder, "zoo.json"), records);
  await evaluateRun(folder, { data, capability: 2 });
  expect(Object.values(dialoguesOf(folder)).map(({ reason }) => reason)).toEqual([
    expect.stringContaining("2000000 characters"),
    expect.stringContaining("1000 tool call(s)"),
    expect.stringContaining("1000000 characters"),
    "Every check passed.",
    "Every check passed.",
  ]);
  const { valid, files } = await validateOutput([folder], { data });
  expect([valid, files[0].warnings.map(({ uuid }) => uuid)]).toEqual([true, ["t0", "t1", "t2"]]);
});

test("control characters from agents and data reach neither the terminal, the log nor summary.md", async () => {
  const nasty = "\x1b]0;title\x07\x9b2J\r\b\u202e\x7f";
  const data = zoo({ tasks: WEIGHTS.map((task) => ({ ...task, query: nasty + task.query })) });
  put(join(data, "dataset.json"), { format: "toolgauge-dataset", version: 1, name: `zoo${nasty}` });
  const agent = put(
    join(scratch(), `a${nasty}.mjs`),
    `export default { run(question) { console.log(question); throw new Error(question); } };`,
  );
  const [output, oracle] = [scratch(), (await run({ data, agent: "oracle" })).folder];
  const printed = [
    await toolgauge(["run", "--capability=2", "--data", data, "--agent", agent, "--output", output]),
    await toolgauge(["evaluate", output, "--json"]),
    await toolgauge(["compare", oracle, output, "--trajectories"]),
    await toolgauge(["compare", oracle, output, "--json"]),
    await toolgauge(["tools", "--data", data, "--domain", nasty]),
  ].flatMap(({ stdout, stderr }) => [stdout, stderr]);
  const text = [...printed, readText(output, "report/summary.md"), readText(output, "run.log")].join("");
  expect(text).toContain("]0;title");
  expect(text).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(JSON.parse(printed[2]).dataset.name).toBe(`zoo${nasty}`);
});
