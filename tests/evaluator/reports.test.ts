import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { compareRuns } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { readText } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { call, run, scripted, WEIGHTS, zoo } from "../support/zoo.js";

runQueriesInProcess();

const [MOSS] = WEIGHTS;

test.each([
  ["tool_not_offered", [call("get_kind", { name: "Moss" })], "A yak.", { topKTools: 1 }],
  ["wrong_tool", [call("get_kind", { name: "Moss" })], "A yak.", {}],
  ["wrong_argument", [call("get_weight", { name: "Pip" })], "7.5 kg", {}],
  ["stopped_early", [], "12 kg", {}],
  ["wrong_answer", MOSS.calls, "54 kg", {}],
  ["ungrounded", [], "545 kg", {}],
  ["policy", [...MOSS.calls, call("get_animals")], "545 kg", {}],
  ["budget", [...MOSS.calls, ...MOSS.calls], "545 kg", { maxToolCalls: 1 }],
])("the first cause of a failure is %s", async (cause, calls, answer, options) => {
  const task = {
    ...MOSS,
    query: "How heavy is that kind of beast, Moss?",
    gold: { policy: { forbid: ["get_animals"] } },
  };
  const { summary } = await run({ data: zoo({ tasks: [task] }), agent: scripted(calls, answer), ...options });
  expect(summary.failed_by_cause).toEqual({ [cause]: 1 });
});

test("repeats give pass@k and pass^k", async () => {
  const turns = {};
  const agent = {
    async run(_input, { tools, task }) {
      turns[task.uuid] = (turns[task.uuid] ?? 0) + 1;
      const passes = task.uuid === "t0" || (task.uuid === "t1" && turns.t1 === 2);
      return {
        content: passes ? (await tools.call("get_weight", WEIGHTS[task.uuid[1]].calls[0].arguments)).text : "",
      };
    },
  };
  expect((await run({ data: zoo(), agent, repeats: 3 })).evaluation.repeats).toMatchObject({
    k: 3,
    mean: { value: expect.closeTo(4 / 15) },
    pass_at_k: { value: 0.4 },
    pass_hat_k: { value: 0.2 },
    n_flipped: 1,
  });
});

test("compare pairs tasks, and CI flags fail on a regression or a low score", async () => {
  const data = zoo({ tasks: [...WEIGHTS, ...WEIGHTS] });
  const [good, poor] = [
    await run({ data, agent: "oracle" }),
    await run({ data, agent: scripted(MOSS.calls, "545") }),
  ];
  const { flipped, ...comparison } = compareRuns(good.folder, poor.folder);
  expect(comparison).toMatchObject({ difference: -0.8, p_value: 2 / 256, n_paired: 10, regression: true });
  expect(flipped.map(({ uuid }) => uuid)).toEqual(["t1", "t2", "t3", "t4", "t6", "t7", "t8", "t9"]);
  const codeOf = async (...args) => (await toolgauge([...args, "--data", data])).code;
  expect([
    await codeOf("compare", good.folder, poor.folder, "--fail-on-regression"),
    await codeOf("compare", poor.folder, good.folder, "--fail-on-regression"),
    await codeOf("evaluate", poor.folder, "--fail-under=21%"),
    await codeOf("evaluate", poor.folder, "--fail-under=0.2"),
  ]).toEqual([1, 0, 1, 0]);
});

test("an agent's text stays text in the page and in the spreadsheet", async () => {
  const answer = '=HYPERLINK("x"),\n<script>alert(1)</script>';
  const { folder } = await run({ data: zoo({ tasks: [MOSS] }), agent: scripted(MOSS.calls, answer) });
  const page = readText(folder, "report/index.html");
  expect(page).toContain("&lt;script>alert(1)");
  expect(page).not.toMatch(/<script>alert|(src|href)="http/);
  expect(parse(readText(folder, "report/tasks.csv"), { columns: true, bom: true })).toMatchObject([
    { uuid: "t0", answer: `'${answer}` },
  ]);
  expect(readText(folder, "report/summary.md")).toMatch(/\| zoo .*0\.0%/);
});
