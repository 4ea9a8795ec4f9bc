// Size must not reach the page. Times are printed for docs/explorer.md; what is asserted is bytes and elements.
import { join } from "node:path";
import { expect, it } from "vitest";
import { startToolgauge } from "../support/cli.js";
import { journalTasks, put, readJson, readLines, scratch } from "../support/files.js";
import { run, zoo } from "../support/zoo.js";
import { press, shows, useBrowser } from "../tools-explorer/browser.js";
import { weigher } from "../tools-explorer/support.js";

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

/** Writes a real run's tasks out again and again, since running 50,000 would take most of the suite's time. */
function multiplied(source, folder, size) {
  const repeated = (tasks) =>
    Array.from({ length: size }, (_, at) => ({ ...tasks[at % tasks.length], uuid: `t${at}` }));
  const write = (file, lines) =>
    put(join(folder, file), lines.map((line) => `${JSON.stringify(line)}\n`).join(""));
  const opening = readLines(source, "journal.jsonl").filter(({ type }) => type === "run" || type === "tools");
  write("journal.jsonl", [...opening, ...repeated(journalTasks(source))]);
  write("report/tasks.jsonl", repeated(readLines(source, "report/tasks.jsonl")));
  const results = readJson(source, "report/summary.json");
  Object.assign(results.summary, { n_samples: size, n_correct: size });
  Object.assign(results.domains.zoo.summary, { num_samples: size, num_correct: size });
  put(join(folder, "report/summary.json"), results);
}

it("a run of 50,000 tasks puts no more on the page than one of 5,000", async () => {
  // One at a time, so that the journal and the report have the tasks in the same order.
  const { folder } = await run({ data: zoo(), agent: weigher(), concurrency: 1 });
  const sizes = [5000, 50_000].map((size) => ({ size, runs: scratch(), firstViewMs: [] }));
  for (const { runs, size } of sizes) multiplied(folder, join(runs, "big"), size);
  // The sizes take turns, so that both meet the same load on the machine.
  for (const round of [1, 2, 3]) {
    for (const seen of sizes) {
      const page = await freshPage([`--runs=${seen.runs}`]);
      seen.firstViewMs.push(
        await timed(() => page.goto("/run?run=big").then(() => page.locator("a.task").nth(49).waitFor())),
      );
      if (round < 3) continue;
      Object.assign(seen, await load(page));
      seen.searchMs = await timed(async () => {
        await page.getByRole("searchbox").fill("tulip");
        await shows(page, `of ${(seen.size / 5).toLocaleString("en-US")} tasks`);
      });
      await press(page, "Last");
      await page.locator(`a[href$="uuid=t${seen.size - 4}"]`).click();
      seen.messagesMs = await timed(() => shows(page, 'get_weight {"name":"Tulip"}'));
    }
  }
  console.info(sizes);
  expect(sizes[1].elements).toBe(sizes[0].elements);
  expect(sizes[1].bytes).toBeLessThan(sizes[0].bytes * 1.1);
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
