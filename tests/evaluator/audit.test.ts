import { join } from "node:path";
import { expect, test } from "vitest";
import { auditDataset } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { readJson, scratch } from "../support/files.js";
import { call, run, WEIGHTS, zoo } from "../support/zoo.js";

const [MOSS, TULIP] = WEIGHTS;
const PLANTED = [
  ["gold_fails", { ...MOSS, query: "Weigh Moss.", calls: [call("get_mass", { name: "Moss" })] }],
  ["gold_empty", { ...MOSS, query: "Weigh Rex.", calls: [call("get_weight", { name: "Rex" })] }],
  ["answer_mismatch", { ...MOSS, query: "Moss weighs what?", answer: [[500]] }],
  [
    "answer_mismatch",
    { query: "Name the yaks.", answer: ["Moss"], calls: [call("get_names_by_kind", { kind: "yak" })] },
  ],
  ["clock", { query: "How many are born by now?", answer: 5, calls: [call("get_born")] }],
  ["breaks_policy", { ...TULIP, gold: { policy: { forbid: ["get_weight"] } } }],
  ["leak", { query: "What kind is Moss the yak?", answer: "yak", calls: [call("get_kind", { name: "Moss" })] }],
  ["duplicate", { ...MOSS, query: "how heavy is  moss" }],
];

test("each planted flaw is found, and --exclude leaves those tasks out", async () => {
  const tools = { get_born: ["one", "SELECT COUNT(*) AS total FROM animals WHERE born < date('now')"] };
  const data = zoo({ tools, tasks: [MOSS, ...PLANTED.map(([, task]) => task)] });
  const exclude = join(scratch(), "findings.json");
  expect((await toolgauge(["audit", "--no-agents", "--data", data, "--output", exclude])).code).toBe(1);
  expect(readJson(exclude).findings.map(({ uuid, kind }) => [uuid, kind])).toEqual(
    PLANTED.map(([kind], at) => [`t${at + 1}`, kind]),
  );
  const { summary, evaluation } = await run({ data, agent: "oracle", exclude });
  expect(summary).toMatchObject({ n_samples: 1, n_correct: 1 });
  expect(evaluation.excluded).toHaveLength(PLANTED.length);
});

test("sound tasks are clean, and no idle agent passes one", async () => {
  const { clean, agents } = await auditDataset({ data: zoo() });
  expect(clean).toBe(true);
  expect(agents.map(({ passed }) => passed)).toEqual(Array(7).fill(0));
});

test("a dataset that a guess from the dialogue would pass is not clean", async () => {
  const history = [{ query: "How heavy is Moss?", answer: "545" }];
  const tasks = ["Say it again.", "Once more?", "Repeat that."].map((query) => ({ ...MOSS, query, history }));
  const { clean, agents } = await auditDataset({ data: zoo({ tasks }) });
  expect([clean, agents.find(({ agent }) => agent === "commonest").too_high]).toEqual([false, true]);
});
