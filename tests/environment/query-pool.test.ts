import { expect, onTestFinished, test } from "vitest";
import { QueryPool } from "../../environment/sql/query-pool.js";
import { FETCHED } from "../../formats/expression.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { isAlive, until } from "../support/cli.js";
import { readText } from "../support/files.js";
import { RUNAWAY, zoo } from "../support/zoo.js";

function poolOf(...settings) {
  const [pool, database] = [new QueryPool(...settings), new Dataset(zoo()).databasePath("zoo")];
  onTestFinished(() => pool.close());
  const query = { parameters: [], bind: [], fetch: "one", result: { item: { var: FETCHED }, at: 0 } };
  return async (sql) => (await pool.run("tool", database, { query: { ...query, sql }, args: {} })).text;
}

const queryProcesses = () =>
  readText(`/proc/${process.pid}/task/${process.pid}/children`)
    .split(" ")
    .filter(Boolean)
    .map(Number)
    .filter(isAlive);

test.runIf(process.platform === "linux")(
  "a waiting process outlasts Ctrl-C, and goes once a large result has swollen it",
  async () => {
    const ask = poolOf(60_000);
    await ask("SELECT 1");
    const [first] = queryProcesses();
    process.kill(first, "SIGINT");
    expect(await ask("SELECT printf('%.2000000c', 'x')")).toHaveLength(2_000_002);
    expect(queryProcesses()).toEqual([first]);
    await until(() => !isAlive(first));
    expect(await ask("SELECT 2")).toBe("2");
  },
);

test("beyond its ready processes, a pool lets a call wait for a slow query, but not for a runaway", async () => {
  const firstToEnd = (ask) => Promise.race([ask(RUNAWAY[1]).catch(({ message }) => message), ask("SELECT 1")]);
  expect(await firstToEnd(poolOf(3000, 1))).toMatch(/time limit/);
  expect(await firstToEnd(poolOf(100_000, 1))).toBe("1");
});
