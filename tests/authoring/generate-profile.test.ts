import fc from "fast-check";
import { expect, test } from "vitest";
import { addLinks } from "../../authoring/generate/profile/links.js";
import { Names, wordsOf } from "../../authoring/generate/profile/names.js";
import { profileTables } from "../../authoring/generate/profile/tables.js";
import { Database } from "../../util/sqlite.js";
import { holds } from "../support/property.js";
import { databaseOf, expectSound, generate, upTo } from "./generate-support.js";

test.each([
  ["birthCountry", "birth country", true],
  ["num_pages", "number of pages", true],
  ["UNIT_PRICE", "unit price", true],
  ["MPAA_rating", "MPAA rating", true],
  ["Revenue[note 1]", "revenue", true],
  ["Город", "город", true],
  ["PostGP", "post GP", false],
  ["+/-", "", false],
])("%s reads as %j", (name, text, readable) => {
  expect(wordsOf(name)).toEqual({ text, readable });
});

test("any words give distinct names that every provider takes", () => {
  holds(fc.array(fc.string({ unit: "grapheme", maxLength: 90, size: "max" }), { maxLength: 5 }), (texts) => {
    const names = new Names();
    const claimed = [...texts, ...texts].map((text) => names.claim(text));
    expect(new Set(claimed).size).toBe(claimed.length);
    for (const name of claimed) expect(name).toMatch(/^[a-z]\w{0,63}$/);
  });
});

test("keys are inferred from names and values, but not from numbers that merely overlap", () => {
  const database = new Database(":memory:").exec(`
    CREATE TABLE shops AS ${upTo(9)} SELECT i AS id, 'S-' || i AS code FROM n;
    CREATE TABLE regions AS ${upTo(6)} SELECT 'Region ' || char(64 + i) AS name FROM n;
    CREATE TABLE staff AS ${upTo(30)} SELECT i AS id, 1 + i % 9 AS shop_id, 1 + i % 3 AS manager_id, 1 + i % 4 AS floors,
      'Region ' || char(65 + i % 6) AS home FROM n;
    CREATE TABLE sales AS ${upTo(30)} SELECT i AS id, 500 + i AS shop_id FROM n`);
  const tables = profileTables(database);
  addLinks(database, tables);
  expect(
    tables.flatMap(({ name, links }) =>
      links.map(({ from, parent }) => `${name}.${from[0].name} ${parent.name}`),
    ),
  ).toEqual(["staff.shop_id shops", "staff.manager_id staff", "staff.home regions"]);
});

test("odd names, composite keys, views, empty tables, BLOBs and mixed types give a sound benchmark", async () => {
  const made = await generate(
    databaseOf(`
      CREATE TABLE "order" ("index" INTEGER PRIMARY KEY, name TEXT, "group" TEXT, "unit ""net"" price" REAL, photo BLOB,
        weight, "it's {odd}: ?" TEXT, constructor TEXT, "x""); DROP TABLE t; --" INT);
      ${upTo(60)} INSERT INTO "order" SELECT i, 'O''Item {a} ' || char(64 + i % 26, 97 + i / 26), 'Group G' || (i % 5), i * 1.25, x'ff00',
        CASE WHEN i % 20 = 0 THEN 'n/a' WHEN i % 2 THEN i * 3 ELSE (i * 3) || '' END, 'Kind K' || (i % 3), 'Maker M' || (i % 7), i * 7 FROM n;
      CREATE TABLE 商品 (编号 INTEGER PRIMARY KEY, 名称 TEXT, 城市 TEXT, цена INT);
      ${upTo(40)} INSERT INTO 商品 SELECT i, char(20000 + i, 21000 + i), char(22000 + i % 4, 24066), 100 + i * 13 FROM n;
      CREATE TABLE seasons (club TEXT, year INT, name TEXT, PRIMARY KEY (club, year)) WITHOUT ROWID;
      ${upTo(24)} INSERT INTO seasons SELECT 'c' || (i % 4), 2000 + (i - 1) / 4, 'Club C' || (i % 4) FROM n;
      CREATE TABLE "match results" (club_id TEXT, year INT, goals INT, FOREIGN KEY (club_id, year) REFERENCES seasons);
      ${upTo(96)} INSERT INTO "match results" SELECT 'c' || (i % 4), 2000 + i % 6, i FROM n;
      CREATE TABLE vacant (name TEXT);
      CREATE VIEW "dear things" AS SELECT name, "group" FROM "order" WHERE "index" > 30;
      CREATE VIEW endless AS WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i FROM n;
      CREATE VIEW today AS SELECT date('now') AS day;
      CREATE VIEW broken AS SELECT * FROM gone`),
    { tasks: 60, toolTimeoutSeconds: 3 },
  );
  expect(Object.fromEntries(made.profile.unused.map(({ name, reason }) => [name, reason]))).toMatchObject({
    "order.photo": "BLOBs or long text",
    vacant: "empty",
    endless: expect.stringContaining("time limit"),
    today: expect.stringContaining("clock"),
    broken: expect.stringContaining("no such table"),
  });
  const sql = made.catalog.map((tool) => tool.sql).join("\n");
  for (const part of ['FROM "dear things"', '"城市"', '"weight"', '"constructor"', 'AND t_1."year" = t."year"'])
    expect(sql).toContain(part);
  expect(made.moved).toEqual(["order: unit net price", "商品: цена"]);
  for (const { name } of made.catalog) expect(name).toMatch(/^\w{1,64}$/);
  expect(Math.min(made.tasks[1], made.tasks[2], made.tasks[3])).toBeGreaterThanOrEqual(20);
  await expectSound(made);
});

test("numbers stored as text are compared as numbers, and namesakes are never asked about", async () => {
  const { gold } = await generate(
    databaseOf(`CREATE TABLE films (title TEXT, gross TEXT);
      INSERT INTO films VALUES ('Ash', '$900'), ('Bay', '$1,200'), ('Cove', '$85'), ('Dune', '$10,000'), ('Echo', '$3'), ('ECHO', '$7')`),
  );
  const answers = Object.fromEntries(gold(2).map(({ query, answer }) => [query, answer.flat()]));
  expect(answers["Which 2 films have the largest gross? Give the title of each."]).toEqual(["Dune", "Bay"]);
  expect(Object.keys(answers).filter((query) => /echo/i.test(query))).toEqual([]);
});

test("capability 1 starts from the first rows of a large table, and the tools use them all", async () => {
  const { gold } = await generate(
    databaseOf(
      `CREATE TABLE visits AS ${upTo(50_004)} SELECT i AS id, IIF(i <= 4, 'North', 'South') AS gate FROM n`,
    ),
  );
  const [cut, whole] = [1, 2].map((capability) => gold(capability).flatMap(({ answer }) => answer.flat()));
  expect(cut).toContain(49_996);
  expect(whole).toContain(50_000);
});
