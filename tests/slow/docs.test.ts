import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { project } from "../docs/project.js";
import { start, toolgauge } from "../support/cli.js";
import { readText } from "../support/files.js";

const PAGES = [
  "README.md",
  "setup.md",
  ...readdirSync("docs")
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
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

test("every link leads somewhere, and the README lists every page", () => {
  const anchorsOf = (page) =>
    readText(page)
      .match(/^#+ .*/gm)
      .map((title) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .trim()
          .replaceAll(" ", "-"),
      );
  for (const page of PAGES) {
    for (const [link, path, anchor] of readText(page).matchAll(/\]\(([^)#:]*)#?([\w-]*)\)/g)) {
      const target = path ? join(dirname(page), path) : page;
      expect(existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)), `${page}: ${link}`).toBe(
        true,
      );
    }
  }
  expect(PAGES.slice(1).filter((page) => !readText("README.md").includes(`](${page})`))).toEqual([]);
});

test("the architecture page has a row for each folder", () => {
  const ignored = readText(".gitignore").replace(/^\//gm, "").split("\n");
  const folders = readdirSync(".", { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && !entry.name.startsWith("."))
    .map(({ name }) => `${name}/`)
    .filter((folder) => !ignored.includes(folder) && hasSource(folder));
  expect(readText("docs/architecture.md").match(/(?<=^\| `)[\w-]+\//gm)).toEqual(
    expect.arrayContaining(folders),
  );
  expect(
    readText("docs/architecture.md")
      .match(/(?<=^\| `)[\w-]+\//gm)
      .filter((folder) => !existsSync(folder)),
  ).toEqual([]);
});

/** A user's own runs and datasets may lie in the clone too. */
const hasSource = (folder) => readdirSync(folder, { recursive: true }).some((name) => /\.tsx?$/.test(name));
