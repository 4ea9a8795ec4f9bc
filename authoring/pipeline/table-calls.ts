import type { ToolCall } from "../../formats/tools.js";
import type { ToolStyle } from "../../formats/vakra/universes.js";
import type { Scope } from "./cell.js";
import type { TableStep } from "./domain-source.js";
import { fill } from "./wording.js";

type ColumnStep = Exclude<Extract<TableStep, { column: string }>, { op: "top" | "list" }>;

/** A step as one tool set spells it, without the handle that it works on. */
export function tableCall(step: ColumnStep, style: ToolStyle, scope: Scope): ToolCall {
  const [slotName, slotArguments, selectionName, selectionArguments] = spellings(step, scope);
  const args = style === "selection" ? selectionArguments : slotArguments;
  return {
    name: style === "selection" ? selectionName : slotName,
    arguments: { key_name: step.column, ...args },
  };
}

function spellings(step: ColumnStep, scope: Scope): [string, object, string, object] {
  switch (step.op) {
    case "where": {
      const { condition } = step;
      // A lone variable keeps its type.
      const value =
        typeof step.value === "string"
          ? (scope[step.value.slice(1, -1)] ?? fill(step.value, scope))
          : step.value;
      return ["filter_data", { condition, value }, `select_data_${condition}`, { value }];
    }
    case "sort":
      return [
        "sort_data",
        { ascending: step.ascending },
        `sort_data_${step.ascending ? "ascending" : "descending"}`,
        {},
      ];
    case "abs":
      return ["transform_data", { operation_type: "abs" }, "transform_data_to_absolute_value", {}];
    case "substring": {
      const range = { start_index: step.start, end_index: step.end };
      return [
        "transform_data",
        { operation_type: "substring", operation_args: range },
        "transform_data_to_substring",
        range,
      ];
    }
    case "year":
    case "month": {
      const pattern = step.op === "year" ? "%Y" : "%m";
      const slots = { operation_type: "datetime", operation_args: { pattern } };
      return ["transform_data", slots, "transform_data_to_datetime_part", { datetime_pattern: pattern }];
    }
    default: {
      const distinct = step.distinct ? { distinct: true } : {};
      return [
        "aggregate_data",
        { aggregation_operation: step.op, ...distinct },
        `compute_data_${step.op}`,
        distinct,
      ];
    }
  }
}
