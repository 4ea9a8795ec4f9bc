// Capability 1's two tool sets. Slot filling has a few general tools; selection has one for each choice.
import * as z from "zod";
import type { ToolStyle } from "../../formats/vakra/universes.js";
import { fromJson } from "../../util/python-json.js";
import { AGGREGATIONS, type Aggregation, aggregateTable } from "./aggregate.js";
import { type Cell, isMissing } from "./column.js";
import { absoluteValue, type Conversion, datePart, substring } from "./conversions.js";
import { CONDITIONS, type Condition, filterTable } from "./filter.js";
import { calculate, OPERATIONS, uniqueValues } from "./literals.js";
import { concatenateTables, retrieveRows, transformColumn, withNullsForNaN } from "./reshape.js";
import { sortTable } from "./sort.js";
import { cellsOf, seriesNamed, TableError } from "./table.js";
import { defineTool, type Outcome, type TableTool, type ToolContext } from "./table-tool.js";

const data_label = z.string().describe("The handle of a table, from get_data or an earlier result");
const key_name = z.string().describe("The exact name of a column");
const distinct = z.boolean().default(false).describe("Drop repeated values first");
const limit = z.int().default(-1).describe("Use only so many values from the top; -1 uses all");
const operand = z
  .union([z.number(), z.array(z.number().nullable())])
  .describe("A number, or a list of numbers");
const fixed = <T extends string | number | boolean>(value: T): z.ZodDefault<z.ZodLiteral<T>> =>
  z.literal(value).default(value as never);

const TESTS: Record<Condition, string> = {
  equal_to: "equals the value; a null value finds the nulls",
  not_equal_to: "differs from the value; a null value drops the nulls",
  greater_than: "is above the value",
  less_than: "is below the value",
  greater_than_equal_to: "is at or above the value",
  less_than_equal_to: "is at or below the value",
  contains: "has a match for the value, a regular expression, in any case",
  like: "fits the value as a whole and in the same case, where % is any text and _ any character",
};

const MEASURES: Record<Aggregation, string> = {
  min: "smallest number",
  max: "largest number",
  sum: "total",
  mean: "average",
  count: "number of values, nulls included,",
  std: "population standard deviation",
  argmin: "row number, from 0, of the smallest value",
  argmax: "row number, from 0, of the largest value",
};

function filterTool(name: string, description: string, condition: z.ZodType<Condition>): TableTool {
  const value = z.union([z.string(), z.number(), z.null()]).describe("What to compare each cell with");
  return defineTool(
    name,
    description,
    { data_label, key_name, value, condition },
    async (args, { table, match }) => ({
      verb: "filtered",
      table: await filterTable(
        table(args.data_label),
        args.key_name,
        fromJson(args.value) as Cell,
        args.condition,
        match,
      ),
    }),
  );
}

function sortTool(name: string, description: string, ascending: z.ZodType<boolean>): TableTool {
  const ranking_array = z
    .array(z.number())
    .nullable()
    .default(null)
    .describe("One number for each row, to sort by in place of a column");
  const shape = { data_label, key_name: key_name.default(""), ascending, ranking_array };
  return defineTool(name, description, shape, (args, { table }) => ({
    verb: "sorted",
    table: sortTable(table(args.data_label), args.key_name, args.ascending, args.ranking_array),
  }));
}

function aggregateTool(
  name: string,
  description: string,
  operation: z.ZodType<Aggregation>,
  most: z.ZodType<number>,
): TableTool {
  const shape = {
    data_label,
    key_name: key_name.default(""),
    aggregation_operation: operation,
    distinct,
    limit: most,
  };
  return defineTool(name, description, shape, (args, { table }) => ({
    value: aggregateTable(
      table(args.data_label),
      args.aggregation_operation,
      args.key_name,
      args.distinct,
      args.limit,
    ),
  }));
}

function transformed(
  args: { data_label: string; key_name: string },
  context: ToolContext,
  convert: Conversion,
): Outcome {
  return {
    verb: "transformed",
    table: transformColumn(context.table(args.data_label), args.key_name, convert),
  };
}

const calculator = defineTool(
  "Calculator",
  "Does arithmetic on two numbers, or item by item on lists. A divisor of 0 or less gives NaN.",
  { input_1: operand, input_2: operand, operation: z.enum(OPERATIONS) },
  (args) => ({ value: calculate(args.input_1, args.input_2, args.operation) }),
);

const concatenate = defineTool(
  "concatenate_data",
  "Makes a table of one table's rows followed by another's. Both must have the same columns.",
  { data_label_1: data_label, data_label_2: data_label },
  (args, { table }) => ({
    verb: "concatenated",
    table: concatenateTables(table(args.data_label_1), table(args.data_label_2)),
  }),
);

const unique = defineTool(
  "select_unique_values",
  "Drops the repeats from a list that is written out in the call.",
  { unique_array: z.array(z.unknown()) },
  (args) => ({ value: uniqueValues(args.unique_array) }),
);

const SLOT_FILLING: TableTool[] = [
  aggregateTool(
    "aggregate_data",
    "Reduces one column to a number. Only count works without a key_name.",
    z.enum(AGGREGATIONS),
    limit,
  ),
  calculator,
  concatenate,
  filterTool(
    "filter_data",
    "Makes a table of the rows whose cell in one column meets a condition. contains takes a regular expression in any case; like takes % and _.",
    z.enum(CONDITIONS),
  ),
  defineTool(
    "retrieve_data",
    "Makes a table of one or more columns, and shows its first three values.",
    {
      data_label,
      key_name: z.union([z.string(), z.array(z.string())]).describe("A column's name, or a list of them"),
      distinct,
      limit,
    },
    (args, { table }) => {
      const dropsRepeats = args.distinct && typeof args.key_name === "string";
      const rows = retrieveRows(table(args.data_label), [args.key_name].flat(), dropsRepeats, args.limit);
      return { verb: "retrieved", table: withNullsForNaN(rows) };
    },
  ),
  unique,
  sortTool(
    "sort_data",
    "Makes a table with the rows ordered by one column, largest first unless ascending is set.",
    z.boolean().default(false),
  ),
  defineTool(
    "transform_data",
    "Makes a table with one column changed: cut to a substring, made absolute, or reduced to a part of a date.",
    {
      data_label,
      key_name,
      operation_type: z.enum(["substring", "abs", "datetime"]),
      operation_args: z
        .looseObject({})
        .nullable()
        .default(null)
        .describe(
          'For substring {"start_index": 0, "end_index": 4}; for datetime {"pattern": "%Y"}, or %m or %d',
        ),
    },
    (args, context) => {
      const { start_index = 0, end_index = -1, pattern } = args.operation_args ?? { pattern: "%Y" };
      if (args.operation_type === "datetime" && pattern === undefined)
        throw new TableError("operation_args needs a pattern");
      const conversions = {
        substring: substring(start_index, end_index),
        abs: absoluteValue,
        datetime: datePart(pattern),
      };
      return transformed(args, context, conversions[args.operation_type]);
    },
  ),
];

const SELECTION: TableTool[] = [
  calculator,
  concatenate,
  unique,
  defineTool(
    "transform_data_to_substring",
    "Makes a table with one column's text cut from start_index up to, but not including, end_index.",
    { data_label, key_name, start_index: z.int(), end_index: z.int() },
    (args, context) => transformed(args, context, substring(args.start_index, args.end_index)),
  ),
  defineTool(
    "transform_data_to_absolute_value",
    "Makes a table with the signs dropped from one column's numbers.",
    { data_label, key_name },
    (args, context) => transformed(args, context, absoluteValue),
  ),
  defineTool(
    "transform_data_to_datetime_part",
    "Makes a table with one column's dates reduced to their year, month or day.",
    { data_label, key_name, datetime_pattern: z.string().describe("%Y, %m or %d") },
    (args, context) => transformed(args, context, datePart(args.datetime_pattern)),
  ),
  defineTool(
    "truncate",
    "Gives the first n items of a list that is written out in the call.",
    { truncate_array: z.array(z.unknown()), n: z.int().nonnegative() },
    (args) => ({ value: fromJson(args.truncate_array.slice(0, args.n)) }),
  ),
  ...CONDITIONS.map((condition) =>
    filterTool(
      `select_data_${condition}`,
      `Makes a table of the rows whose cell in one column ${TESTS[condition]}.`,
      fixed(condition),
    ),
  ),
  sortTool(
    "sort_data_ascending",
    "Makes a table with the rows ordered by one column, smallest first.",
    fixed(true),
  ),
  sortTool(
    "sort_data_descending",
    "Makes a table with the rows ordered by one column, largest first.",
    fixed(false),
  ),
  ...AGGREGATIONS.map((operation) =>
    aggregateTool(
      `compute_data_${operation}`,
      `Gives the ${MEASURES[operation]} of one column.`,
      fixed(operation),
      fixed(-1),
    ),
  ),
];

function getter(column: string): TableTool {
  const description = `Lists every value in the column ${column} of a table.`;
  return defineTool(`get_${column}s`, description, { data_label }, (args, context) => {
    const table = context.table(args.data_label);
    return {
      value: cellsOf(seriesNamed(table, column), table.length).map((cell) => (isMissing(cell) ? null : cell)),
    };
  });
}

/** The tools for a starting table with these columns, apart from `get_data`. */
export function toolbox(style: ToolStyle, columns: string[]): TableTool[] {
  return style === "slot_filling" ? SLOT_FILLING : [...columns.map(getter), ...SELECTION];
}
