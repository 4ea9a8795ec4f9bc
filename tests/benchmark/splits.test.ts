import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluateRun, validateOutput } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { run, WEIGHTS, zoo } from "../support/zoo.js";

runQueriesInProcess();

/** As in VAKRA's data, the splits have different domains. Only train has farm, and both have zoo. */
function twoSplits() {
  const root = zoo({ tasks: WEIGHTS.slice(0, 1) });
  zoo({ root, split: "train", domain: "farm" });
  cpSync(join(zoo({ split: "train", tasks: WEIGHTS.slice(0, 3) }), "train"), join(root, "train"), {
    recursive: true,
  });
  return root;
}

test.each([
  [undefined, "test", 1],
  [["zoo"], "test", 1],
  [["farm"], "train", 5],
  [["farm", "zoo"], "train", 8],
])("with the domains %j and no --split, a run takes %s", async (domains, split, tasks) => {
  const remarks = [];
  const onProgress = (progress) => remarks.push(...(progress.remarks ?? []));
  const { settings, summary, evaluation } = await run({
    data: twoSplits(),
    domains,
    agent: "oracle",
    onProgress,
  });
  expect([settings.split, summary.n_correct]).toEqual([split, tasks]);
  expect(evaluation.notes.join().includes("train split")).toBe(split === "train");
  expect(remarks.join().includes("Running on the train split")).toBe(split === "train");
});

test("a split that was asked for is never swapped, and the error names the one that has the tasks", async () => {
  await expect(run({ data: twoSplits(), domains: ["farm"], split: "test" })).rejects.toThrow(
    /add --split train/,
  );
});

test("a train run stays on train once test tasks have arrived", async () => {
  const data = zoo({ split: "train" });
  const { folder } = await run({ data, agent: "oracle" });
  cpSync(join(zoo({ tasks: WEIGHTS.slice(0, 1) }), "test"), join(data, "test"), { recursive: true });
  expect((await toolgauge(["run", "--resume", folder], { env: { TOOLGAUGE_DATA: data } })).stdout).toContain(
    "5 of 5",
  );
});

test("bare predictions are scored and validated on the split that has their domain, or their gold folder", async () => {
  const data = twoSplits();
  const bare = async (domain) => {
    const { folder } = await run({ data, domains: [domain], split: "train", agent: "oracle" });
    const copy = scratch();
    cpSync(join(folder, `${domain}.json`), join(copy, `${domain}.json`));
    return copy;
  };
  const farm = await bare("farm");
  expect((await validateOutput([farm], { data })).files).toMatchObject([{ compared: true, warnings: [] }]);
  expect((await evaluateRun(farm, { data }))[0].domains.farm.summary.num_correct).toBe(5);
  const goldFolder = join(data, "train/capability_2_dashboard_apis/output");
  const [{ summary }] = await evaluateRun(await bare("zoo"), { goldFolder, domains: ["zoo"] });
  expect(summary.n_correct).toBe(3);
});
