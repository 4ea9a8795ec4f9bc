import { cpSync, existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { AUDIT_FORMAT } from "../../formats/findings.js";
import { evaluateRun, runBenchmark, verify } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, readLines, readText, scratch } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { run, zoo } from "../support/zoo.js";
import { explorer, weigher } from "../tools-explorer/support.js";
import { copyOf, filesOf, judgedRun, problemsIn } from "./verify-support.js";

runQueriesInProcess();

test("verify rescores without writing or asking, and names the model's verdicts as unchecked", async () => {
  const { folder, server } = await judgedRun();
  const snapshot = () => filesOf(folder).map((name) => [name, statSync(join(folder, name)).mtimeMs]);
  const [before, asked] = [snapshot(), server.requests.length];
  const { code, stdout } = await toolgauge(["verify", folder]);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/^OK.*\n +Not checked: .* model judge house on 1 task/),
  ]);
  expect([snapshot(), server.requests.length]).toEqual([before, asked]);
  rmSync(join(folder, "report/verdicts.jsonl"));
  expect(await problemsIn(folder)).toEqual([]);
});

test("an edit to what a journal says of its dataset is named as an edit, unlike a dataset that is gone", async () => {
  const data = zoo();
  const { folder } = await run({ data, agent: "oracle", maxSamplesPerDomain: 1 });
  const journal = readText(folder, "journal.jsonl");
  const { dataset, dataset_files } = readLines(folder, "journal.jsonl")[0];
  for (const [from, to] of [
    [JSON.stringify(dataset.path), '"elsewhere"'],
    [dataset.sha256, "0"],
    [Object.values(dataset_files)[0], "0"],
    ['"split":"test"', '"split":"train"'],
    ['"capability":2', '"capability":3'],
    ['"domains":["zoo"]', '"domains":["farm"]'],
  ]) {
    const copy = copyOf(folder);
    put(join(copy, "journal.jsonl"), journal.replace(from, to));
    const [{ problem, inconclusive }] = await verify(copy);
    expect([problem, inconclusive], from).toEqual([expect.stringContaining("journal was edited"), undefined]);
  }
  rmSync(data, { recursive: true });
  await expect(verify(folder)).rejects.toThrow("dataset is no longer at");
});

test("a report of another run, whole and consistent in itself, does not verify", async () => {
  const data = zoo();
  const [bad, good] = [await run({ data, agent: weigher(["Moss"]) }), await run({ data, agent: weigher() })];
  cpSync(join(good.folder, "report"), join(bad.folder, "report"), { recursive: true });
  expect(await problemsIn(bad.folder)).toEqual([
    expect.stringMatching(/Task t0 .* status is "passed", not "failed"/),
  ]);
  // Neither does it help to claim that another build wrote it, under rules that can no longer be run.
  for (const file of ["summary.json", "results.json"]) {
    const path = join(bad.folder, "report", file);
    put(path, { ...readJson(path), build: undefined, rules_version: undefined });
  }
  expect(await problemsIn(bad.folder)).toEqual([expect.stringContaining("older than the run")]);
});

test.each([
  [
    "report/summary.json",
    /"mean_dialogue_score": 0/g,
    '"mean_dialogue_score": 1',
    /mean_dialogue_score is 1, not 0/,
  ],
  ["report/results.json", '"score":0', '"score":1', /Task t0 .*results.json .* score is 1, not 0/],
  ["report/summary.md", "| 0.0%", "| 100.0%", /summary.md does not show/],
  ["zoo.json", undefined, undefined, /zoo.json is missing/],
  ["zoo_tools.json", '"get_weight",', "", /zoo_tools.json differs/],
  ["report/index.html", undefined, undefined, /index.html is missing/],
  ["journal.jsonl", undefined, undefined, /no journal/],
])("an edit to %s is named, and marked on the leaderboard", async (file, from, to, problem) => {
  const [data, runs, site] = [zoo(), scratch(), scratch()];
  await run({ data, agent: "noop", output: join(runs, "honest") });
  const { folder } = await run({ data, agent: "noop", output: join(runs, "edited") });
  const api = await explorer({ data, runs });
  const marks = async () =>
    Object.fromEntries(
      (await api.get("leaderboard"))[0].entries.map((entry) => [entry.run, entry.verification]),
    );
  await expect.poll(marks, { timeout: 60_000 }).toEqual({ honest: "verified", edited: "verified" });
  if (from) put(join(folder, file), readText(folder, file).replace(from, to));
  else rmSync(join(folder, file));
  expect(await toolgauge(["verify", folder])).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(problem),
  });
  const mark = file === "journal.jsonl" ? "unverifiable" : "differs";
  await expect.poll(marks, { timeout: 60_000 }).toEqual({ honest: "verified", edited: mark });
  if (!file.startsWith("report/summary")) return;
  await toolgauge(["explore", "--runs", runs, "--export", site]);
  expect(readText(site, "index.html").match(/>does not verify</g)).toHaveLength(1);
  await toolgauge(["validate", folder, "--summary", join(site, "entry.json")]);
  expect(readJson(site, "entry.json").verification).toBe("differs");
});

test("a repeat cannot be swapped for another, or dropped", async () => {
  const { folder } = await run({ data: zoo(), agent: "oracle", repeats: 3 });
  cpSync(join(folder, "repeats/2"), join(folder, "repeats/3"), { recursive: true });
  expect(await problemsIn(folder)).toEqual([expect.stringContaining("settings.seed is 1, not 2")]);
  rmSync(join(folder, "repeats/3"), { recursive: true });
  expect(await problemsIn(folder)).toEqual([expect.stringContaining("repeats.k is 3, not 2")]);
});

test("the report over all capabilities is checked, and follows a part that is scored again", async () => {
  const output = scratch();
  const options = { domains: ["airports", "countries"], maxSamplesPerDomain: 2, agent: "oracle", output };
  const [{ folder }] = await runBenchmark({ ...options, capability: [3, 2] });
  const { domain, uuid } = readLines(folder, "report/tasks.jsonl")[0];
  const findings = [{ capability: 3, domain, uuid, kind: "leak" }];
  const exclude = put(join(scratch(), "audit.json"), { format: AUDIT_FORMAT, version: 1, findings });
  await evaluateRun(folder, { domains: ["airports"], exclude });
  expect(await verify(output)).toMatchObject([
    { problem: undefined, unchecked: [] },
    {
      problem: undefined,
      unchecked: [
        expect.stringContaining("countries"),
        expect.stringContaining("1 task(s), on an audit's word"),
      ],
    },
  ]);
  await runBenchmark({ output: folder, resume: true, evaluate: false });
  expect([existsSync(join(folder, "report/summary.md")), await problemsIn(output)]).toEqual([false, []]);
  put(join(output, "report/summary.md"), readText(output, "report/summary.md").replace("| 0 |", "| 1 |"));
  expect(await problemsIn(output)).toEqual([expect.stringContaining("summary.md does not show")]);
});
