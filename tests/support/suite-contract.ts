// What the engine must do with any suite. A new suite adds itself to SUBJECTS.
import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { REPORT_FILES } from "../../formats/report-files.js";
import { compareRuns, evaluateRun, runBenchmark, verify } from "../../index.js";
import { runWorker } from "../../library/queue-worker.js";
import { journalTasks, put, readJson, readLines, readText, scratch } from "./files.js";

const TASKS = 3;

const capability = (number) => ({
  name: `capability ${number}`,
  source: "suites/vakra",
  choice: { capability: number, data: "starter", domains: ["countries"] },
});
const example = (file, source) => ({ name: file, source, choice: { suite: `examples/suites/${file}` } });

export const SUBJECTS = [
  ...[1, 2, 3, 4].map(capability),
  example("filesystem.yaml", "suites/custom"),
  example("memory.yaml", "suites/custom"),
  example("bank.ts"),
];

/** `startQueue` gives a Redis. The other steps need no service. */
export function suiteContract({ choice }, startQueue = undefined) {
  async function run(options = {}) {
    const usual = { ...choice, agent: "oracle", maxSamplesPerDomain: TASKS, output: scratch() };
    const [result] = await runBenchmark({ ...usual, ...options });
    return result;
  }
  const problemsOf = async (folder) => (await verify(folder)).flatMap(({ problem }) => problem ?? []);
  let whole = {};
  beforeAll(async () => {
    whole = await run();
  });

  test("the oracle passes, and every file of the report says so", () => {
    const { folder } = whole;
    expect(REPORT_FILES.filter((file) => !existsSync(join(folder, "report", file)))).toEqual([]);
    expect(readJson(folder, "report/results.json").summary).toMatchObject({ score: 1, n_samples: TASKS });
    const rows = readLines(folder, "report/tasks.jsonl");
    expect(rows.map(({ status }) => status)).toEqual(Array(TASKS).fill("passed"));
    for (const file of ["index.html", "tasks.csv"])
      for (const { uuid } of rows) expect(readText(folder, "report", file)).toContain(uuid);
    expect(readText(folder, "report/summary.md")).toContain("100.0%");
    const [low, high] = whole.evaluation.summary.interval;
    expect(low).toBeLessThan(0.5);
    expect(high).toBe(1);
  });

  test("an interrupted run resumes, by its folder alone, to the hash of a whole one", async () => {
    const stop = new AbortController();
    const onProgress = ({ finished }) => finished === 1 && stop.abort();
    const { folder, finished } = await run({ concurrency: 1, signal: stop.signal, onProgress });
    expect(finished).toBe(1);
    const [partial] = await evaluateRun(folder);
    expect(partial.summary).toMatchObject({ score: 1 / TASKS, unscored_by_cause: { not_run: TASKS - 1 } });
    const [resumed] = await runBenchmark({ resume: true, output: folder });
    expect(resumed.content_sha256).toBe(whole.content_sha256);
    expect(journalTasks(folder)).toHaveLength(TASKS);
    expect(await problemsOf(folder)).toEqual([]);
  });

  test("injected faults cost the oracle its score, are counted, and verify with their repeats", async () => {
    // Enough to reach a task that writes, since an oracle knows the answer to one that only reads.
    const tasks = 5;
    const { folder, evaluation } = await run({ faultRate: 1, repeats: 2, maxSamplesPerDomain: tasks });
    const calls = journalTasks(folder).flatMap((task) => task.calls);
    expect(calls.length).toBeGreaterThanOrEqual(TASKS);
    expect(evaluation.faults).toMatchObject({ injected: calls.length, recovery_rate: 0 });
    expect(evaluation.summary.n_failed).toBeGreaterThan(0);
    // An injected fault is the agent's to meet. Only a judge's doubt may leave a task without a score.
    expect(evaluation.summary.n_unscored).toBe(evaluation.summary.unscored_by_cause.undecided ?? 0);
    expect(evaluation.faults.score_lost).toBe(evaluation.summary.n_failed / evaluation.summary.n_samples);
    expect(evaluation.repeats).toMatchObject({ k: 2, mean: { value: evaluation.summary.score } });
    expect((await verify(folder)).map(({ problem }) => problem)).toEqual([undefined, undefined]);
  });

  test("a budget fails every task, and compare shows each as lost", async () => {
    const { folder, evaluation } = await run({ maxToolCalls: 0 });
    expect(evaluation.summary).toMatchObject({ score: 0, failed_by_cause: { budget: TASKS } });
    for (const row of readLines(folder, "report/tasks.jsonl"))
      expect(row).toMatchObject({ status: "failed", cause: "budget", reason: expect.stringMatching(/call/) });
    const comparison = compareRuns(whole.folder, folder);
    expect(comparison).toMatchObject({ n_paired: TASKS, difference: -1, warnings: [] });
    expect(comparison.flipped.map(({ a, b }) => [a, b])).toEqual(Array(TASKS).fill([1, 0]));
  });

  test("verify passes the run, and names an edit to its journal or its report", async () => {
    expect(await problemsOf(whole.folder)).toEqual([]);
    const edits = [
      ["journal.jsonl", '"outcome":"answered"', '"outcome":"agent_error"', /no longer match its hash/],
      ["report/tasks.jsonl", '"status":"passed"', '"status":"failed"', /tasks\.jsonl/],
    ];
    for (const [file, was, is, problem] of edits) {
      const copy = scratch();
      cpSync(whole.folder, copy, { recursive: true });
      put(join(copy, file), readText(copy, file).replace(was, is));
      expect(await problemsOf(copy)).toEqual([expect.stringMatching(problem)]);
    }
  });

  if (!startQueue) return;
  test("a worker on a queue gives the hash of a local run", async () => {
    const redis = await startQueue();
    const stop = new AbortController();
    const events = [];
    const { data, suite } = choice;
    const onEvent = (text) => events.push(text);
    const worker = runWorker({ data, suite, queue: redis.url, signal: stop.signal, onEvent });
    try {
      const { content_sha256, evaluation } = await run({ queue: redis.url });
      expect(content_sha256).toBe(whole.content_sha256);
      expect(evaluation.summary.score).toBe(1);
    } finally {
      stop.abort();
      await worker;
      await redis.stop();
    }
    expect(events.filter((text) => text.endsWith(" answered"))).toHaveLength(TASKS);
  });
}
