import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { mentions } from "../../authoring/pipeline/wording.js";
import { buildStarter } from "../../authoring/starter/build-starter.js";
import { openDataset } from "../../index.js";
import { hashFile } from "../../util/files.js";
import { sha256 } from "../../util/json.js";
import { Database } from "../../util/sqlite.js";
import { scratch } from "../support/files.js";

const starter = await openDataset();
const goldOf = (capability, domains = starter.taskDomains(capability)) =>
  domains.flatMap((domain) => [...starter.gold(capability, domain).values()]);
const hashOf = (root) =>
  sha256(
    readdirSync(root, { recursive: true })
      .sort()
      .filter((name) => statSync(join(root, name)).isFile())
      .map((name) => hashFile(join(root, name)))
      .join(),
  );

test("the suite has the same bytes everywhere, and every template gives a task", async () => {
  const folder = scratch();
  expect((await buildStarter(folder)).flatMap(({ unusedTemplates }) => unusedTemplates)).toEqual([]);
  expect(hashOf(folder)).toBe(hashOf(starter.root));
  // These bytes are frozen: every stored run of the starter rests on them. New tasks go into another dataset.
  expect(hashOf(folder)).toBe("3e6368a0be182eb3f6c86b48e3002740503153f106d29b976a2199d321348ce2");
});

test("the league is large and messy, and its figures add up", () => {
  const database = new Database(starter.databasePath("hockey"), { readonly: true });
  const value = (sql) => database.prepare(sql).pluck().get();
  expect(value("SELECT COUNT(*) FROM sqlite_schema WHERE type = 'table'")).toBeGreaterThanOrEqual(8);
  expect(value("SELECT COUNT(*) - COUNT(DISTINCT player_name) FROM players")).toBeGreaterThan(5);
  expect(value("SELECT COUNT(*) - COUNT(height_cm) FROM players")).toBeGreaterThan(5);
  expect(value("SELECT SUM(goals) FROM skater_seasons")).toBe(
    value("SELECT SUM(home_goals + away_goals) FROM games"),
  );
  expect(database.pragma("foreign_key_check")).toEqual([]);
  expect(() => value("SELECT * FROM team_lore")).toThrow(/no such table/);
  expect(starter.catalog("hockey").tools.length).toBeGreaterThanOrEqual(140);
  expect(goldOf(2, ["hockey"]).length).toBeGreaterThanOrEqual(150);
  expect(new Set(goldOf(2, ["hockey"]).map(({ template }) => template)).size).toBeGreaterThanOrEqual(100);
});

test.each([
  [1, [2, 3, 4, 5, 6, 7]],
  [2, [1]],
  [3, [2, 3]],
  [4, [0, 1, 2, 3, 4]],
])("capability %i has enough varied tasks, with chains of %j calls", (capability, lengths) => {
  const gold = goldOf(capability);
  expect(starter.taskDomains(capability)).toHaveLength(4);
  expect(gold.length).toBeGreaterThanOrEqual(200);
  expect([...new Set(gold.map(({ calls }) => calls.length))].sort()).toEqual(lengths);
  for (const { template, query, answer } of gold) {
    expect(gold.filter((other) => other.template === template).length).toBeLessThanOrEqual(5);
    expect([answer].flat(2).filter((cell) => mentions(query, cell))).toEqual([]);
  }
});

test("no tool's description restates a question", () => {
  const runsOf = (text) =>
    text
      .toLowerCase()
      .match(/\w+/g)
      .map((_, at, words) => words.slice(at, at + 5))
      .filter(({ length }) => length === 5)
      .map(String);
  for (const domain of starter.taskDomains(2)) {
    const described = new Set(starter.catalog(domain).tools.flatMap(({ description }) => runsOf(description)));
    expect(
      goldOf(2, [domain])
        .filter(({ query }) => runsOf(query).some((words) => described.has(words)))
        .map(({ query }) => query),
    ).toEqual([]);
  }
});

test("every hop needs a value that only an earlier result has", () => {
  for (const { query, calls, responses } of goldOf(3)) {
    calls.slice(1).forEach((hop, at) => {
      const found = Object.values(hop.arguments).filter((value) => !mentions(query, value));
      expect(
        found.some((value) => Object.values(JSON.parse(responses[at])).includes(value)),
        query,
      ).toBe(true);
    });
  }
});

test("capability 4 has every kind of chain and policy, and few refusals", () => {
  const gold = goldOf(4);
  const kinds = gold.map(({ calls }) =>
    [...new Set(calls.map(({ name }) => name.split("_")[0]))].sort().join(),
  );
  expect(new Set(kinds)).toEqual(new Set(["", "get", "query", "get,query"]));
  expect(kinds.filter((kind) => kind === "").length / gold.length).toBeLessThanOrEqual(0.1);
  expect(new Set(gold.map(({ policy }) => policy && Object.keys(policy).join()))).toEqual(
    new Set([undefined, "", "allow", "forbid", "limits", "max_calls"]),
  );
  expect(gold.filter(({ history }) => history.length > 0).length).toBeGreaterThan(60);
  expect(gold.every(({ passages }, at) => Boolean(passages) === kinds[at].includes("query"))).toBe(true);
});
