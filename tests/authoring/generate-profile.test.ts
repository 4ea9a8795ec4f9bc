import fc from "fast-check";
import { expect, test } from "vitest";
import { addLinks } from "../../authoring/generate/profile/links.js";
import { Names, wordsOf } from "../../authoring/generate/profile/names.js";
import { profileTables } from "../../authoring/generate/profile/tables.js";
import { Database } from "../../util/sqlite.js";
import { holds } from "../support/property.js";
import { databaseOf, generate, upTo } from "./generate-support.js";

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
