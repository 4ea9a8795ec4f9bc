import { join } from "node:path";
import { Journal } from "../../formats/journal.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { writeUniverses } from "../../formats/vakra/universes.js";
import { writeJsonArray } from "../../util/write-file.js";
import { writeBigDatabase } from "./big-database.js";
import { costOf, type Figure, ms, TOOLGAUGE } from "./measure.js";

const CHAIN = [
  [
    "filter_data",
    { data_label: "retrieved_data_1", key_name: "status", condition: "not_equal_to", value: "returned" },
  ],
  ["transform_data", { data_label: "filtered_data_1", key_name: "placed", operation_type: "datetime" }],
  [
    "filter_data",
    { data_label: "transformed_data_1", key_name: "placed", condition: "greater_than", value: 2020 },
  ],
  ["sort_data", { data_label: "filtered_data_2", key_name: "amount" }],
  ["aggregate_data", { data_label: "sorted_data_1", key_name: "quantity", aggregation_operation: "mean" }],
] as const;

/** The task's own time, which includes loading its table but not starting Node. */
async function runChain(folder: string, rows: number): Promise<{ ms: number; megabytes: number }> {
  const dataset = new Dataset(folder);
  writeBigDatabase(dataset.databasePath("shop"), rows);
  const tables = [{ alias: "", table: "orders", prefix: "orders" }];
  writeUniverses(dataset.universesPath("shop"), [
    ["chain", { server_type: "slot_filling", tables, joins: [] }],
  ]);
  const tool_call = CHAIN.map(([name, args]) => ({ name, arguments: args }));
  writeJsonArray(dataset.inputPath(1, "shop"), [{ uuid: "chain", dialogue: { turns: [{ query: "?" }] } }]);
  writeJsonArray(dataset.goldPath(1, "shop"), [
    { uuid: "chain", output: [{ answer: 10, sequence: { tool_call } }] },
  ]);
  const output = join(folder, "run");
  const { megabytes } = await costOf([
    TOOLGAUGE,
    "run",
    "--capability=1",
    "--agent=oracle",
    "--no-evaluate",
    `--data=${folder}`,
    `--output=${output}`,
  ]);
  const [entry] = Journal.open(output)?.entries("shop") ?? [];
  if (entry?.calls.filter(({ result }) => result && !result.is_error).length !== CHAIN.length)
    throw new Error("The chain failed.");
  return { ms: entry.duration_s * 1000, megabytes };
}

export async function benchTables(scratch: string): Promise<Figure[]> {
  const small = await runChain(join(scratch, "small"), 100_000);
  const large = await runChain(join(scratch, "large"), 1_000_000);
  const detail = `${ms(large.ms)} and ${ms(small.ms)}, loading the table included`;
  return [
    {
      name: "five-step chain on 1,000,000 rows, to 100,000",
      value: large.ms / small.ms,
      unit: "x",
      atMost: 12,
      detail,
    },
    {
      name: "its peak memory",
      value: large.megabytes,
      unit: " MB",
      atMost: 1000,
      detail: "query processes included",
    },
  ];
}
