import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { mentions } from "../../authoring/pipeline/wording.js";
import { Database } from "../../util/sqlite.js";
import {
  databaseOf,
  expectSound,
  filesIn,
  generate,
  hashesIn,
  SHOP,
  upTo,
} from "../authoring/generate-support.js";
import { toolgauge } from "../support/cli.js";
import { put, readJson, scratch } from "../support/files.js";

const shop = await generate(SHOP, { tasks: 60, docs: join(SHOP, "docs") });

test("a folder of CSV files gives a sound benchmark of every capability", async () => {
  expect(Math.min(...[1, 2, 3, 4].map((capability) => shop.gold(capability).length))).toBeGreaterThan(50);
  expect(shop.profile.links.map(({ from }) => from).sort()).toEqual([
    "orders.customer_id",
    "orders.product_id",
  ]);
  expect([1, 2, 3, 4].flatMap(shop.gold).filter(({ query }) => /_|\bid\b/.test(query))).toEqual([]);
  await expectSound(shop);
});

test("gold agrees with the CSV files, counted without SQL", () => {
  const customers = readFileSync(join(SHOP, "customers.csv"), "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  const checked = [1, 2].flatMap(shop.gold).flatMap(({ query, answer }) => {
    if (
      !/^(How many|What is the number of) customers( are there)?( (and )?whose (city|segment) is "[^"]+")+\?/.test(
        query,
      )
    )
      return [];
    const values = [...query.matchAll(/"([^"]+)"/g)].map((match) => match[1]);
    return [[answer[0][0], customers.filter((row) => values.every((value) => row.includes(value))).length]];
  });
  expect(checked.length).toBeGreaterThan(2);
  for (const [answer, counted] of checked) expect(answer).toBe(counted);
});

test("no answer is common enough to be worth guessing", () => {
  expect(shop.dropped["common answer"]).toBeGreaterThan(0);
  for (const capability of [1, 2, 3]) {
    const answers = shop.gold(capability).map(({ answer }) => String(answer));
    for (const answer of answers)
      expect(answers.filter((other) => other === answer).length / answers.length).toBeLessThan(0.05);
  }
});

test("every hop takes a value that the question does not give", () => {
  for (const { query, calls } of shop.gold(3)) {
    expect(calls.length).toBeGreaterThan(1);
    for (const hop of calls.slice(1))
      expect(Object.values(hop.arguments).some((value) => !mentions(query, value))).toBe(true);
  }
});

test("a moved fact is in the passages and in no tool, so mixed chains need both", () => {
  expect(shop.moved).toContain("product: price");
  expect(shop.catalog.filter(({ sql }) => sql.includes('"price"'))).toEqual([]);
  const texts = readJson(shop.dataset.documentsPath("shop")).map(({ text }) => text);
  expect(texts.filter((text) => text.includes("price"))).toHaveLength(24);
  expect(texts).toContainEqual(expect.stringMatching(/^Returns: Time limit\nAn order/));
  const gold = shop.gold(4);
  expect(gold.filter(({ calls, passages }) => passages && calls.length > 1).length).toBeGreaterThan(5);
  expect(gold.some(({ history }) => history.length > 0) && gold.some(({ policy }) => policy?.allow)).toBe(true);
});

test("an excluded column is in no byte of the dataset, however the source repeats it", async () => {
  const source = databaseOf(`PRAGMA journal_mode = WAL;
    CREATE TABLE people (id INTEGER PRIMARY KEY, name TEXT, town TEXT, age INT, mail TEXT UNIQUE DEFAULT 'zzsecret', loud AS (upper(mail)) STORED);
    CREATE TABLE logins (who TEXT REFERENCES people (mail), device TEXT);
    CREATE INDEX by_mail ON people (mail, town);
    CREATE VIEW contacts AS SELECT name, mail AS address FROM people;
    CREATE VIRTUAL TABLE search USING fts5(body);
    ${upTo(40)} INSERT INTO people SELECT i, 'Person P' || i, 'Town T' || (i % 5), 20 + i, 'zzsecret' || i FROM n;
    INSERT INTO logins SELECT mail, 'Phone' FROM people; INSERT INTO search SELECT mail FROM people`);
  const before = hashesIn(dirname(source));
  const questions = put(join(scratch(), "q.json"), [{ question: "Whose?", sql: 'SELECT "mail" FROM people' }]);
  const made = await generate(source, { exclude: ["People.MAIL"], questions });
  for (const file of filesIn(made.data))
    expect(readFileSync(join(made.data, file), "latin1"), file).not.toMatch(/zzsecret/i);
  expect(made.profile.unused.map(({ name }) => name)).toEqual(
    expect.arrayContaining(["people.mail", "people.loud", "logins.who", "contacts", "search"]),
  );
  expect(made.questions.skipped[0].reason).toMatch(/no such column/);
  expect(hashesIn(dirname(source))).toEqual(before);
  await expect(generate(source, { exclude: ["people.mial"] })).rejects.toThrow(/Did you mean "people.mail"/);
});

test("rows that a running program has only in its write-ahead log are read", async () => {
  const source = databaseOf("PRAGMA journal_mode = WAL; CREATE TABLE pets (name TEXT, kind TEXT)");
  const live = new Database(source).exec(
    `${upTo(9)} INSERT INTO pets SELECT 'Pet P' || i, 'Kind K' || (i % 3) FROM n`,
  );
  onTestFinished(() => live.close());
  expect((await generate(source)).profile.rows).toBe(9);
});

test("earlier files are kept unless --force is given, and the source even then", async () => {
  const { data, dataset } = await generate(SHOP, { tasks: 3 });
  put(join(data, "notes.txt"), "mine");
  await generate(SHOP, { data, domain: "second", tasks: 3 });
  const before = hashesIn(data);
  await expect(generate(SHOP, { data })).rejects.toThrow(/already exists.*--force/);
  await expect(generate(dataset.databasePath("shop"), { data, force: true })).rejects.toThrow(/its own source/);
  await expect(generate(SHOP, { data, force: true, exclude: ["nothing"] })).rejects.toThrow(
    /matches no column/,
  );
  expect(hashesIn(data)).toEqual(before);
  await generate(SHOP, { data, force: true, tasks: 0, questions: join(SHOP, "questions.json") });
  expect([1, 2].map((capability) => dataset.taskDomains(capability))).toEqual([["second"], ["second", "shop"]]);
  expect(Object.values(readJson(data, "tool_checksums.json")).map(Object.keys)).toEqual([
    ["second", "shop"],
    ["second"],
    ["second"],
  ]);
  expect(hashesIn(data)["notes.txt"]).toBe(before["notes.txt"]);
});

test.each([
  ["a text file", () => put(join(scratch(), "a.sqlite"), "CREATE TABLE t (a);"), /not a SQLite database/],
  ["an empty file", () => put(join(scratch(), "a.db"), ""), /not a SQLite database/],
  ["a missing file", () => "nowhere.db", /does not exist/],
  ["an empty folder", scratch, /no .csv or .tsv file/],
  ["a schema alone", () => databaseOf("CREATE TABLE t (name TEXT)"), /no table with rows/],
  [
    "only BLOBs",
    () => databaseOf("CREATE TABLE t (photo); INSERT INTO t VALUES (x'ff')"),
    /No task could be made/,
  ],
  [
    "half a database",
    () =>
      put(
        join(scratch(), "a.db"),
        readFileSync(databaseOf(`CREATE TABLE t AS ${upTo(5000)} SELECT i FROM n`)).subarray(0, 9000),
      ),
    /is damaged/,
  ],
])("%s gets a clear error, and nothing is written", async (_name, make, message) => {
  const { code, stderr, cwd } = await toolgauge(["generate", make(), "--data", "out"]);
  expect([code, existsSync(join(cwd, "out"))]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test("the command prints what was made and dropped, and VAKRA's path variables do not redirect it", async () => {
  const cwd = scratch();
  cpSync(SHOP, join(cwd, "My Shop"), { recursive: true });
  const { code, stdout } = await toolgauge(["generate", "My Shop", "--data", "out", "--tasks", "5"], {
    cwd,
    env: { MCP_DB_ROOT: join(cwd, "vakra") },
  });
  expect([code, existsSync(join(cwd, "vakra"))]).toEqual([0, false]);
  expect(stdout).toMatch(
    /my_shop +\d+ .*Inferred links.*Dropped drafts.*under 20 tasks.*--data out --capability 1 2 3 4/s,
  );
});
