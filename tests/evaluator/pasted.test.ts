// An agent that shows several results and chooses none earns no point, in any layout.
import fc from "fast-check";
import { expect, test } from "vitest";
import { holdsAsync } from "../support/property.js";
import { scoreCase } from "../support/score-case.js";

const QUESTION = "How many halls were opened since the war?";
const TOOLS = ["count_opened", "count_closed", "count_sold"];
const counting = (counts) => counts.map((count, position) => [TOOLS[position], {}, { count }]);

const ITEMS = [
  (count) => `${count}`,
  (count) => `[[${count}]]`,
  (count) => JSON.stringify({ count }, null, 2),
  (count) => `{'count': ${count}}`,
  (count) => JSON.stringify(JSON.stringify({ count })),
  (count, position) => `\`${TOOLS[position]}\`: ${count}`,
];
const LINES = [(count) => `- count: ${count}`, (count) => `The count is ${count}.`, (count) => `| ${count} |`];

test("no layout of three counts passes, wherever gold stands", () =>
  holdsAsync(
    fc.uniqueArray(fc.integer({ min: 4, max: 99 }), { minLength: 3, maxLength: 3 }),
    fc.nat(2),
    fc.oneof(
      fc.tuple(fc.constantFrom(...ITEMS), fc.constantFrom("\n", ", ", " and ", "; ")),
      fc.tuple(fc.constantFrom(...LINES), fc.constant("\n")),
    ),
    fc.constantFrom("", "Here is what I found:\n"),
    async (counts, gold, [item, between], opening) => {
      const answer = opening + counts.map(item).join(between);
      const { status } = await scoreCase(QUESTION, counts[gold], answer, counting(counts));
      expect(status, answer).not.toBe("passed");
    },
  ));

test("gold in a name of a result that was cut off does not single it out", async () => {
  const calls = [...counting([7, 4]), ["list_halls", {}, { halls: ["Seven Oaks Hall", "Elm Hall"] }]];
  const pasted = calls.map(([, , result]) => JSON.stringify(result)).join("\n");
  expect((await scoreCase(QUESTION, 7, pasted.slice(0, -8), calls)).status).not.toBe("passed");
});

test("a list with more items from another tool's column of the same name does not pass", async () => {
  const [large, small] = [
    ["Elm Hall", "Oak Hall"],
    ["Ash Hall", "Yew Hall"],
  ];
  const calls = [
    ["list_large", {}, { hall_name: large }],
    ["list_small", {}, { hall_name: small }],
  ];
  const statusOf = async (halls) =>
    (
      await scoreCase(
        "Which halls are large?",
        large,
        halls.map((hall) => `- hall_name: ${hall}`).join("\n"),
        calls,
      )
    ).status;
  expect([await statusOf(large), await statusOf([...large, ...small])]).toEqual(["passed", "unscored"]);
});

test.each([
  'The answer is 7.\n{"count": 7}\n{"count": 24}',
  "7 (of 24)",
  "Of 24, 7 qualify.",
  "Opened since the war: 7\nAll halls: 24",
  "There are 7 such halls. There are 24 halls in total.",
])("%j chooses, and passes", async (answer) =>
  expect((await scoreCase(QUESTION, 7, answer, counting([7, 24]))).status).toBe("passed"),
);
