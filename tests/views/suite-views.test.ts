import { expect, it } from "vitest";
import { indentJson } from "../../views/indent-json.js";
import { counterSuite, runSuite } from "../support/counter-suite.js";
import { calling } from "../support/custom-suite.js";
import { readText } from "../support/files.js";

const LONG = "x".repeat(80);

it.each([
  ['{"a":[1,2],"id":12345678901234567890}', '{"a": [1, 2], "id": 12345678901234567890}'],
  [`{"a":"${LONG}","b":"{,: }"}`, `{\n  "a": "${LONG}",\n  "b": "{,: }"\n}`],
  [JSON.stringify([`"${LONG}"\nC:\\new`]), `[\n  """\n  "${LONG}"\n  C:\\new\n  """\n]`],
  [`["${LONG}\\ncu\n[Excerpt, cut]`, `[\n  """\n  ${LONG}\n  cu\n[Excerpt, cut]`],
])("an end state is laid out for reading: %#", (json, laidOut) => {
  expect(indentJson(json)).toBe(laidOut);
});

async function reportOf(score, agent = calling("raise_counter"), episode = {}) {
  const { folder } = await runSuite(counterSuite({ targets: [1], score: async () => score, episode }), {
    agent,
  });
  return readText(folder, "report/index.html");
}

it("a report shows only the gold that the suite gives", async () => {
  const passed = { status: "passed", reason: "Yes." };
  expect(await reportOf(passed)).not.toContain(">Gold<");
  const page = await reportOf({ ...passed, gold: { answer: "seven", calls: [] } });
  expect(page).toMatch(/>Gold<.*seven.*The suite gives no gold calls/);
});

it("what a suite, its tools and an agent say stays text in a report", async () => {
  const tag = (name) => `<i>${name}`;
  const score = {
    status: "failed",
    reason: "No.",
    checks: { [tag("check")]: { result: "fail", reason: tag("reason") } },
    metrics: { [tag("metric")]: 2 },
    gold: { answer: "", calls: [{ name: tag("needed"), arguments: {} }] },
  };
  const page = await reportOf(score, calling(tag("tool")), { snapshot: async () => tag("state") });
  for (const name of ["check", "reason", "metric", "needed", "tool", "state"])
    expect(page).toContain(`&lt;i>${name}`);
  expect(page).not.toContain("<i>");
  expect(page).toContain("3 tool(s) never called");
});
