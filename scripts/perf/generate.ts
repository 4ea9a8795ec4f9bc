import { join } from "node:path";
import type { Generation } from "../../library/generate-dataset.js";
import { writeBigDatabase } from "./big-database.js";
import { type Bench, costOf, ms, type ProcessCost, TOOLGAUGE } from "./measure.js";

async function generateFrom(folder: string, rows: number): Promise<ProcessCost & { made: string }> {
  const source = join(folder, "shop.sqlite");
  writeBigDatabase(source, rows);
  const cost = await costOf([TOOLGAUGE, "generate", source, `--data=${join(folder, "bench")}`, "--json"]);
  const [domain] = (JSON.parse(cost.stdout) as Generation).domains;
  return { ...cost, made: `${domain?.tools} tools, ${Object.values(domain?.tasks ?? {}).join("+")} tasks` };
}

export const benchGenerate: Bench = async (scratch) => {
  const small = await generateFrom(join(scratch, "small"), 100_000);
  const large = await generateFrom(join(scratch, "large"), 1_000_000);
  return [
    {
      name: "time to generate from 1,000,000 rows, to 100,000",
      value: large.ms / small.ms,
      unit: "x",
      atMost: 12,
      detail: `${ms(large.ms)} (${large.made}) and ${ms(small.ms)} (${small.made}), audit included`,
    },
    {
      name: "its peak memory",
      value: large.megabytes,
      unit: " MB",
      atMost: 1000,
      detail: `query processes included; ${small.megabytes.toFixed(0)} MB for 100,000 rows`,
    },
  ];
};
