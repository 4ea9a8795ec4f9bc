import { join } from "node:path";
import { expect, it } from "vitest";
import { until } from "../support/cli.js";
import { counterSuite, runSuite } from "../support/counter-suite.js";
import { calling } from "../support/custom-suite.js";
import { scratch } from "../support/files.js";
import { expectSound, PHONE, press, shows, useBrowser } from "../tools-explorer/browser.js";
import { explorer } from "../tools-explorer/support.js";

const open = useBrowser();

it("goes from a suite's run to a failed task, marks its check, and solves it on fresh state", async () => {
  const runs = scratch();
  await runSuite(counterSuite(), { agent: calling("reset_counter", "<b>x"), output: join(runs, "mine") });
  const suite = counterSuite({ replayable: false });
  const api = await explorer({ suite, runs });
  const page = await open(api.url, { viewport: PHONE });
  await page.goto("/");
  await page.getByRole("link", { name: "mine" }).click();
  await shows(page, "raise_counter (3)");
  await shows(page, "<b>x (no such tool)");
  await expectSound(page);

  await page.getByRole("link", { name: "Raise it to 1." }).click();
  await page.getByText("End state", { exact: true }).click();
  await shows(page, '{"count": 0}');
  await press(page, "Right");
  await shows(page, "Saved");
  expect((await api.get("reviews", { run: "mine" })).reviews.items).toMatchObject([
    { mark: { check: "count" }, finding: "agrees" },
  ]);

  await page.getByRole("link", { name: "Try it yourself" }).click();
  await shows(page, "Start the tools");
  expect(suite.seen.opened).toBe(0);
  await press(page, "Start the tools");
  await press(page, /^Call$/);
  await shows(page, "Your 1 call(s)");
  await press(page, "Score and show gold");
  await shows(page, /^passed$/);
  await expectSound(page);

  await press(page, "Try the task again");
  await shows(page, "Your 0 call(s)");
  await page.getByRole("link", { name: "Runs" }).click();
  await until(() => suite.seen.released === 2);
});
