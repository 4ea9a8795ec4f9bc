// tests/extra/suite-contract.test.ts runs every suite, and the queue too. This is the quick part of it.
import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readText } from "../support/files.js";
import { SUBJECTS, suiteContract } from "../support/suite-contract.js";

test("every suite and every example of one is under the contract", () => {
  const sources = new Set(SUBJECTS.flatMap(({ source }) => source ?? []));
  expect([...sources].sort()).toEqual(readdirSync("suites").map((folder) => `suites/${folder}`));
  const examples = readdirSync("examples/suites").filter((name) => /\.(ya?ml|ts)$/.test(name));
  expect(SUBJECTS.map(({ name }) => name)).toEqual(expect.arrayContaining(examples));
});

test("the architecture page shows the example module whole, in under 60 lines", () => {
  const example = readText("examples/suites/bank.ts");
  expect(readText("docs/architecture.md")).toContain(`\`\`\`ts\n${example}\`\`\``);
  expect(example.trimEnd().split("\n").length).toBeLessThan(60);
});

describe("bank.ts", () => suiteContract(SUBJECTS.find(({ name }) => name === "bank.ts")));
