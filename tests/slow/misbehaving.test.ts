import fc from "fast-check";
import { expect, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { expectOnlyGuiltyFail, MISDEEDS, misbehaving } from "../support/misbehaving.js";

const SEED = Number(process.env.SEED ?? 7);
const RUNS = 4;
const bad = Object.keys(MISDEEDS);
const harmless = fc.array(fc.constantFrom("good", "good", "slow", "noisy", "oddLog", "race"), {
  minLength: 5,
  maxLength: 8,
});
const shuffled = (items) => fc.shuffledSubarray(items, { minLength: items.length });

// The misdeeds are dealt out over the runs, so that every seed meets every one.
const [dealt] = fc.sample(shuffled(bad), { seed: SEED, numRuns: 1 });
const mixes = Array.from({ length: RUNS }, (_, run) => {
  const misdeeds = dealt.filter((_kind, at) => at % RUNS === run);
  const mix = fc.tuple(
    harmless.chain((others) => shuffled([...misdeeds, ...others])),
    fc.constantFrom(1, 3, 6, 16),
  );
  return fc.sample(mix, { seed: SEED + run, numRuns: 1 })[0];
});

test.concurrent.for(mixes)(
  "among %j at concurrency %i, only the guilty fail",
  { timeout: 240_000 },
  async ([kinds, concurrency]) => {
    const [{ data, agent }, output] = [misbehaving(kinds), scratch()];
    const flags = ["--capability=2", "--data", data, "--agent", agent, "--output", output, "--json"];
    const limits = ["--timeout=3", "--max-tool-calls=50", `--concurrency=${concurrency}`];
    const { code, stdout, stderr } = await toolgauge(["run", ...flags, ...limits], { outlivesTest: true });
    expect([code, JSON.parse(stdout).finished], stderr.slice(-2000)).toEqual([0, kinds.length]);
    expectOnlyGuiltyFail(output, kinds);
    expect((await toolgauge(["verify", output], { outlivesTest: true })).stdout).toMatch(
      /^OK.*\n1 of 1 verified/,
    );
  },
);
