// Judging takes time in proportion to an answer's length. Steps are counted, so that nothing here is timed.
import { readdirSync, readFileSync } from "node:fs";
import { Session } from "node:inspector/promises";
import { join } from "node:path";
import fc from "fast-check";
import { analyse } from "scslre";
import { expect, onTestFinished, test } from "vitest";
import { parseAst } from "vitest/node";
import { compiledPath } from "../../util/package-info.js";
import { OPENINGS, PIECES, TASKS } from "../support/long-answers.js";

const patterns = new Map();
let scanned = 0;

/** Notes every pattern that runs, and how many characters it passes over. */
function watchPatterns() {
  const { exec } = RegExp.prototype;
  RegExp.prototype.exec = function (text) {
    const from = this.global || this.sticky ? this.lastIndex : 0;
    const match = exec.call(this, text);
    scanned += (match ? match.index + match[0].length : this.sticky ? from + 1 : String(text).length) - from;
    patterns.set(this.source, this.flags);
    return match;
  };
  return () => {
    RegExp.prototype.exec = exec;
  };
}

test("four times the text takes at most five times the steps", { timeout: 300_000 }, async () => {
  const session = new Session();
  session.connect();
  onTestFinished(() => session.disconnect());
  await session.post("Profiler.enable");
  await session.post("Profiler.startPreciseCoverage", { callCount: true, detailed: true });
  // Only code that is compiled from now on counts its blocks.
  const { scoreCase } = await import("../support/score-case.js");
  const stepsOf = async ([question, gold, calls], answer) => {
    await session.post("Profiler.takePreciseCoverage");
    scanned = 0;
    const stop = watchPatterns();
    await scoreCase(question, gold, answer, calls).finally(stop);
    const { result } = await session.post("Profiler.takePreciseCoverage");
    const ours = result.filter(({ url }) => /\/(evaluator|formats)\//.test(url));
    const ranges = ours.flatMap(({ functions }) => functions.flatMap((counted) => counted.ranges));
    expect(ranges.length).toBeGreaterThan(0);
    return scanned + ranges.reduce((sum, { count }) => sum + count, 0);
  };
  const property = fc.asyncProperty(
    fc.constantFrom(...TASKS),
    fc.constantFrom(...OPENINGS),
    fc.array(fc.constantFrom(...PIECES), { minLength: 1, maxLength: 3 }),
    async (task, opening, pieces) => {
      const stepsAt = (times) => stepsOf(task, `${opening}${pieces.join("").repeat(times)}x`);
      expect((await stepsAt(2000)) / (await stepsAt(500))).toBeLessThan(5);
    },
  );
  const examples = PIECES.map((piece, at) => [TASKS[at % 3], OPENINGS[1], [piece]]);
  await fc.assert(property, { seed: 7, numRuns: Number(process.env.RUNS ?? 100), examples });
});

function literalsIn(node) {
  if (node?.regex) return [[node.regex.pattern, node.regex.flags]];
  return typeof node === "object" && node !== null ? Object.values(node).flatMap(literalsIn) : [];
}

const backtracks = ([source, flags]) => analyse({ source, flags: flags.replace("y", "") }).reports.length > 0;

test("no pattern that reads an answer can backtrack without bound", () => {
  const rules = compiledPath("evaluator/rules");
  const files = [
    ...readdirSync(rules, { recursive: true }).flatMap((name) =>
      name.endsWith(".js") ? join(rules, name) : [],
    ),
    ...["formats/stated-answer.js", "util/words.js", "util/json.js", "models/reading/thoughts.js"].map((name) =>
      compiledPath(name),
    ),
  ];
  const written = files.flatMap((file) => literalsIn(parseAst(readFileSync(file, "utf8"))));
  expect([written.length > 150, backtracks(["\\n\\s*-", ""])]).toEqual([true, true]);
  // Those that the first test saw run include the ones that are built from parts.
  expect([...written, ...patterns].filter(backtracks)).toEqual([]);
});
