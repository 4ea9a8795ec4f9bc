import fc from "fast-check";
import { expect, test } from "vitest";
import { judgePolicy } from "../../suites/vakra/scoring/check-policy.js";
import { readPolicy } from "../../suites/vakra/scoring/read-policy.js";
import { holds } from "../support/property.js";
import { call, run, scripted, WEIGHTS, zoo } from "../support/zoo.js";

const ONLY = "use document retrievers. Do not use other types of tools.";
const NEVER = "do not use document retrievers.";
const on = (topic, rule) =>
  `If a question pertains to ${topic}, which is about such things, make sure you ${rule}`;
const verdict = (policy, names) =>
  judgePolicy(
    { policy },
    names.map((name) => call(name)),
    undefined,
  );

test.each([
  [ONLY, { allow: ["query_*"] }],
  [NEVER, { forbid: ["query_*"] }],
  [on("Sports & Athletics", ONLY), { allow: ["query_*"] }],
  [on("Sports & Athletics", NEVER), { forbid: ["query_*"] }],
  [on("Food, Restaurants & Beverage", NEVER), {}],
  [on("Knitting", NEVER), { unknown: expect.stringContaining("knitting") }],
  [`${NEVER} Never call get_kind.`, { unknown: expect.any(String) }],
])("%s", (text, policy) => expect(readPolicy(text, "Sports & Athletics")).toEqual(policy));

test.each([
  [{ allow: ["get_*_by_*"] }, ["get_a_by_b", "get_a"], /^Call 2, get_a, .*only get_\*_by_\*/],
  [{ forbid: ["*_salary"] }, ["get_salary"], /^Call 1, get_salary, .*forbidden/],
  [{ max_calls: 2 }, ["a", "b", "c"], /^Call 3, c, .*at most 2/],
  [{ limits: { "query_*": 1 } }, ["query_a", "b", "query_c"], /^Call 3, query_c/],
  [{ order: [["verify", "refund*"]] }, ["refund_all", "verify"], /verify must be called first/],
])("%j is broken by %j", (policy, names, reason) => {
  expect(verdict(policy, names)).toEqual({ result: "fail", reason: expect.stringMatching(reason) });
  expect(verdict(policy, policy.order ? names.toReversed() : names.slice(0, -1)).result).toBe("pass");
});

test("a star matches as a regular expression would", () =>
  holds(fc.stringMatching(/^[ab*]{0,5}$/), fc.stringMatching(/^[ab]{0,5}$/), (pattern, name) => {
    expect(verdict({ allow: [pattern] }, [name]).result === "pass").toBe(
      new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name),
    );
  }));

test("the right answer from a forbidden tool fails, and the report names the call", async () => {
  const data = zoo({
    capability: 4,
    tasks: [{ ...WEIGHTS[0], instructions: on("zoos", NEVER) }],
    catalog: { topic: "Zoos" },
  });
  const attempt = async (calls) =>
    (await run({ capability: 4, data, agent: scripted(calls, "545 kilograms") })).tasks.t0;
  expect((await attempt(WEIGHTS[0].calls)).status).toBe("passed");
  expect(await attempt([call("query_zoo", { question: "Moss" })])).toMatchObject({
    status: "failed",
    reason: "Call 1, query_zoo, breaks the policy: query_* is forbidden.",
    checks: { correct: { result: "pass" }, grounded: { result: "pass" } },
  });
});

test("a policy that cannot be understood is reported, not passed", async () => {
  const tasks = ["Only call tools on Tuesdays.", on("Health & Medicine", NEVER)].map((instructions) => ({
    ...WEIGHTS[0],
    instructions,
  }));
  const { summary, tasks: scored } = await run({
    capability: 4,
    data: zoo({ capability: 4, tasks }),
    agent: "oracle",
  });
  expect(summary.unscored_by_cause).toEqual({ unknown_policy: 2 });
  expect(scored.t0.reason).toContain("Tuesdays");
});
