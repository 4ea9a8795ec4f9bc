import { join } from "node:path";
import { stringify } from "csv-stringify/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { readCsv } from "../../util/csv.js";
import { readRows } from "../../util/row-file.js";
import { put, scratch } from "../support/files.js";
import { holds } from "../support/property.js";

const folder = scratch();
const file = (content, name = "t.csv") => put(join(folder, name), content);
const cellsIn = (content) => {
  const { columns, rows } = readCsv(file(content));
  return [columns, ...rows.map(({ cells }) => cells)];
};

test("a table comes back the same, however it was saved", () => {
  const cell = fc
    .string({ unit: fc.constantFrom(...'ab1 é,;|\t"\n'), maxLength: 6 })
    .map((text) => `x${text}`.trim());
  const saving = fc.record({
    delimiter: fc.constantFrom(",", ";", "\t", "|"),
    record_delimiter: fc.constantFrom("\n", "\r\n"),
    quoted: fc.boolean(),
    title: fc.constantFrom("", "Report\n\n"),
    encoding: fc.constantFrom("utf8", "utf16", "utf16be"),
  });
  holds(
    fc.array(fc.tuple(cell, cell, cell), { maxLength: 6 }),
    saving,
    (rows, { title, encoding, ...options }) => {
      const table = [["name", "town", "note"], ...rows];
      const text = title + stringify(table, { ...options, quoted_match: /\n/ });
      expect(cellsIn(iconv.encode(text, encoding))).toEqual(table);
    },
  );
});

test("any text is read or refused with an InputError", () => {
  holds(fc.string({ unit: fc.constantFrom(...'a1,;"\n\r\t =') }), (text) => {
    try {
      const [columns, ...rows] = cellsIn(text);
      expect(rows.filter(({ length }) => length !== columns.length)).toEqual([]);
    } catch (error) {
      expect(error.name).toBe("InputError");
    }
  });
});

test.each([
  ["sep=;\na;b\n1,5;2\n"],
  ["Sales, by month\na;b\n1,5;2\n"],
  [';a;b;\n;;;\n;"1,5";2;\n'],
  ['```csv\na,b\n"1,5",2\n```\n'],
  ['a, b\r"1,5", 2'],
])("%j is one row of two cells", (text) => {
  expect(cellsIn(text)).toEqual([
    ["a", "b"],
    ["1,5", "2"],
  ]);
});

test.each([
  ["a,b\n1,2\n3,4,5\n", /line 3: 3 cells, but the header has 2/],
  ['a,b\n"1,2\n', /not valid CSV/],
  ["1,2\n3,4\n", /no header row at line 1/],
])("%j is refused with its cause", (text, message) => {
  expect(() => cellsIn(text)).toThrow(message);
});

test.each([
  ["t.json", '[{"Gold SQL": "a"}, {"gold-sql": "b"}]'],
  ["t.jsonl", '{"gold_sql": "a"}\r\n\r\n{"gold_sql": "b"}'],
  ["t.csv", "Gold SQL\na\nb\n"],
])("%s gives records with plain field names", (name, text) => {
  expect(readRows(file(text, name)).map(({ fields }) => fields)).toEqual([
    { gold_sql: "a" },
    { gold_sql: "b" },
  ]);
});

test("a record that is no object is named", () => {
  expect(() => readRows(file("[{}, 3]", "t.json"))).toThrow(/record 1 is not an object/);
});
