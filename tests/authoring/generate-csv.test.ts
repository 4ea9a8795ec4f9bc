import { join } from "node:path";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { takeSnapshot } from "../../authoring/generate/source/snapshot.js";
import { Database } from "../../util/sqlite.js";
import { put, readText, scratch } from "../support/files.js";
import { generate, hashesIn, SHOP } from "./generate-support.js";

async function rowsOf(content, conventions = {}) {
  const folder = scratch();
  await takeSnapshot(put(join(folder, "t.csv"), content), join(folder, "t.db"), conventions);
  return new Database(join(folder, "t.db")).prepare("SELECT * FROM t").raw().all();
}

test("a German spreadsheet's files give the same bytes as plain ones", async () => {
  const folder = join(scratch(), "shop");
  for (const name of ["customers.csv", "orders.csv", "products.csv"]) {
    const text = readText(SHOP, name)
      .replaceAll(",", ";")
      .replace(/(\d)\.(\d)/g, "$1,$2")
      .replace(/(\d{4})-(\d\d)-(\d\d)/g, "$3.$2.$1");
    put(
      join(folder, name),
      iconv.encode(
        `Bericht;;\n\n${text}`.replaceAll("\n", "\r\n"),
        name === "orders.csv" ? "utf16" : "win1252",
      ),
    );
  }
  expect(hashesIn((await generate(folder, { tasks: 5 })).data)).toEqual(
    hashesIn((await generate(SHOP, { tasks: 5 })).data),
  );
});

test.each([
  [
    ["1.234,5", "(7)", "n/a"],
    [1234.5, -7, null],
  ],
  [
    ["$1,234.50", "3-", "#DIV/0!"],
    [1234.5, -3, null],
  ],
  [
    ["1 234", "１２"],
    [1234, 12],
  ],
  [
    ["007", "12"],
    ["007", "12"],
  ],
  [
    ["12345678901234567890", "1"],
    ["12345678901234567890", "1"],
  ],
  [
    ["03/25/2024", "1/2/2024 3:04 PM"],
    ["2024-03-25", "2024-01-02 15:04:00"],
  ],
  [
    ["5 March 2024", "Mar 6, 2024"],
    ["2024-03-05", "2024-03-06"],
  ],
  [
    ["31/02/2024", "NA"],
    ["31/02/2024", "NA"],
  ],
])("the cells %j are %j", async (cells, values) => {
  expect(
    (await rowsOf(`name;value\n${cells.map((cell) => `x;${cell}\n`).join("")}`)).map(([, value]) => value),
  ).toEqual(values);
});

test("a cell that reads both ways follows the file's other columns or a flag, and is never guessed", async () => {
  expect(await rowsOf("a;b\n1.234;2,5\n")).toEqual([[1234, 2.5]]);
  await expect(rowsOf("a;b\nx;1\ny;1.234\n")).rejects.toThrow(
    /line 3: "1.234" in the column "b" could be 1.234 or 1234. Add --decimal/,
  );
  expect(await rowsOf("a;b\ny;1.234\n", { decimal: "comma" })).toEqual([["y", 1234]]);
  await expect(rowsOf("a,b\nx,01/02/2024\n")).rejects.toThrow(/--date-order dmy/);
  expect(await rowsOf("a,b\nx,01/02/2024\n", { dateOrder: "mdy" })).toEqual([["x", "2024-01-02"]]);
});

test("rows of units and totals are no records, but a firm called Total is", async () => {
  expect((await rowsOf("name,mass\n,kg\nA,1\nB,2\nTotal,3\n")).join()).toBe("A,1,B,2");
  expect((await rowsOf("name,mass\nA,1\nB,2\nTotal,9\n")).join()).toBe("A,1,B,2,Total,9");
});

test("a date column that lost its format is read, and a repeated header is refused", async () => {
  expect(await rowsOf("order_date,amount\n45376,45376\n")).toEqual([["2024-03-25", 45376]]);
  await expect(rowsOf("name,Name\na,b\n")).rejects.toThrow(/two columns named "Name"/);
});
