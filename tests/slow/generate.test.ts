import { expect, onTestFinished, test } from "vitest";
import { openDataset } from "../../library/open-dataset.js";
import { databaseOf, expectSound, generate, hashesIn, SHOP, upTo } from "../authoring/generate-support.js";
import { readJson } from "../support/files.js";
import { startModelServer } from "../support/model-server.js";

test("a seed fixes the bytes, and another gives fresh tasks for the same tools", async () => {
  const [first, again, other] = [
    await generate(SHOP, { seed: "a" }),
    await generate(SHOP, { seed: "a" }),
    await generate(SHOP, { seed: "b" }),
  ];
  expect(hashesIn(again.data)).toEqual(hashesIn(first.data));
  expect(other.catalog).toEqual(first.catalog);
  const [old, fresh] = [first, other].map(({ gold }) => [1, 2, 3].flatMap(gold).map(({ query }) => query));
  expect(fresh.filter((query) => old.includes(query)).length).toBeLessThan(fresh.length / 4);
});

test("the starter suite gets a private split", async () => {
  await expect(generate("starter", { tasks: undefined })).rejects.toThrow(/needs a seed/);
  const { dataset, data } = await generate("starter", { tasks: undefined, seed: "ours" });
  const known = new Set(
    [...(await openDataset()).gold(3, "hockey").values()].map(({ query, answer }) => query + answer),
  );
  const fresh = [...dataset.gold(3, "hockey").values()];
  expect(dataset.manifest).toEqual({ name: "private starter", starter: true });
  expect(fresh.filter(({ query, answer }) => known.has(query + answer)).length).toBeLessThan(fresh.length / 10);
  await expect(generate(SHOP, { data })).rejects.toThrow(/cannot be mixed/);
});

test("a model's wording is marked, and refused where it loses a value", async () => {
  const server = await startModelServer(({ question }) => ({
    text: question.includes("city") ? question.replace(/["`][^"`]*["`]/g, "that") : `Kindly: ${question}`,
  }));
  onTestFinished(() => server.close());
  const made = await generate(SHOP, {
    model: { provider: "openai", model: "writer", baseUrl: `${server.url}/v1` },
  });
  const tasks = [1, 2, 3, 4].flatMap((capability) => readJson(made.dataset.goldPath(capability, "shop")));
  const texts = [
    ...tasks.map(({ output, model_written }) => [output.at(-1).query, model_written]),
    ...readJson(made.dataset.catalogPath("shop")).tools.map(({ description, model_written }) => [
      description,
      model_written,
    ]),
  ];
  for (const [text, mark] of texts)
    expect(mark, text).toBe(text.startsWith("Kindly") ? "openai/writer" : undefined);
  expect(texts.filter(([text]) => / is that[ ?.,]/.test(text) && !text.includes("that one"))).toEqual([]);
  expect(Math.min(made.reworded.kept, made.reworded.refused)).toBeGreaterThan(5);
  expect(server.violations).toEqual([]);
  await expectSound(made);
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
