import { join } from "node:path";
import { expect, it } from "vitest";
import { readLabels } from "../../formats/labels.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { zoo } from "../support/zoo.js";
import { explorer, runsOf, weigher } from "./support.js";

const mark = (check, should_pass) => ({ mark: { check, should_pass } });

async function reviewing() {
  const data = zoo();
  const runs = await runsOf(data, { a: weigher(["Tulip"]) });
  const api = await explorer({ data, runs });
  const save = (uuid, review) =>
    api.ask("PUT", "review", { run: "a", domain: "zoo", uuid }, { ratings: {}, notes: "", ...review });
  return { data, runs, api, save };
}

it("saves a review beside the run, where the validator leaves it alone", async () => {
  const { runs, save } = await reviewing();
  await save("t0", { notes: "first" });
  await save("t0", { ratings: { naturalness: 4, faithfulness: 3 }, notes: "=1+1\n<b>" });
  await save("t1", { notes: "gone again" });
  await save("t1", {});
  expect(readJson(runs, "a/review/reviews.json")).toMatchObject({
    version: 1,
    reviews: [
      { uuid: "t0", notes: "=1+1\n<b>", mean_quality_score_1_to_4: 3.5, updated_at: expect.any(String) },
    ],
  });
  expect((await toolgauge(["validate", join(runs, "a")])).code).toBe(0);
});

it("exports marks that calibrate reads, and counts the same disputes", async () => {
  const { api, save } = await reviewing();
  await save("t0", mark("correct", true));
  await save("t1", mark("correct", true));
  await save("t2", mark("grounded", true));
  await save("t3", mark("finished", true));
  await save("t4", { notes: "no mark" });
  expect(await api.get("reviews", { run: "a" })).toMatchObject({ agreed: 3, disputed: 1, calibrationRows: 3 });
  const file = put(
    join(scratch(), "labels.jsonl"),
    (await api.ask("GET", "reviews/labels.jsonl", { run: "a" })).text,
  );
  expect(readLabels(file)).toMatchObject([
    { references: undefined, evidence: [expect.stringContaining("7.5")], label: true },
    { references: [[[410.25]]], answer: "It weighs 1.5 kg.", label: true },
    { references: [[[545]]], label: true },
  ]);
  const { code, stdout } = await toolgauge(["calibrate", file]);
  expect([code, stdout]).toEqual([0, expect.stringContaining("66.7%")]);
});

it("does not export a mark once the task has another answer", async () => {
  const { data, runs, api, save } = await reviewing();
  await save("t1", mark("correct", false));
  await runsOf(data, { a: weigher() }, { overwrite: true }, runs);
  expect((await api.get("reviews", { run: "a" })).reviews.items[0].finding).toBe("outdated");
  expect((await api.ask("GET", "reviews/labels.jsonl", { run: "a" })).text).toBe("");
});

it.each([
  [{ ratings: { naturalness: 5 } }, /ratings.naturalness/],
  [{ ratings: { naturalness: 0 } }, /from 1 to 4/],
  [{ ratings: { retrieval_sufficiency: 2 } }, /no scale/],
  [mark("tool_use", true), /no check "tool_use"/],
  [{ notes: "x".repeat(10_001) }, /notes/],
])("refuses a bad review: %#", async (review, detail) => {
  expect(await (await reviewing()).save("t0", review)).toMatchObject({
    status: 400,
    body: { detail: expect.stringMatching(detail) },
  });
});

it("does not write over reviews from a later release", async () => {
  const { runs, save } = await reviewing();
  const path = put(join(runs, "a/review/reviews.json"), { format: "toolgauge-reviews", version: 3 });
  expect((await save("t0", { notes: "x" })).body.detail).toMatch(/Upgrade/);
  expect(readText(path)).toContain('"version":3');
});
