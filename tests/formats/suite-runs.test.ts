// Version 2 of the journal, the results and the audit, as they were first written.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { evaluateRun, runBenchmark, verify } from "../../index.js";
import { readJson, scratch } from "../support/files.js";

const FIXTURE = "tests/fixtures/formats/v2-suites";
const BANK_HASH = "9f05640b5d5b62b8c5ea522f2ce551a4db9424414a072ac586a37e27b3691d16";

function stored(runName, suiteName) {
  const root = scratch();
  cpSync(FIXTURE, root, { recursive: true });
  return { root, folder: join(root, runName), suite: join(root, suiteName) };
}

// The server that notes.yaml names is not there, so nothing can have been sent to it.
test.each([
  ["bank-run", "bank.ts", BANK_HASH],
  ["notes-run", "notes.yaml", "c9185cacb8d0712cf2504f01df60cf41bf3faeab5f9bedde95d94e84989c07f6"],
])("the stored %s verifies and rescores", async (runName, suiteName, content_sha256) => {
  const { folder, suite } = stored(runName, suiteName);
  expect(await verify(folder, { suite })).toMatchObject([{ problem: undefined, content_sha256 }]);
  await evaluateRun(folder, { suite });
  const { summary } = readJson(FIXTURE, runName, "report/results.json");
  expect(Math.min(summary.n_correct, summary.n_failed)).toBe(1);
  expect(readJson(folder, "report/results.json")).toMatchObject({ version: 2, summary });
});

test("the stored run of a module replays to its hash", async () => {
  const { folder, suite } = stored("bank-run", "bank.ts");
  const [replayed] = await runBenchmark({ suite, replay: folder, output: scratch() });
  expect(replayed.content_sha256).toBe(BANK_HASH);
});

test("the stored audit excludes its task", async () => {
  const { root, folder, suite } = stored("notes-run", "notes.yaml");
  const [{ summary }] = await evaluateRun(folder, { suite, exclude: join(root, "findings.json") });
  expect(summary).toMatchObject({ n_samples: 1, score: 1 });
});
