import type { Database } from "better-sqlite3";
import { bindQuery, prepare, runQuery } from "../../environment/catalog/run-query.js";
import type { ToolCall } from "../../formats/tools.js";
import type { Scope } from "./cell.js";
import type { CompiledTool } from "./compile-tool.js";
import { MAX_ANSWER_ROWS, Rejection } from "./draft.js";

export interface StepResult {
  call: ToolCall;
  response: string | object[];
  columns: string[];
  rows: unknown[][];
  /** For a search, the passage that holds the rows. */
  passage?: string;
}

const RANKING = /^(.*\bORDER BY\b[^;]*?)(\s+LIMIT\s+[\d?]+(?:\s+OFFSET\s+[\d?]+)?)$/is;

/** Calls a tool as an agent would, and rejects a result that another row order would change. */
export function runSqlStep(database: Database, tool: CompiledTool, args: Scope): StepResult {
  const { sql, values } = bindQuery(tool, args);
  const rowsOf = (statement: string): unknown[][] => {
    const rows: unknown[][] = [];
    for (const row of prepare(database, statement).iterate(values) as Iterable<unknown[]>) {
      if (rows.push(row.map(plainCell)) > MAX_ANSWER_ROWS) throw new Rejection("too long");
    }
    return rows;
  };
  const [, ranked, limit] = RANKING.exec(sql) ?? [];
  const withTiesBroken = (direction: string): string =>
    ranked + tool.columns.map((_, at) => `, ${at + 1} ${direction}`).join("") + limit;
  const rows = rowsOf(ranked ? withTiesBroken("ASC") : sql);
  if (rows.length === 0) throw new Rejection("empty");
  if (tool.fetch === "one" && new Set(rows.map(String)).size > 1) throw new Rejection("namesake");
  if (ranked && JSON.stringify(rows) !== JSON.stringify(rowsOf(withTiesBroken("DESC"))))
    throw new Rejection("tie");
  const { status, text } = runQuery(database, tool, args);
  if (status !== 200) throw new Rejection("failed call");
  const fetched = tool.fetch === "one" ? rows.slice(0, 1) : rows;
  return { call: { name: tool.name, arguments: args }, response: text, columns: tool.columns, rows: fetched };
}

/** Many chains share a call, such as one on a status with three values, and on a large table each costs a scan. */
export function remembering(run: (args: Scope) => StepResult): (args: Scope) => StepResult {
  const outcomes = new Map<string, StepResult | Rejection>();
  return (args) => {
    const key = JSON.stringify(args);
    try {
      if (!outcomes.has(key)) outcomes.set(key, run(args));
    } catch (error) {
      if (!(error instanceof Rejection)) throw error;
      outcomes.set(key, error);
    }
    const outcome = outcomes.get(key) as StepResult | Rejection;
    if (outcome instanceof Rejection) throw outcome;
    return outcome;
  };
}

export function plainCell(cell: unknown): unknown {
  if (typeof cell !== "bigint") return cell;
  return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
}
