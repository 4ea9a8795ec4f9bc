// What people come to the explorer to do, by keyboard where they would.
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { readLabels } from "../../formats/labels.js";
import { until } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { run, zoo } from "../support/zoo.js";
import { downloaded, expectSound, press, shows, useBrowser } from "../tools-explorer/browser.js";
import { explorer, runsOf, weigher } from "../tools-explorer/support.js";

const open = useBrowser();

async function tabTo(page, text) {
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press("Tab");
    if (
      await page.evaluate(
        (wanted) =>
          document.activeElement.matches("a, button") && document.activeElement.textContent.includes(wanted),
        text,
      )
    )
      return page.keyboard.press("Enter");
  }
  throw new Error(`Tab never reaches "${text}".`);
}

it("finds one of 700 tools, calls it and copies the call, by keyboard", async () => {
  const tools = Object.fromEntries(
    Array.from({ length: 700 }, (_, at) => [`get_sum_${at}`, ["one", `SELECT :age + ${at} AS total`]]),
  );
  const page = await open((await explorer({ data: zoo({ tools }) })).url, {
    permissions: ["clipboard-read", "clipboard-write"],
  });
  await page.goto("/tools");
  await shows(page, "Search 706 tools");
  await page.keyboard.type("/sum 642\n");
  await page.locator("[name=age]:focus").waitFor();
  await page.keyboard.type("100\n");
  await page.getByRole("cell", { name: "742" }).waitFor();
  await tabTo(page, "Copy as command");
  await shows(page, "Copied");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /--domain=zoo get_sum_642 '\{"age":100\}'$/,
  );

  await press(page, "JSON");
  await page.getByLabel("Arguments as JSON").fill('{"age": 1}');
  await press(page, /^Call$/);
  await page.getByRole("cell", { name: "643" }).waitFor();
  await press(page, "Text");
  await shows(page, '"total": 643');
  await page.reload();
  await shows(page, "+ 642 AS total");
});

it("shows a retriever's passages", async () => {
  const page = await open((await explorer()).url);
  await page.goto("/tools?capability=4&tool=query_zoo");
  await page.locator("[name=question]").fill("herring");
  await page.keyboard.press("Enter");
  await shows(page, "hollow willow");
  await expectSound(page);
});

it("solves a capability 1 task through handles, and is sent no gold before asking", async () => {
  const data = zoo({
    capability: 1,
    tasks: [
      {
        query: "How many yaks are there?",
        answer: 2,
        calls: [
          {
            name: "filter_data",
            arguments: {
              data_label: "retrieved_data_1",
              key_name: "kind",
              value: "yak",
              condition: "equal_to",
            },
          },
          {
            name: "aggregate_data",
            arguments: { data_label: "filtered_data_1", aggregation_operation: "count" },
          },
        ],
      },
    ],
  });
  const page = await open((await explorer({ data })).url);
  const bodies = [];
  page.on("response", (response) => response.url().includes("/api/") && bodies.push(response.text()));
  await page.goto("/tasks");
  await page.getByRole("link", { name: "How many yaks" }).click();
  await press(page, /^filter_data/);
  await page.getByRole("cell", { name: "Basil" }).waitFor();
  expect((await Promise.all(bodies)).join()).not.toContain("filtered_data_1");
  await page.locator("[name=key_name]").selectOption("kind");
  await page.locator("[name=value]").fill("yak");
  await page.locator("[name=condition]").selectOption("equal_to");
  await press(page, /^Call$/);
  await shows(page, "filtered_data_1 ·");
  await press(page, /^aggregate_data/);
  await page.locator("[name=aggregation_operation]").selectOption("count");
  await press(page, /^Call$/);
  await shows(page, "Your 2 call(s)");
  await page.getByLabel("Your answer").fill("There are 2.");
  await page.keyboard.press("Enter");
  await shows(page, /^passed$/);
  await expectSound(page);
});

it("goes from a cause to its tasks, reviews them by keyboard, and exports the marks", async () => {
  const data = zoo();
  const api = await explorer({ data, runs: await runsOf(data, { mine: weigher(["Tulip", "Basil"]) }) });
  const page = await open(api.url);
  await page.goto("/");
  await shows(page, "60.0%");
  await tabTo(page, "mine");
  await shows(page, "How heavy is Moss?");
  await tabTo(page, "wrong argument");
  await page.getByText("How heavy is Moss?").waitFor({ state: "detached" });
  await tabTo(page, "How heavy is Tulip?");
  await shows(page, "naturalness");
  expect(await page.locator("mark").allTextContents()).toEqual(['"Quill"', '"Tulip"']);
  await page.keyboard.type("w432tnot so sure");
  await page.keyboard.press("Escape");
  await page.keyboard.press("n");
  await page.getByRole("heading", { name: "How heavy is Basil?" }).waitFor();
  await shows(page, "naturalness");
  await page.keyboard.press("r");
  await shows(page, "Saved");
  await page.goBack();
  await page.getByRole("button", { name: "Wrong", pressed: true }).waitFor();
  expect((await api.get("review", { run: "mine", domain: "zoo", uuid: "t1" })).review).toMatchObject({
    ratings: { faithfulness: 4, naturalness: 3, logical_consistency: 2 },
    notes: "not so sure",
  });
  await tabTo(page, "All reviews");
  const labels = readLabels(await (await downloaded(page, "Export 2")).path());
  expect(labels.map(({ question, label }) => [question, label])).toEqual([
    ["How heavy is Basil?", false],
    ["How heavy is Tulip?", true],
  ]);
});

it("follows a run from its start to its score without a reload", async () => {
  const [data, runs, gate] = [zoo(), scratch(), { isOpen: false }];
  const page = await open((await explorer({ data, runs })).url);
  await page.goto("/");
  await shows(page, "There are no runs yet.");
  const agent = {
    run: async (question, context) => {
      await until(() => gate.isOpen || !question.includes("Pip"));
      return weigher().run(question, context);
    },
  };
  const running = run({ data, agent, output: join(runs, "live"), concurrency: 1 });
  await page.getByRole("link", { name: "running, 2 of 5" }).click();
  await shows(page, "How heavy is Tulip?");
  gate.isOpen = true;
  await running;
  await shows(page, "5 of 5 passed");
  await page.locator(".task .badge.passed").nth(4).waitFor();
});

it("gives another site's page nothing, and takes nothing from it", async () => {
  const { url } = await explorer();
  const other = createServer((_, response) =>
    response.setHeader("content-type", "text/html").end("<title>Other</title>"),
  );
  await once(other.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => other.close());
  const page = await open("http://", { expectedErrors: /CORS|Failed to load resource/ });
  const statuses = [];
  const devtools = await page.context().newCDPSession(page);
  await devtools.send("Network.enable");
  // This sees the status even of a reply that the browser then hides from the page.
  devtools.on("Network.responseReceivedExtraInfo", ({ statusCode, headers }) => {
    if (headers["content-type"]?.includes("json")) statuses.push(statusCode);
  });
  for (const host of ["localhost", "127.0.0.1"]) {
    await page.goto(`http://${host}:${other.address().port}`);
    const read = await page.evaluate(async (api) => {
      const body = JSON.stringify({ capability_id: 2, domain: "zoo", tool: "get_animals" });
      const attempts = [
        fetch(`${api}/runs`),
        fetch(`${api}/about`, { mode: "no-cors" }),
        fetch(`${api}/invoke`, { method: "POST", body, mode: "no-cors" }),
        fetch(`${api}/invoke`, { method: "POST", body, headers: { "content-type": "application/json" } }),
      ];
      return Promise.all(
        attempts.map((attempt) =>
          attempt.then(
            (response) => response.text(),
            () => "",
          ),
        ),
      );
    }, `${url}/api`);
    expect(read).toEqual(["", "", "", ""]);
  }
  await until(() => statuses.length >= 6);
  expect(new Set(statuses)).toEqual(new Set([403]));
});
