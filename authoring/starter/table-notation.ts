// The one-line notation in which the starter's capability 1 chains are written.
import type { Condition } from "../../environment/tables/filter.js";
import type { TableSource } from "../../environment/tables/load-table.js";
import type { TableStep } from "../pipeline/domain-source.js";

/** A table's name, or joins such as `games.referee_id = referees.referee_id`. */
export function parseTable(lines: string[]): TableSource {
  const [first = ""] = lines;
  if (!first.includes("=")) return { tables: [{ alias: "", table: first, prefix: first }], joins: [] };
  const joins = lines.map((line) => line.split(" = ") as [string, string]);
  const names = new Set(joins.flat().map((side) => side.replace(/\..*/, "")));
  return { tables: [...names].map((name) => ({ alias: name, table: name, prefix: name })), joins };
}

/** For example `where season equal_to {season} > sort goals down > top player_name 3`. */
export function parseTableSteps(text: string): TableStep[] {
  return text.split(" > ").map((step): TableStep => {
    const [op, column = "", first = "", ...rest] = step.trim().split(" ");
    const value = rest.join(" ");
    switch (op) {
      case "where": {
        const literal = value === "null" ? null : /^-?\d+$/.test(value) ? Number(value) : value;
        return { op, column, condition: first as Condition, value: literal };
      }
      case "sort":
        return { op, column, ascending: first === "up" };
      case "top":
        return { op, column, count: Number(first || 1) };
      case "substring":
        return { op, column, start: Number(first), end: Number(value) };
      case "from":
        return { op, call: Number(column) };
      case "add":
      case "subtract":
      case "multiply":
      case "divide":
        return { op, by: column ? Number(column) : undefined };
      default:
        return { op, column, distinct: first === "distinct" } as TableStep;
    }
  });
}
