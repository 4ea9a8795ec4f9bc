import { cpSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readStatedAnswer, withStatedAnswer } from "../../formats/stated-answer.js";
import { evaluateRun, validateOutput } from "../../index.js";
import { enter, hosted } from "../hosting/support.js";
import { runAgainst } from "../models/support.js";
import { journalTasks, put, readJson, readLines, scratch } from "../support/files.js";
import { holds } from "../support/property.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { scoreCase } from "../support/score-case.js";
import { call, run, WEIGHTS, weighs, zoo } from "../support/zoo.js";

runQueriesInProcess();

const ROWS = [
  ["Ada", "Lind", 3],
  ["Bo", "Marsh", 5.126],
];
const statusOf = async (gold, line, question = "What is it?") =>
  (await scoreCase(question, gold, `It is anything but that.\nFinal answer: ${line}`)).status;

test.each([
  [27, "27.0"],
  [27, '"27"'],
  ["24", "24"],
  [26.71232876712, "26.7"],
  [26.71232876712, "26.709999999999997"],
  [26.71232876712, "26.712328767123289"],
  [3.64, "3.636363636"],
  [0.1827, "18.27%"],
  [1200, "**$1,200**"],
  [120, "$\\boxed{120}$"],
  ["NO", "false"],
  ["2019-03-04", "March 4, 2019"],
  ["Zoë Ström", "zoe strom."],
  ["Ironstead Ermines", '"The Ironstead Ermines"'],
  ["9007199254740993", "9007199254740993"],
  [["Ada", "Bo", "Ada"], "['Bo', 'Ada']"],
  [["Ada", "Bo"], "\n- Bo\n- Ada"],
  [["Ada", "Bo"], '\n```json\n[\n  "Ada",\n  "Bo"\n]\n```'],
  [[["Ada", "Lind"]], '"Ada Lind"'],
  [[[null, 57.1495]], "57.15"],
  [ROWS, '[[5.13, "Bo Marsh"], [3, "Ada Lind"]]'],
  [ROWS, '{"Ada Lind": 3, "Bo Marsh": 5.1}'],
  [ROWS, "Ada Lind (3), Bo Marsh (5.13)"],
  [ROWS, '[{"Ada Lind": 3}, {"Bo Marsh": 5.13}]'],
  [ROWS, '{"name": ["Ada Lind", "Bo Marsh"], "goals": [3, 5.13]}'],
  [ROWS, '[["name", "goals"], ["Ada Lind", 3], ["Bo Marsh", 5.13]]'],
  [-12, "$-12$"],
  ["€1,200", "€1200"],
  ["3-1", "3–1"],
  [ROWS, '["Ada", "Lind", 3, "Bo", "Marsh", 5.13]'],
  [27, '{"value": 27, "unit": "goals"}'],
  [["Ada", "Bo", "Cy"], "1. Ada 2. Bo 3. Cy"],
  ["2021-03-04 15:30:00", '"2021-03-04T15:30:00Z"'],
  ["2021-03-04 15:30:00", "2021-03-04 15:30"],
  ["2021-03-04", "Thursday, March 4, 2021"],
  ["I can not answer.", '{"declined": true}'],
])("gold %j is stated by %j", async (gold, line) => expect(await statusOf(gold, line)).toBe("passed"));

test.each([
  [27, "27.4"],
  [1, "true"],
  [267710, "268000"],
  [267710, "about 268,000"],
  [74.5, "75"],
  [0.0412, "0.04"],
  [26.71232876712, "0.2671"],
  [120, "more than 120"],
  [120, "120 or 121"],
  [120, "[120, 121]"],
  [120, "null"],
  [12, "$-12$"],
  [12, "\\(-12\\)"],
  [27, "> 27"],
  [27, '"<27"'],
  [27, "!=27"],
  [977, "977 feet below sea level"],
  [33.9, "33.9 S"],
  ["UTC+3", "UTC-3"],
  ["B", "B-"],
  ["a.lind@x.com", "a-lind@x.com"],
  ["2021-03-04 15:30:00", "2021-03-04T15:31:00"],
  [["Ada", "Bo"], '["Cy", "Ada", "Bo"]'],
  [120, "[]"],
  ["A+", '"A-"'],
  ["9007199254740993", "9007199254740992"],
  ["Ada Lind", "Lind Ada"],
  ["Ada Lind", "Ada"],
  ["Toy Story", "Toy Story 2"],
  ["nurse", "head nurse"],
  [ROWS, '[["Ada", "Lind", 5.126], ["Bo", "Marsh", 3]]'],
  [ROWS, '[["Ada", "Marsh", 3], ["Bo", "Lind", 5.126]]'],
  [ROWS, '["Ada Lind", "Bo Marsh"]'],
  [ROWS, "Ada Lind 5.126, Bo Marsh 3"],
])("gold %j is not stated by %j", async (gold, line) => expect(await statusOf(gold, line)).toBe("failed"));

test("the question decides the unit, the order and how far a number may be rounded", async () => {
  const inFeet = (line) => statusOf(692, line, "How high is it, in feet?");
  expect([await inFeet("692 feet"), await inFeet("692 metres")]).toEqual(["passed", "failed"]);
  const sorted = (line) => statusOf(["Ada", "Bo"], line, "List them in alphabetical order.");
  expect([await sorted('["Ada", "Bo"]'), await sorted('["Bo", "Ada"]')]).toEqual(["passed", "failed"]);
  for (const question of ["Which books were ordered by Lucas?", "What is in the order ID 931?"])
    expect(await statusOf(["Ada", "Bo"], '["Bo", "Ada"]', question)).toBe("passed");
  const tied = [
    ["Ada", 5],
    ["Bo", 5],
    ["Cy", 3],
  ];
  expect(await statusOf(tied, '[["Bo", 5], ["Ada", 5], ["Cy", 3]]', "Rank them by goals.")).toBe("passed");
  expect(await statusOf(74.6, "75", "What is it, to the nearest whole number?")).toBe("passed");
});

test("a value's name must be that of its column, and its unit the one asked for", async () => {
  const record = [["get_record", {}, { wins: 40, losses: 12 }]];
  const statusFor = async (line) =>
    (await scoreCase("How many wins and losses?", [[40, 12]], `Final answer: ${line}`, record)).status;
  expect(await statusFor('{"losses": 12, "wins": 40}')).toBe("passed");
  expect([await statusFor('{"losses": 40, "wins": 12}'), await statusFor("40 losses, 12 wins")]).toEqual([
    "failed",
    "failed",
  ]);
  expect(await statusOf(692, '{"metres": 692}', "How high is it, in feet?")).toBe("failed");
  expect(await statusOf(27, '{"player": "Ada", "goals": 27}', "How many goals has Ada?")).toBe("passed");
  expect(await statusOf(27, '{"player": "Bo", "goals": 27}', "How many goals has Ada?")).toBe("failed");
  for (const line of ["27%", "$27"]) expect(await statusOf(27, line, "How many goals has she?")).toBe("failed");
  expect(await statusOf("2021-03-04 15:30:00", '"2021-03-04"', "On what date?")).toBe("passed");
});

test.each([
  ["1992-11-06", "11/06/1992"],
  ["2021-03-04 15:30:00", "March 4, 2021 at 3:30 PM"],
  [26.714285, "187/7"],
  ["Ada Lind", "Lind, Ada"],
  ["I can not answer.", "I can not answer, but probably 50000"],
])("whether %j is stated by %j is left to a model", async (gold, line) =>
  expect(await statusOf(gold, line)).toBe("unscored"),
);

test("a command's stated answer counts after a log line, and its NaN is an error", async () => {
  const entryOf = async (stdout) => {
    const { folder } = await run({
      data: oneTask(),
      agentCommand: `cat ${put(join(scratch(), "out.txt"), stdout)}`,
    });
    return journalTasks(folder)[0];
  };
  expect((await entryOf('loading...\n{"answer": "545", "value": 7}\n')).answer).toBe("545\nFinal answer: 7");
  expect((await entryOf('{"answer": "545", "value": NaN}')).outcome).toBe("agent_error");
});

test("what no comparison can settle is undecided", async () => {
  expect(await statusOf([[30, 12]], "[12, 30]", "How many wins and losses?")).toBe("unscored");
  const sentence = "The ferry was replaced by a bridge in the spring of 1994.";
  const passage = [["query_river", {}, { passages: [`${sentence} It had run for ninety years before that.`] }]];
  const { status } = await scoreCase("When did the ferry stop?", sentence, "Final answer: 1994", passage);
  expect(status).toBe("unscored");
});

test("any value is read back as it was stated, whatever prose stands before it", () =>
  holds(fc.string({ unit: "binary" }), fc.jsonValue(), (prose, json) => {
    const value = JSON.parse(JSON.stringify(json));
    fc.pre(value !== null && !/\d{16}/.test(JSON.stringify(value)));
    expect(readStatedAnswer(withStatedAnswer(prose, { value }))?.value).toEqual(value);
    expect(readStatedAnswer(withStatedAnswer(prose, { value: `\\boxed{${prose}}` }))?.value).toBe(
      `\\boxed{${prose}}`,
    );
  }));

test("a line that is not the last states nothing", () => {
  expect(readStatedAnswer("Final answer: 5\nNo, wait. It is 6.")).toBeUndefined();
  expect(readStatedAnswer("She scored 27. Final answer: 30")).toEqual({ value: 30, prose: "She scored 27." });
  expect(readStatedAnswer("That is my final answer: 5")).toBeUndefined();
  expect(readStatedAnswer("So:\r\n**Final Answer**: 5\r\n\r\n")).toEqual({ value: 5, prose: "So:" });
});

const stating = (response, calls = WEIGHTS[0].calls) => ({
  async run(_input, { tools }) {
    for (const { name, arguments: args } of calls) await tools.call(name, args);
    return response;
  },
});
const oneTask = () => zoo({ tasks: WEIGHTS.slice(0, 1) });

test("a stated value is in VAKRA's file, which is valid and scores the same alone", async () => {
  const data = oneTask();
  const { folder, tasks } = await run({
    data,
    agent: stating({ content: "It is 9 lb, says Zed.", value: 545 }),
  });
  expect(tasks.t0.status).toBe("passed");
  expect(readJson(folder, "zoo.json")[0].output[0].answer).toBe("It is 9 lb, says Zed.\nFinal answer: 545");
  expect(readLines(folder, "report", "tasks.jsonl")[0].stated).toBe("545");
  const alone = scratch();
  cpSync(join(folder, "zoo.json"), join(alone, "zoo.json"));
  expect((await validateOutput([join(alone, "zoo.json")], { data })).valid).toBe(true);
  expect((await evaluateRun(alone, { data }))[0].summary.n_correct).toBe(1);
});

test("a right value must still follow from the results", async () => {
  const guess = await run({
    data: oneTask(),
    agent: stating({ value: 545 }, [call("get_kind", { name: "Moss" })]),
  });
  expect(guess.summary.failed_by_cause).toEqual({ ungrounded: 1 });
});

test.each([
  [{ content: "", value: 545, declined: true }, /both a `value` and `declined`/],
  [{ content: "", value: Number.NaN }, /holds NaN/],
  [{ content: "", value: Promise.resolve(545) }, /promise/],
  [{ content: "545", declined: "no" }, /true or false/],
  [{ value: null }, /must return/],
])("%o is the agent's error, and says why", async (response, message) => {
  const { folder } = await run({ data: oneTask(), agent: stating(response) });
  expect(journalTasks(folder)[0]).toMatchObject({
    outcome: "agent_error",
    error: expect.stringMatching(message),
  });
});

test.each([
  [{ value: [["Ada", 3]] }, 'Final answer: [["Ada",3]]'],
  [{ answer: "Sorry.", declined: true, value: null }, "Sorry.\nFinal answer: I can not answer."],
  [{ answer: 5, declined: false }, "5"],
])("a command agent's %j is stored as %j", async (printed, answer) => {
  const file = put(join(scratch(), "printed.json"), printed);
  const { folder } = await run({ data: oneTask(), agentCommand: `cat ${file}` });
  expect(journalTasks(folder)[0].answer).toBe(answer);
});

test("the agent API takes a value or a refusal, and its contract says so", async () => {
  const api = await hosted();
  const submit = async (body) => {
    const instance = await api.begin();
    await (await enter(instance)).call("get_weight", { name: "Moss" });
    const post = () => api.ask("POST", `/instances/${instance.instance_id}/submissions`, body);
    const { status, body: reply } = await post();
    expect((await post()).body).toEqual(reply);
    return reply.verdict ?? `${status} ${reply.detail}`;
  };
  expect(await submit({ value: 545 })).toBe("accepted");
  expect(await submit({ answer: "545, or possibly 546" })).not.toBe("accepted");
  expect(await submit({ answer: "545", value: 546 })).toBe("wrong_answer");
  expect(await submit({ declined: true })).toBe("wrong_answer");
  expect(await submit({ value: 545, declined: true })).toMatch(/^400 .*Give one/);
  expect(await submit({})).toMatch(/^400 .*no answer/);
  const contract = await (await fetch(`${api.url}/api/agent/v1/openapi.json`)).json();
  expect(contract.info.description).toMatch(/`value`.*`declined: true`.*Final answer.*`unscored` means/s);
});

test("the built-in agent asks for the line, and its run records the prompt's version", async () => {
  const script = (request) => {
    const { text, ...rest } = weighs(request);
    return text ? { text: `Heavier than Zed.\nFinal answer: ${/[\d.]+\d/.exec(text)}` } : rest;
  };
  const { server, evaluation, folder, summary } = await runAgainst(script);
  expect(JSON.stringify(server.requests[0])).toContain("Final answer: <value>");
  expect([summary.n_correct, evaluation.prompt_version]).toEqual([2, 2]);
  expect(readLines(folder, "journal.jsonl")[0].prompt_version).toBe(2);
});
