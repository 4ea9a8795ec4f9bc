// Size must not reach the page. Times are printed for docs/explorer.md; what is asserted is bytes and elements.
import { join } from "node:path";
import type { Page } from "playwright-core";
import { expect, it } from "vitest";
import { startToolgauge, toolgauge } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { WEIGHTS, zoo } from "../support/zoo.js";
import { press, shows, useBrowser } from "../tools-explorer/browser.js";

const open = useBrowser();

/** A server that has read nothing yet, and a page that counts what it is sent and how long it is ever busy. */
async function freshPage(flags) {
  const page = await open(await startToolgauge(["explore", "--port=0", ...flags]).printed(/http:\S+\d/));
  await page.addInitScript(() => {
    window.longest = 0;
    new PerformanceObserver((tasks) => {
      window.longest = Math.max(window.longest, ...tasks.getEntries().map(({ duration }) => duration));
    }).observe({ type: "longtask" });
  });
  return page;
}

const load = (page) =>
  page.evaluate(() => ({
    bytes: performance
      .getEntriesByType("resource")
      .filter(({ name }) => name.includes("/api/"))
      .reduce((sum, { decodedBodySize }) => sum + decodedBodySize, 0),
    elements: document.querySelectorAll("*").length,
    longestTaskMs: window.longest,
  }));

async function timed(work) {
  const started = performance.now();
  await work();
  return Math.round(performance.now() - started);
}

it("a run of 50,000 tasks puts no more on the page than one of 5,000", async () => {
  const data = zoo({ tasks: Array.from({ length: 50_000 }, (_, at) => WEIGHTS[at % WEIGHTS.length]) });
  const seen = [];
  for (const size of [5000, 50_000]) {
    const runs = scratch();
    const flags = ["--capability=2", "--agent=oracle", `--max-samples-per-domain=${size}`];
    expect((await toolgauge(["run", `--data=${data}`, ...flags, `--output=${join(runs, "big")}`])).code).toBe(
      0,
    );
    const firstViewMs = [];
    let page: Page;
    for (let times = 0; times < 3; times++) {
      page = await freshPage([`--data=${data}`, `--runs=${runs}`]);
      firstViewMs.push(
        await timed(() => page.goto("/run?run=big").then(() => page.locator("a.task").nth(49).waitFor())),
      );
    }
    const first = await load(page);
    const searchMs = await timed(async () => {
      await page.getByRole("searchbox").fill("tulip");
      await shows(page, `of ${(size / 5).toLocaleString("en-US")} tasks`);
    });
    await press(page, "Last");
    await page.locator(`a[href$="uuid=t${size - 4}"]`).click();
    const messagesMs = await timed(() => shows(page, "This agent recorded no messages."));
    seen.push({ size, ...first, firstViewMs, searchMs, messagesMs });
  }
  console.info(seen);
  expect(seen[1].elements).toBe(seen[0].elements);
  expect(seen[1].bytes).toBeLessThan(seen[0].bytes * 1.1);
});

it("a result of 23 MB comes a page at a time", async () => {
  const sql = `WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000)
    SELECT i, printf('%.190c', 'x') AS filler FROM n`;
  const page = await freshPage([`--data=${zoo({ tools: { get_all: ["all", sql] } })}`]);
  await page.goto("/tools?tool=get_all");
  const firstViewMs = await timed(() =>
    press(page, /^Call$/).then(() => shows(page, "1 to 50 of 100,000 rows")),
  );
  await shows(page, /2[3-9],\d{3},\d{3} characters/);
  await press(page, "Last");
  await page.getByRole("cell", { name: "100000" }).waitFor();
  await press(page, "Text");
  await shows(page, "1 to 20,000 of");
  const seen = await load(page);
  console.info({ size: await page.getByRole("status").textContent(), ...seen, firstViewMs });
  expect(seen.bytes).toBeLessThan(100_000);
});
