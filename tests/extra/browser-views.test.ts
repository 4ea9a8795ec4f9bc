// Every view, in both themes and at both widths, with markup in every text that comes from outside.
import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, it } from "vitest";
import { VIEW_PATHS } from "../../tools-explorer/view-paths.js";
import { link } from "../../tools-explorer/web/address.js";
import { scratch } from "../support/files.js";
import { call, scripted, WEIGHTS, zoo } from "../support/zoo.js";
import { downloaded, expectSound, LAPTOP, PHONE, press, shows, useBrowser } from "../tools-explorer/browser.js";
import { charge, explorer, runsOf } from "../tools-explorer/support.js";

const open = useBrowser();
const MARKUP = `<img src=x onerror=document.title='injected' class=injected>`;
const NAME = `run & "co" ${MARKUP}`;
const TASK = { domain: "zoo", uuid: "t0" };
const files = {};

beforeAll(async () => {
  const history = [{ query: `Earlier ${MARKUP}`, answer: MARKUP }];
  const tasks = [
    { ...WEIGHTS[0], query: `How heavy is Moss? </title></script>${MARKUP}`, history },
    ...WEIGHTS,
  ];
  files.data = zoo({ tasks, tools: { [`echo_${MARKUP}`]: ["one", "SELECT :name AS said"] } });
  const marked = scripted([call(`echo_${MARKUP}`, { name: MARKUP })], `${MARKUP} ${"long".repeat(80)}`);
  const agent = {
    run: async (input, context) => ({
      ...(await marked.run(input, context)),
      messages: [{ role: MARKUP, content: MARKUP }],
    }),
  };
  files.runs = await runsOf(files.data, { [NAME]: agent, plain: scripted(WEIGHTS[0].calls, "545 kg") });
  charge(join(files.runs, NAME), 0.25);
  cpSync(join(files.runs, NAME, "journal.jsonl"), join(files.runs, "unscored/journal.jsonl"));
});

/** Markup is there as text, and nowhere as an element. */
async function expectAsText(page) {
  await shows(page, MARKUP);
  await expectSound(page);
  expect(await page.locator("img, .injected").count()).toBe(0);
}

it.each([
  ["light", "laptop", LAPTOP],
  ["dark", "laptop", LAPTOP],
  ["light", "phone", PHONE],
  ["dark", "phone", PHONE],
])("every view is sound in %s on a %s", async (colorScheme, _, viewport) => {
  const api = await explorer(files);
  const review = { mark: { check: "correct", should_pass: true }, ratings: {}, notes: MARKUP };
  await api.ask("PUT", "review", { run: NAME, ...TASK }, review);
  const page = await open(api.url, { colorScheme, viewport });
  const visited = new Set();
  const visit = async (path, query, act = async () => undefined) => {
    await page.goto(link(path, query));
    await act();
    await expectAsText(page);
    visited.add(path);
  };
  await visit("/");
  await visit("/run", { run: NAME }, () => shows(page, "How heavy is Pip?"));
  await visit("/run", { run: "unscored" });
  await visit("/run/task", { run: NAME, ...TASK }, () => shows(page, "naturalness"));
  await visit("/run/task", { run: "unscored", ...TASK });
  await visit("/run/reviews", { run: NAME }, () => shows(page, "Correct should pass"));
  await visit("/compare", { a: "plain", b: NAME }, () => shows(page, "passed → failed"));
  await visit("/compare/task", { a: "plain", b: NAME, ...TASK }, () => shows(page, "First difference"));
  await visit("/tasks");
  await visit("/task", TASK, async () => {
    await press(page, "Reveal gold");
    await page.getByLabel("Your answer").fill(MARKUP);
    await press(page, "Score");
    await shows(page, "First difference");
  });
  await visit("/tools", { q: "echo" }, async () => {
    await page.locator("[name=name]").fill(MARKUP);
    await press(page, /^Call$/);
    await page.getByRole("cell", { name: MARKUP }).waitFor();
  });
  await visit("/leaderboard", {}, () => page.locator("canvas[width]").waitFor());
  expect(visited).toEqual(new Set(VIEW_PATHS));

  const exported = join(scratch(), "leaderboard.html");
  await (await downloaded(page, "Export")).saveAs(exported);
  await page.goto(pathToFileURL(exported).href);
  await page.locator("canvas[width]").waitFor();
  await expectAsText(page);

  await page.goto(pathToFileURL(join(files.runs, NAME, "report/index.html")).href);
  await page.locator("summary").first().press("Enter");
  await shows(page, "First difference");
  await expectAsText(page);
});

it("the report can hide the tasks that passed", async () => {
  const page = await open("file:", { javaScriptEnabled: false });
  await page.goto(pathToFileURL(join(files.runs, "plain/report/index.html")).href);
  expect(await page.locator(".task:visible").count()).toBe(6);
  await page.getByLabel("Hide the tasks that passed").check();
  expect(await page.locator(".task:visible").count()).toBe(4);
});

it("empty, loading and error states say what to do", async () => {
  const page = await open((await explorer()).url, { expectedErrors: /Failed to load resource/ });
  for (const [address, text] of [
    ["/", "There are no runs yet."],
    ["/leaderboard", "No run has been scored yet."],
    ["/compare", "A comparison needs two scored runs."],
    ["/tasks?q=unicorn", "No task matches."],
    ["/tools?q=unicorn", "No tool matches."],
    ["/tools?tool=gone", 'There is no tool "gone"'],
    ["/tools?domain=zo", 'Did you mean "zoo"?'],
    ["/run?run=gone", 'There is no run "gone".'],
    ["/nowhere", "No such page"],
  ]) {
    await page.goto(address);
    await shows(page, text);
    await expectSound(page);
  }
  const held = new Promise((hold) => page.route("**/api/runs", hold, { times: 1 }));
  await page.goto("/");
  await shows(page, "Loading…");
  await (await held).abort();
  await shows(page, "server does not answer");
  await press(page, "Try again");
  await shows(page, "There are no runs yet.");
});
