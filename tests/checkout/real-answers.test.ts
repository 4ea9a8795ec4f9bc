// The rules on the real tasks, whose tools come from the checkout.
import { beforeAll, expect, test } from "vitest";
import { openDataset } from "../../index.js";
import { readLines, scratch } from "../support/files.js";
import { referenceData } from "../support/reference-data.js";
import { scoreLabelled, scoreStatedGold } from "../support/score-answers.js";
import { importRealTasks } from "./support.js";

const data = scratch();
beforeAll(() => importRealTasks(data));

test("every stated gold passes under any prose, and every corruption of it fails", async () => {
  const { tasks, right, wrong, missed, admitted } = await scoreStatedGold(await openDataset({ data }));
  console.log(`${right} right and ${wrong} corrupted statements`);
  expect([tasks, missed, admitted]).toEqual([425, [], []]);
});

test("of the labelled answers, no right one fails, 92% pass, and at most two wrong ones do", async () => {
  const rows = readLines(referenceData("labels/answers-to-tasks.jsonl"));
  const starter = await scoreLabelled(await openDataset({ data: "starter" }), rows);
  const real = await scoreLabelled(await openDataset({ data }), rows);
  const total = (label, status) => starter[label][status] + real[label][status];
  console.log(JSON.stringify({ starter, real }));
  expect([total("right", "failed"), total("right", "passed") + total("right", "unscored")]).toEqual([0, 139]);
  expect(total("right", "passed") / 139).toBeGreaterThanOrEqual(0.92);
  expect(total("wrong", "passed")).toBeLessThanOrEqual(2);
});
