import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { Dataset } from "../../formats/vakra/dataset.js";
import { auditDataset } from "../../library/audit-dataset.js";
import { generateDataset } from "../../library/generate-dataset.js";
import { runBenchmark } from "../../library/run-benchmark.js";
import { hashFile } from "../../util/files.js";
import { PACKAGE_ROOT } from "../../util/package-info.js";
import { Database } from "../../util/sqlite.js";
import { scratch } from "../support/files.js";

export const SHOP = join(PACKAGE_ROOT, "examples/shop");

export function databaseOf(sql, name = "mine.sqlite") {
  const path = join(scratch(), name);
  new Database(path).exec("PRAGMA foreign_keys = OFF").exec(sql).close();
  return path;
}

/** Opens a statement that can select from `n(i)`, which counts from 1. */
export const upTo = (count) =>
  `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${count})`;

export async function generate(source, options = {}) {
  const made = await generateDataset({ source, data: join(scratch(), "bench"), tasks: 20, ...options });
  const dataset = new Dataset(made.data);
  const { domain } = made.domains[0];
  const gold = (capability) => [...(dataset.gold(capability, domain)?.values() ?? [])];
  return { ...made, ...made.domains[0], dataset, gold, catalog: dataset.catalog(domain).tools };
}

export const filesIn = (root) =>
  readdirSync(root, { recursive: true })
    .sort()
    .filter((name) => statSync(join(root, name)).isFile());

export const hashesIn = (root) =>
  Object.fromEntries(filesIn(root).map((name) => [name, hashFile(join(root, name))]));

export async function expectSound({ data, tasks }) {
  expect(await auditDataset({ data })).toMatchObject({ clean: true, findings: [] });
  const capability = Object.keys(tasks).map(Number);
  const results = await runBenchmark({ data, capability, agent: "oracle", output: scratch() });
  expect(results.map(({ evaluation }) => evaluation.summary.mean_dialogue_score)).toEqual(
    capability.map(() => 1),
  );
}
