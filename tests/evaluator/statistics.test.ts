import { describe, expect, test } from "vitest";
import { kappa, power } from "../../evaluator/statistics/agreement.js";
import { ClusteredMean } from "../../evaluator/statistics/clustered-mean.js";
import { pairedTest } from "../../evaluator/statistics/paired.js";
import { Random } from "../../util/random.js";

const TRIALS = 2000;

function meanOf(values, templateOf = () => undefined) {
  const mean = new ClusteredMean();
  for (const [at, value] of values.entries()) mean.add(value, templateOf(at));
  return mean;
}

describe.each([
  { tasks: 100, perTemplate: 1, rate: 0.5, spread: 0 },
  { tasks: 60, perTemplate: 1, rate: 0.85, spread: 0 },
  { tasks: 240, perTemplate: 4, rate: 0.5, spread: 0.45 },
  { tasks: 300, perTemplate: 5, rate: 0.25, spread: 0.24 },
])("simulated %j", ({ tasks, perTemplate, rate, spread }) => {
  /** Each template is easier or harder than the true rate for this agent, so its tasks go together. */
  function attempt(random) {
    const rates = Array.from({ length: tasks / perTemplate }, () => rate + random.pick([-spread, spread]));
    return Array.from({ length: tasks }, (_, at) => Number(random.chance(rates[Math.floor(at / perTemplate)])));
  }
  const templateOf = (at) => (perTemplate > 1 ? `q${Math.floor(at / perTemplate)}` : undefined);
  const shareOf = (holds) => {
    const random = new Random(`${tasks}`);
    return Array.from({ length: TRIALS }, () => holds(random)).filter(Boolean).length / TRIALS;
  };

  test("intervals cover the true score 93 to 97% of the time", () => {
    const covered = shareOf((random) => {
      const [low, high] = meanOf(attempt(random), templateOf).estimate().interval;
      return low <= rate && rate <= high;
    });
    console.log(`${tasks} tasks: coverage ${covered}`);
    expect(covered).toBeGreaterThanOrEqual(0.93);
    expect(covered).toBeLessThanOrEqual(0.97);
  });

  test("equal agents differ significantly at most 6% of the time", () => {
    const significant = shareOf((random) => {
      const [a, b] = [attempt(random), attempt(random)];
      return (
        pairedTest(
          meanOf(
            b.map((value, at) => value - a[at]),
            templateOf,
          ),
        ).p_value < 0.05
      );
    });
    console.log(`${tasks} tasks: false alarms ${significant}`);
    expect(significant).toBeGreaterThan(0.005);
    expect(significant).toBeLessThanOrEqual(0.06);
  });
});

test("without templates the test is McNemar's exact one", () => {
  const differences = [...Array(9).fill(1), -1, ...Array(40).fill(0)];
  expect(pairedTest(meanOf(differences))).toMatchObject({
    difference: 0.16,
    p_value: expect.closeTo(22 / 1024, 9),
  });
});

test("kappa and power have their textbook values", () => {
  const cells = [
    [1, 1, 20],
    [1, 0, 5],
    [0, 1, 10],
    [0, 0, 15],
  ];
  expect(kappa(cells.flatMap(([a, b, count]) => Array(count).fill([a, b])))).toBeCloseTo(0.4);
  expect(
    kappa([
      [1, 1],
      [1, 1],
    ]),
  ).toBeNull();
  // Half a standard deviation, with 64 in each group.
  expect(power([-0.5, 0.5, 1.5], [-1, 0, 1], 64)).toBeCloseTo(0.8, 1);
});
