import { rmSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compareRuns, evaluateRun } from "../../index.js";
import { copyOf, filesOf, judgedRun, problemsIn } from "../benchmark/verify-support.js";
import { put, readJson, readLines, readText } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";

runQueriesInProcess();

// A hash or a random name counts as one word, so that a seed picks the same parts in every run.
const PARTS = {
  line: /.*\n/g,
  number: /(?<![\w.])\d+(\.\d+)?(?!\w)/g,
  word: /\w*[A-Za-z]\w*/g,
  verdict: /\b(pass(ed)?|fail(ed)?|answered|agent_error|success|error)\b/g,
  record: /\{[^{}]*\},?/g,
  file: /^.+$/gs,
};

const OPPOSITES = {
  pass: "fail",
  fail: "pass",
  passed: "failed",
  failed: "passed",
  answered: "agent_error",
  agent_error: "answered",
  success: "error",
  error: "success",
};

const CHANGES = {
  remove: () => "",
  repeat: (part) => part + part,
  change: (part) =>
    OPPOSITES[part] ??
    part.replace(/[\da-z]/i, (letter) =>
      /\d/.test(letter) ? (Number(letter) + 1) % 10 : letter === "x" ? "y" : "x",
    ),
};

/** Every score that a reader can get from a run: from its files, from compare, and from scoring it again. */
async function scoresOf(folder, original, judge) {
  const shown = filesOf(original)
    .filter((name) => /(results|summary)\.json$|tasks\.jsonl$|\.(md|csv|html)$/.test(name))
    .map((name) =>
      name.endsWith(".json")
        ? readJson(folder, name)
        : name.endsWith(".jsonl")
          ? readLines(folder, name)
          : readText(folder, name),
    );
  const { difference } = compareRuns(original, folder);
  const [{ summary, repeats }] = await evaluateRun(copyOf(folder), { judge });
  return { shown, difference, summary, repeats };
}

test("when one part of any file is changed, removed or repeated, verify names it or no score is altered", {
  timeout: 300_000,
}, async () => {
  const { folder, judge } = await judgedRun();
  const expected = await scoresOf(folder, folder, judge);
  const edits = fc.tuple(
    fc.constantFrom(...Object.keys(PARTS)),
    fc.constantFrom(...Object.keys(CHANGES)),
    fc.nat(),
  );
  const unnamed = new Set();
  for (const [position, name] of filesOf(folder).entries()) {
    const seed = Number(process.env.SEED ?? 7) + position;
    for (const [kind, change, pick] of fc.sample(edits, {
      seed,
      numRuns: name.startsWith("repeats") ? 3 : 10,
    })) {
      const text = readText(folder, name);
      const parts = [...text.matchAll(PARTS[kind])];
      const { index, 0: part } = parts[pick % parts.length] ?? { index: 0, 0: text };
      const edited = text.slice(0, index) + CHANGES[change](part) + text.slice(index + part.length);
      const copy = copyOf(folder);
      if (edited === "") rmSync(join(copy, name));
      else put(join(copy, name), edited);
      if ((await problemsIn(copy)).length > 0) continue;
      unnamed.add(name);
      expect(await scoresOf(copy, folder, judge), `${change} ${part} at ${index} of ${name}`).toEqual(expected);
    }
  }
  // Both ways out are taken: the log holds no score.
  expect(unnamed).toContain("run.log");
});
