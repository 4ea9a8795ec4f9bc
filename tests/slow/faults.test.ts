import { expect, test } from "vitest";
import { isInjectedFault } from "../../environment/faults.js";
import { openDataset, verify } from "../../index.js";
import { journalTasks } from "../support/files.js";
import { run } from "../support/zoo.js";

const HOCKEY = { data: "starter", domains: ["hockey"] };

const FAULTS = { faultRate: 0.3, seed: 7 };

/** Knows the right call, answers from its result, and tries it so many times. */
async function persistent(attempts) {
  const gold = (await openDataset(HOCKEY)).gold(2, "hockey");
  return {
    async run(_input, { tools, task }) {
      const [{ name, arguments: args }] = gold.get(task.uuid).calls;
      for (let attempt = 0; attempt < attempts; attempt++) {
        const { text, isError } = await tools.call(name, args);
        if (!isError) return { content: text };
      }
      return { content: "The tool is down." };
    },
  };
}

test("an agent that retries keeps its score at a 30% fault rate, and one that does not loses", async () => {
  const calm = await run({ ...HOCKEY, agent: await persistent(1) });
  const retrying = await run({ ...HOCKEY, ...FAULTS, agent: await persistent(4) });
  const hasty = await run({ ...HOCKEY, ...FAULTS, agent: await persistent(1) });
  const [whole, kept, left] = [calm, retrying, hasty].map(({ summary }) => summary.mean_dialogue_score);
  console.log(`No faults ${whole}, with retries ${kept}, without ${left}`);
  expect(kept / whole).toBeGreaterThanOrEqual(0.95);
  expect(left / whole).toBeLessThan(0.8);
  expect(retrying.evaluation.faults.recovery_rate).toBeGreaterThan(0.9);
  expect(retrying.evaluation.faults.wasted_calls).toBeGreaterThan(hasty.evaluation.faults.wasted_calls);
  expect(hasty.evaluation.faults).toMatchObject({
    recovery_rate: 0,
    score_lost: expect.closeTo(whole - left, 1),
  });
});

test.each([1, 2, 3, 4])(
  "capability %i has one content hash for a seed, at any concurrency",
  async (capability) => {
    const options = { ...HOCKEY, ...FAULTS, capability, maxSamplesPerDomain: 40, evaluate: false };
    const alone = await run({ ...options, concurrency: 1 });
    expect((await run({ ...options, concurrency: 16 })).content_sha256).toBe(alone.content_sha256);
    const faultsOf = ({ folder }) =>
      journalTasks(folder).flatMap(({ uuid, calls }) =>
        calls.some(({ result }) => isInjectedFault(result.text)) ? uuid : [],
      );
    expect(faultsOf(await run({ ...options, seed: 8, concurrency: 1 }))).not.toEqual(faultsOf(alone));
    expect(await verify(alone.folder, HOCKEY)).toMatchObject([{ problem: undefined }]);
  },
);
