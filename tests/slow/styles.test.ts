import { expect, test } from "vitest";
import { openDataset } from "../../index.js";
import { STYLES, wrongVersions } from "../support/answer-styles.js";
import { eachTask, scoreStatedGold } from "../support/score-answers.js";

test("right answers pass in every style, and minimally wrong ones do not", { timeout: 400_000 }, async () => {
  const right = [];
  const wrong = [];
  const visit = async (gold, score, all) => {
    const sibling = all.find(
      ({ template, uuid, calls }) => template === gold.template && uuid !== gold.uuid && calls.length > 0,
    );
    for (const style of Object.values(STYLES)) right.push(await score(style(gold.answer, gold.query)));
    for (const answer of wrongVersions(gold.answer, sibling?.answer[0][0] ?? "Nobody Known"))
      wrong.push(await score(answer));
  };
  await eachTask(await openDataset(), visit, ({ calls }) => calls.length > 0);
  const missed = right.filter(({ status }) => status !== "passed");
  const admitted = wrong.filter(({ status }) => status === "passed");
  console.log(
    `${right.length - missed.length} of ${right.length} right answers pass, and ${admitted.length} of ${wrong.length} wrong ones`,
  );
  expect(missed.filter(({ status }) => status === "failed")).toEqual([]);
  expect(missed.length / right.length, JSON.stringify(missed.slice(0, 5))).toBeLessThanOrEqual(0.02);
  expect(admitted.length / wrong.length, JSON.stringify(admitted.slice(0, 5))).toBeLessThanOrEqual(0.005);
});

test("every stated gold passes under any prose, and every corruption of it fails", {
  timeout: 400_000,
}, async () => {
  const { tasks, right, wrong, missed, admitted } = await scoreStatedGold(await openDataset());
  console.log(`${right} right and ${wrong} corrupted statements`);
  expect([tasks, missed, admitted]).toEqual([1189, [], []]);
  expect(wrong).toBeGreaterThan(10 * tasks);
});
