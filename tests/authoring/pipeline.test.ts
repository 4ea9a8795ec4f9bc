import { expect, test } from "vitest";
import { compileTool } from "../../authoring/pipeline/compile-tool.js";
import { checkedAnswer } from "../../authoring/pipeline/draft.js";
import { runSqlStep } from "../../authoring/pipeline/sql-step.js";
import { Database } from "../../util/sqlite.js";

const database = new Database(":memory:").exec(
  "CREATE TABLE t (name, score); INSERT INTO t VALUES ('a', 3), ('b', 2), ('c', 2), ('a', 1)",
);

function flawOf(work) {
  try {
    work();
    return "none";
  } catch (error) {
    return error.flaw ?? error;
  }
}

test.each([
  ["SELECT name FROM t ORDER BY score DESC LIMIT 1", "one", "none"],
  ["SELECT name FROM t ORDER BY score DESC LIMIT 2", "all", "tie"],
  ["SELECT score FROM t WHERE name = 'a'", "one", "namesake"],
  ["SELECT score FROM t WHERE name = ':a'", "all", "empty"],
])("%s has the flaw: %s %s", (sql, fetch, flaw) => {
  expect(flawOf(() => runSqlStep(database, compileTool(database, { name: "x", sql, fetch }, {}), {}))).toBe(
    flaw,
  );
});

test.each([
  [[[15]], "none"],
  [[[1500]], "given away"],
  [[["ZOE"]], "given away"],
  [[[0]], "empty"],
  [[["a", null]], "empty"],
  [Array(13).fill(["a"]), "too long"],
])("the answer %j has the flaw: %s", (rows, flaw) => {
  expect(flawOf(() => checkedAnswer(rows, "Did Zoë pay 1,500 in 2015?"))).toBe(flaw);
});
