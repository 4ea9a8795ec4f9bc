import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { ToolListChangedNotificationSchema } from "@modelcontextprotocol/sdk/types.js";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { ColumnBuilder } from "../../environment/tables/column.js";
import { filterTable } from "../../environment/tables/filter.js";
import { matchTexts } from "../../environment/tables/patterns.js";
import { sortTable } from "../../environment/tables/sort.js";
import { cellsOf } from "../../environment/tables/table.js";
import { parseJson } from "../../util/json.js";
import { TOOLGAUGE, until } from "../support/cli.js";
import { holds, holdsAsync } from "../support/property.js";
import { ANIMALS, connect, zoo } from "../support/zoo.js";

const KEPT = {
  server_type: "selection",
  tables: [
    { alias: "T1", table: "keepers", prefix: "keepers" },
    { alias: "T2", table: "animals", prefix: "animals" },
  ],
  joins: [["T2.KEEPER_ID", "T1.id"]],
};
const data = (options) =>
  zoo({ capability: 1, tasks: [ANIMALS, KEPT].map((universe) => ({ query: "?", universe })), ...options });

async function session(id = "t0", options = {}) {
  const client = await connect({ capability: 1, data: data(), ...options });
  const { handle } = parseJson((await client.call("get_data", { tool_universe_id: id })).text);
  const text = async (name, args) => (await client.call(name, { data_label: handle, ...args })).text;
  const names = async (name, args) => parseJson(await text(name, args)).key_details[0].first_3_values;
  return { client, text, names };
}

test("a peek has VAKRA's text, and handles count for each verb", async () => {
  const { text } = await session();
  expect(await text("filter_data", { key_name: "name", condition: "equal_to", value: "Pip" })).toContain(
    '{"handle": "filtered_data_1", "num_records": 1, "key_details": [{"name": "name", "dtype": "object", "first_3_values": ["Pip"]}, ',
  );
  expect(await text("sort_data", { key_name: "name" })).toContain(
    '{"name": "age", "dtype": "float64", "first_3_values": [3.0, 9.0, 2.0]}',
  );
  expect(await text("retrieve_data", { key_name: "age" })).toBe(
    '{"handle": "retrieved_data_2", "num_records": 7, "key_details": [{"name": "age", "dtype": "float", "first_3_values": [3.0, null, 12.0]}]}',
  );
});

test.each([
  ["kind", "equal_to", null, ["Basil"]],
  ["age", "not_equal_to", 3, ["Pip", "Moss", "Tulip"]],
  ["age", "greater_than", "8", ["Moss", "Tulip"]],
  ["keeper_id", "equal_to", 2.9, ["Moss", "Tulip", "Fern"]],
  ["kind", "contains", "^Y|RON", ["Moss", "Tulip", "Quill"]],
  ["name", "like", "_i%", ["Pip"]],
  ["name", "like", "p.p", []],
])("filtering %s %s %s", async (key_name, condition, value, expected) => {
  expect(await (await session()).names("filter_data", { key_name, condition, value })).toEqual(expected);
});

test.each([
  [{ aggregation_operation: "count" }, "7"],
  [{ aggregation_operation: "count", key_name: "kind", distinct: true }, "4"],
  [{ aggregation_operation: "sum", key_name: "keeper_id", limit: 3 }, "4.0"],
  [{ aggregation_operation: "mean", key_name: "age" }, "6.0"],
  [{ aggregation_operation: "std", key_name: "keeper_id", limit: 4 }, "0.5"],
  [{ aggregation_operation: "argmin", key_name: "weight" }, "4"],
])("aggregating %j gives %s", async (args, expected) => {
  expect(await (await session()).text("aggregate_data", args)).toBe(expected);
});

test("transforms, stacking and literal tools keep Python's types", async () => {
  const { client, text, names } = await session();
  const plain = async (name, args) => (await client.call(name, args)).text;
  expect(await names("transform_data", { key_name: "name", operation_type: "substring" })).toEqual([
    "Zo",
    "Pi",
    "Mos",
  ]);
  expect(await text("transform_data", { key_name: "born", operation_type: "datetime" })).toContain(
    '"dtype": "int", "first_3_values": [2021, 2019, 2012]',
  );
  expect(
    await plain("concatenate_data", { data_label_1: "retrieved_data_1", data_label_2: "transformed_data_1" }),
  ).toContain('"num_records": 14');
  expect(await plain("Calculator", { input_1: [1, null, 3], input_2: 2, operation: "multiply" })).toBe(
    "[2.0, NaN, 6.0]",
  );
  expect(await plain("Calculator", { input_1: 4, input_2: -2, operation: "divide" })).toBe("nan");
  expect(await plain("select_unique_values", { unique_array: [2, "é", 2] })).toBe('[2, "\\u00e9"]');
});

test.each([
  [
    "filter_data",
    { key_name: "Name", condition: "like", value: "a" },
    /^\{"error": .*The table has: name, kind/,
  ],
  ["filter_data", { key_name: "kind", condition: "like", value: "a" }, /^Input validation error: .*nulls/],
  ["filter_data", { key_name: "keeper_id", condition: "equal_to", value: "2.0" }, /not a value of this int64/],
  ["filter_data", { key_name: "name", condition: "contains", value: "(" }, /Invalid regular expression/],
  ["sort_data", { key_name: "name", data_label: "nope" }, /no handle "nope"; there are: retrieved_data_1/],
  ["sort_data", { key_name: "name", extra: 1 }, /Unrecognized key/],
  ["sort_data", { key_name: "name", data_label: undefined }, /data_label is missing/],
  ["aggregate_data", { key_name: "name", aggregation_operation: "sum" }, /column of numbers/],
])("%s with %j is an error", async (name, args, message) => {
  expect(await (await session()).text(name, args)).toMatch(message);
});

test("a change of universe is announced, swaps the tools and ends the handles", async () => {
  const client = new Client({ name: "test", version: "1" });
  onTestFinished(() => client.close());
  let notices = 0;
  client.setNotificationHandler(ToolListChangedNotificationSchema, () => void notices++);
  await client.connect(
    new StdioClientTransport({
      command: process.execPath,
      args: [TOOLGAUGE, "mcp", "--data", data()],
      env: { CAPABILITY_ID: "1" },
    }),
  );
  const text = async (name, args) => (await client.callTool({ name, arguments: args })).content[0].text;
  expect((await client.listTools()).tools).toHaveLength(9);
  await text("get_data", {});
  expect(await text("get_data", { tool_universe_id: "t1" })).toContain('"handle": "retrieved_keepers_1"');
  expect(await until(() => notices)).toBe(1);
  expect((await client.listTools()).tools).toHaveLength(25 + 9 + 1);
  expect(await text("get_animals_ages", { data_label: "retrieved_keepers_1" })).toBe(
    "[3.0, null, 12.0, 9.0, 2.0, 4.0, 6.0]",
  );
  expect(await text("get_animals_ages", { data_label: "retrieved_data_1" })).toMatch(/no handle/);
});

test("a pathological pattern ends at the time limit", async () => {
  const sql = `INSERT INTO animals (name) VALUES ('${"a".repeat(60)}!');`;
  const { text } = await session("t0", { data: data({ sql }), toolTimeoutSeconds: 3 });
  expect(await text("filter_data", { key_name: "name", condition: "contains", value: "^(a+)+$" })).toMatch(
    /time limit of 3 s/,
  );
  expect(await text("aggregate_data", { aggregation_operation: "count" })).toBe("8");
});

function tableOf(cells) {
  const [values, places] = [new ColumnBuilder(), new ColumnBuilder()];
  cells.forEach((cell, at) => {
    values.add(cell);
    places.add(BigInt(at));
  });
  return {
    length: cells.length,
    series: [
      { name: "value", column: values.inferred() },
      { name: "place", column: places.inferred() },
    ],
  };
}

const placesOf = (table) => cellsOf(table.series[1], table.length).map(Number);
const columns = fc.oneof(
  ...[fc.double({ noNaN: true }), fc.integer({ min: -3, max: 3 }), fc.string({ maxLength: 2 })].map((cell) =>
    fc.array(fc.option(cell), { minLength: 1 }),
  ),
);

test("sorting is stable, with nulls last, in both directions", () =>
  holds(columns, fc.boolean(), (cells, ascending) => {
    const order = (left, right) =>
      (left === null) - (right === null) ||
      (left === null ? 0 : ((left > right) - (left < right)) * (ascending ? 1 : -1));
    expect(placesOf(sortTable(tableOf(cells), "value", ascending, null))).toEqual(
      [...cells.keys()].sort((a, b) => order(cells[a], cells[b])),
    );
  }));

test("a filter selects rows of the same columns, and copies no cell", () =>
  holdsAsync(
    fc.array(fc.double({ noNaN: true }), { minLength: 1 }),
    fc.double({ noNaN: true }),
    async (cells, bound) => {
      const table = tableOf(cells);
      const filtered = await filterTable(table, "value", bound, "less_than", matchTexts);
      expect(placesOf(filtered)).toEqual([...cells.keys()].filter((at) => cells[at] < bound));
      expect(filtered.series[0].column).toBe(table.series[0].column);
      expect(filtered.series[0].rows).toBe(filtered.series[1].rows);
    },
  ));
