import { expect, test } from "vitest";
import { calibrate, openDataset } from "../../index.js";
import { readPolicy } from "../../suites/vakra/scoring/read-policy.js";
import { vakraTopic } from "../../suites/vakra/scoring/topics.js";
import { readJson, readLines } from "../support/files.js";
import { referenceData } from "../support/reference-data.js";
import { scoreLabelled } from "../support/score-answers.js";

test("the rule judge keeps its agreement with EVOUNA's labels", async () => {
  const { decided, agreement, false_pass } = await calibrate(
    referenceData("labels/correctness-triviaqa.jsonl"),
  );
  expect(decided).toBeGreaterThanOrEqual(0.8);
  expect(agreement).toBeGreaterThanOrEqual(0.98);
  expect(false_pass).toBeLessThan(0.005);
});

test("no right answer to a starter task fails, and hardly a wrong one passes", async () => {
  const rows = readLines(referenceData("labels/answers-to-tasks.jsonl")).filter(
    ({ data }) => data === "starter",
  );
  const { right, wrong } = await scoreLabelled(await openDataset({ data: "starter" }), rows);
  expect(right.passed + right.unscored + wrong.passed + wrong.failed + wrong.unscored).toBe(rows.length);
  expect(right.passed / (right.passed + right.unscored)).toBeGreaterThanOrEqual(0.92);
  expect(wrong.passed).toBeLessThanOrEqual(1);
});

test("and with BEGIN's", async () => {
  const { decided, agreement } = await calibrate(referenceData("labels/groundedness-wow.jsonl"));
  expect(decided).toBeGreaterThan(0.4);
  expect(agreement).toBeGreaterThan(0.9);
});

test("each of VAKRA's policy sentences binds exactly the domains of its topic", () => {
  const { templates, topics } = readJson(referenceData("policy/templates.json"));
  const domains = Object.entries(readJson(referenceData("policy/domain_mapping.json")));
  expect(domains.map(([domain]) => [domain, vakraTopic(domain)])).toEqual(domains);
  const rules = { retrievers_only: { allow: ["query_*"] }, no_retrievers: { forbid: ["query_*"] } };
  for (const { text, allows, scope } of templates) {
    for (const [topic, description] of Object.entries(topics)) {
      const sentence = text.replace("{topic}", topic).replace("{description}", description);
      for (const own of Object.keys(topics))
        expect(readPolicy(sentence, own), sentence).toEqual(
          scope === "global" || own === topic ? rules[allows] : {},
        );
    }
  }
});
