import { existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { readText } from "../support/files.js";
import { PAGES } from "./pages.js";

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
