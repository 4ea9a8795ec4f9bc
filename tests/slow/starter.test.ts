import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { runBenchmark } from "../../index.js";
import { toolgauge } from "../support/cli.js";
import { readJson, scratch } from "../support/files.js";

const scores = async (agent) =>
  (await runBenchmark({ capability: [1, 2, 3, 4], agent, output: scratch() })).map(
    ({ evaluation }) => evaluation.summary,
  );

test("first uses at the same moment share one whole build", async () => {
  const env = { TOOLGAUGE_CACHE: scratch() };
  const results = await Promise.all(
    [1, 2].map(() => toolgauge(["call", "--domain", "hockey", "get_champion", "season=2020"], { env })),
  );
  expect(results.map(({ code, stdout }) => [code, stdout])).toEqual(
    Array(2).fill([0, expect.stringContaining("team_name")]),
  );
  expect(readdirSync(env.TOOLGAUGE_CACHE)).toHaveLength(1);
});

test("the oracle scores 100%, noop 0%, and the baseline something between", async () => {
  for (const summary of await scores("oracle"))
    expect(summary).toMatchObject({ mean_dialogue_score: 1, tool_use_rate: 1 });
  for (const summary of await scores("noop")) expect(summary).toMatchObject({ score_upper_bound: 0 });
  for (const { mean_dialogue_score: score } of await scores("baseline"))
    expect(score > 0.03 && score < 0.6).toBe(true);
});

test("in-process, stdio and HTTP connections give the same submissions", async () => {
  const submissions = [];
  for (const connection of ["in-process", "stdio", "http"]) {
    const results = await runBenchmark({
      capability: [1, 2, 3, 4],
      domains: ["countries"],
      maxSamplesPerDomain: 12,
      connection,
      output: scratch(),
      concurrency: 2,
    });
    expect(results.every(({ evaluation }) => evaluation.summary.n_samples === 12)).toBe(true);
    submissions.push(
      results.map(({ folder, evaluation }) => [
        evaluation.summary,
        readJson(folder, "countries.json").map((record) => ({ ...record, duration_s: 0 })),
      ]),
    );
  }
  expect(submissions[1]).toEqual(submissions[0]);
  expect(submissions[2]).toEqual(submissions[0]);
});
