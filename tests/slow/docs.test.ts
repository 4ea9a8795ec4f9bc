import { expect, test } from "vitest";
import { PAGES } from "../docs/pages.js";
import { project } from "../docs/project.js";
import { start, toolgauge } from "../support/cli.js";
import { readText } from "../support/files.js";

const blocksOf = (page) => [...readText(page).matchAll(/^```sh\n(.*?)^```$/gms)].map(([, block]) => block);

test.each(PAGES.filter((page) => blocksOf(page).length > 0))("the commands of %s work", async (page) => {
  const { code, stdout, stderr } = await start("bash", ["-ec", blocksOf(page).join("\n")], project()).ended;
  expect(code, stderr).toBe(0);
  expect(stdout).not.toBe("");
  expect(stdout + stderr).not.toMatch(/^Error calling/m);
});

test("every flag that a page names exists", async () => {
  const commands = (await toolgauge(["--help"])).stdout.match(/(?<=^ {2})[a-z]+/gm).map((name) => [name]);
  const helps = await Promise.all(
    [...commands, ["keys", "create"]].map((words) => toolgauge([...words, "--help"])),
  );
  const known = new Set(helps.flatMap(({ stdout }) => stdout.match(/--[a-z-]+/g)));
  const ours = PAGES.flatMap((page) => readText(page).split("\n")).filter(
    (line) => !/docker|vitest|--network/.test(line),
  );
  const named = ours.flatMap((line) => line.match(/(?<![\w-])--[a-z][a-z-]+(?![\w-])/g) ?? []);
  expect(named.length).toBeGreaterThan(100);
  expect(named.filter((flag) => !known.has(flag))).toEqual([]);
});
