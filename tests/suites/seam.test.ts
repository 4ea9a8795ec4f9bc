import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { readText } from "../support/files.js";

const ENGINE = ["util", "formats", "models", "environment", "agents", "views", "evaluator", "benchmark"];
const ABOVE_IT = ["suites", "library", "hosting", "tools-explorer", "cli"];

const BRANCHES = [
  /capability\w*\)? *(===|!==|<=|>=|<|>) *[1-4]\b/i,
  /\b[1-4] *(===|!==) *[\w.?]*capability/i,
  /switch \(.*capability/i,
  /[A-Z_]+\[[\w.?]*capability\]/,
  /\[[1-4](, [1-4])*\]\.includes/,
];

function branchesIn(folder) {
  const files = readdirSync(folder, { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  return files.flatMap((name) =>
    readText(folder, name)
      .split("\n")
      .filter((line) => BRANCHES.some((branch) => branch.test(line)))
      .map((line) => `${folder}/${name}: ${line.trim()}`),
  );
}

test("only VAKRA's own folders branch on a capability's number", () => {
  const branches = [...ENGINE, ...ABOVE_IT].flatMap(branchesIn);
  const isVakras = (branch) => /^(suites|formats)\/vakra\//.test(branch);
  expect(branches.filter((branch) => !isVakras(branch))).toEqual([]);
  // The patterns do find such code.
  expect(branches.filter(isVakras).length).toBeGreaterThan(5);
});
