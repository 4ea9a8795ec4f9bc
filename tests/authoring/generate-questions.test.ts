import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { liftLiterals } from "../../authoring/generate/questions/lift-literals.js";
import { readPairs } from "../../authoring/generate/questions/read-pairs.js";
import { chunksOf, LONGEST_PASSAGE, readDocuments } from "../../authoring/generate/read-documents.js";
import { Database } from "../../util/sqlite.js";
import { put, scratch } from "../support/files.js";
import { holds } from "../support/property.js";
import { databaseOf, generate } from "./generate-support.js";

const PETS = `CREATE TABLE pets (name TEXT, kind TEXT COLLATE NOCASE, age INT);
  INSERT INTO pets VALUES ('Rex', 'dog', 7), ('Tom', 'cat', 3), ('Fido', 'Dog', 11), ('Zed', 'eel', 5)`;

const fromPairs = (pairs, options) =>
  generate(databaseOf(PETS), { tasks: 0, questions: put(join(scratch(), "q.json"), pairs), ...options });

test.each([
  ["SELECT a * 100 FROM t WHERE t.city = 'O''x' AND 5 < size LIMIT 1", { city: "O'x", above_size: 5 }],
  [
    "SELECT a FROM t WHERE size BETWEEN -1 AND 2.5 ORDER BY 1 LIMIT 3",
    { min_size: -1, max_size: 2.5, limit: 3 },
  ],
  ["SELECT a FROM t WHERE kind IN ('x', 'y') AND name LIKE 'A%'", { kind: "x", kind_2: "y", like_name: "A%" }],
  ["SELECT SUM(IIF(strftime('%Y', sold) = '2020', 1, 0)) FROM t", { sold_year: "2020" }],
  ["SELECT '😀' FROM t WHERE code = 9007199254740993 GROUP BY a HAVING COUNT(*) >= 2", { min_count: 2 }],
])("%s has the arguments %j", (sql, args) => {
  expect(liftLiterals(sql).args).toEqual(args);
});

test("any text survives being lifted", () => {
  const database = new Database(":memory:");
  holds(fc.string({ unit: fc.constantFrom(..."a'\"%:?;- \né😀") }), (text) => {
    const { sql, args } = liftLiterals(
      `SELECT word = '${text.replaceAll("'", "''")}' FROM (SELECT given() AS word)`,
    );
    database.function("given", () => text);
    expect([args, database.prepare(sql).pluck().get(args)]).toEqual([{ word: text }, 1]);
  });
});

test("equal shapes share a tool, which is named and described from the SQL alone", async () => {
  const { catalog, gold } = await fromPairs([
    {
      question: "How many hounds?",
      SQL: "SELECT COUNT(*) FROM pets AS T1 WHERE T1.kind = 'dog'",
      evidence: "hound means 'dog'",
    },
    {
      question: "How many of kind cat?",
      query: 'select count(*) from `Pets` p /* :x */ where p.KIND="cat";',
      sql: { select: [] },
    },
    { question: "Name the 2 eldest.", sql: "SELECT name, name FROM pets ORDER BY age DESC LIMIT 2" },
  ]);
  expect(catalog.map(({ name, description }) => [name, description])).toEqual([
    ["get_pets_count_by_kind", "Returns the count of whole rows from pets where pets.kind is `kind`."],
    [
      "get_pets_name_with_highest_age",
      "Returns name, name from pets sorted by age (highest first) keeping the first `limit`.",
    ],
  ]);
  expect(
    gold(2).map(({ answer, calls, additionalInstructions }) => [
      answer.join(),
      calls[0].arguments,
      additionalInstructions,
    ]),
  ).toEqual([
    ["2", { kind: "dog" }, "Hint: hound means 'dog'"],
    ["1", { kind: "cat" }, ""],
    ["Fido,Fido,Rex,Rex", { limit: 2 }, ""],
  ]);
});

test("each skipped pair is listed with its reason", async () => {
  const cases = [
    ["DELETE FROM pets", /not a single SELECT/],
    ["SELECT 1; DROP TABLE pets", /not a single SELECT/],
    ["WITH a AS (SELECT 1) DELETE FROM pets RETURNING name", /not a single SELECT/],
    ["SELEC name", /cannot be parsed/],
    ["", /no SQL/],
    ["SELECT colour FROM pets", /no such column/],
    ["SELECT name FROM pets WHERE age > 99", /returns nothing/],
    ["SELECT date('now')", /clock/],
    ["WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT COUNT(*) FROM n", /time limit/],
    [
      "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n LIMIT 10001) SELECT i FROM n",
      /over the limit/,
    ],
    ["SELECT name FROM pets WHERE kind = 'eel'", /audit finds leak/],
  ];
  const good = { question: "Oldest age?", sql: "SELECT MAX(age) FROM pets" };
  const { questions, gold } = await fromPairs(
    [good, good, ...cases.map(([sql], at) => ({ question: `Zed asks ${"x".repeat(at + 1)}`, sql }))],
    { toolTimeoutSeconds: 3 },
  );
  expect(questions.skipped.map(({ reason }) => reason)).toEqual(
    [/asks the same/, ...cases.map(([, reason]) => reason)].map((reason) => expect.stringMatching(reason)),
  );
  expect([questions.taken, gold(2).map(({ answer }) => answer)]).toEqual([1, [[[11]]]]);
});

test("a file on several databases gives the pairs of this one", () => {
  const path = put(join(scratch(), "q.csv"), "DB ID;Question;SQL\nzoo;Who?;SELECT 1\nfarm;What?;SELECT 2\n");
  expect(readPairs(path, ["Farm"])).toMatchObject({
    pairs: [{ question: "What?", sql: "SELECT 2" }],
    others: 1,
  });
  expect(() => readPairs(path, ["park"])).toThrow(/zoo, farm, but none on "park"/);
});

test("Markdown, text and HTML become passages under their headings", () => {
  const folder = scratch();
  put(join(folder, "a.md"), "---\ntitle: x\n---\n# Fees\r\n\r\nNone.\n```\n# a comment\n```\n");
  put(
    join(folder, "deep/b.html"),
    "<script>hidden()</script><h2>Hours</h2><p>Nine &amp; <a href='/x'>ten</a></p>",
  );
  put(join(folder, "c.txt"), Buffer.from("\uFEFFCafé", "utf16le"));
  put(join(folder, "d.pdf"), "%PDF");
  expect(readDocuments(folder)).toEqual({
    passages: [
      { id: "a.md#1", text: "Fees\nNone.\n```\n# a comment\n```" },
      { id: "c.txt#1", text: "Café" },
      { id: "deep/b.html#1", text: "Hours\nNine & ten" },
    ],
    omitted: [{ name: "d.pdf", reason: "not Markdown, text or HTML" }],
  });
});

test("chunks keep every character, and none is over the limit", () => {
  const piece = fc.tuple(
    fc.constantFrom("word ", "End. ", "\n", "\n\n", "字", "😀"),
    fc.integer({ min: 1, max: 900 }),
  );
  holds(fc.array(piece), (pieces) => {
    const text = pieces.map(([part, times]) => part.repeat(times)).join("");
    const chunks = chunksOf(text);
    expect(chunks.join("").replace(/\s/g, "")).toBe(text.replace(/\s/g, ""));
    expect(chunks.every((chunk) => chunk.length <= LONGEST_PASSAGE && chunk.isWellFormed())).toBe(true);
  });
});
