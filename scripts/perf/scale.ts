import { cpSync } from "node:fs";
import { join } from "node:path";
import { Dataset } from "../../formats/vakra/dataset.js";
import { openDataset } from "../../library/open-dataset.js";
import { readJsonFile } from "../../util/json-file.js";
import { writeJsonArray } from "../../util/write-file.js";
import { costOf, type Figure, ms, type ProcessCost, TOOLGAUGE } from "./measure.js";

/** The starter's hockey tasks over and over, all in one domain, which is the hardest case for memory. */
async function runTasks(folder: string, count: number): Promise<ProcessCost> {
  const starter = await openDataset({ data: "starter" });
  const dataset = new Dataset(folder);
  for (const part of ["catalogPath", "databasePath"] as const)
    cpSync(starter[part]("hockey"), dataset[part]("hockey"));
  for (const part of ["inputPath", "goldPath"] as const) {
    const records = readJsonFile(starter[part](2, "hockey")) as object[];
    writeJsonArray(
      dataset[part](2, "hockey"),
      Array.from({ length: count }, (_, at) => ({ ...records[at % records.length], uuid: `task-${at}` })),
      0,
    );
  }
  return costOf([
    TOOLGAUGE,
    "run",
    "--capability=2",
    "--agent=oracle",
    "--fail-under=1",
    `--data=${folder}`,
    `--output=${join(folder, "run")}`,
  ]);
}

export async function benchScale(scratch: string): Promise<Figure[]> {
  const small = await runTasks(join(scratch, "small"), 5000);
  const large = await runTasks(join(scratch, "large"), 50_000);
  const sizes = `${large.megabytes.toFixed(0)} MB and ${small.megabytes.toFixed(0)} MB`;
  return [
    {
      name: "time of 50,000 tasks, to 5,000",
      value: large.ms / small.ms,
      unit: "x",
      atMost: 11,
      detail: `${ms(large.ms)} and ${ms(small.ms)}, run and scored`,
    },
    {
      name: "their peak memory",
      value: large.megabytes / small.megabytes,
      unit: "x",
      atMost: 1.5,
      detail: sizes,
    },
  ];
}
