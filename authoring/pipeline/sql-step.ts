import type { Database } from "better-sqlite3";
import { bindQuery, prepare, runQuery } from "../../environment/catalog/run-query.js";
import type { ToolCall } from "../../formats/tools.js";
import type { CompiledTool } from "./compile-tool.js";
import type { Scope } from "./domain-source.js";
import { MOST_ANSWER_ROWS, Rejection } from "./draft.js";

export interface StepResult {
  call: ToolCall;
  response: string;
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
      if (rows.push(row.map(plainCell)) > MOST_ANSWER_ROWS) throw new Rejection("too long");
    }
    return rows;
  };
  const rows = rowsOf(sql);
  if (rows.length === 0) throw new Rejection("empty");
  if (tool.fetch === "one" && new Set(rows.map(String)).size > 1) throw new Rejection("namesake");
  const [, ranked, limit] = RANKING.exec(sql) ?? [];
  if (ranked) {
    const [first, last] = ["ASC", "DESC"].map((direction) => {
      const tieBreakers = tool.columns.map((_, at) => `, ${at + 1} ${direction}`).join("");
      return JSON.stringify(rowsOf(ranked + tieBreakers + limit));
    });
    if (first !== last) throw new Rejection("tie");
  }
  const { status, text } = runQuery(database, tool, args);
  if (status !== 200) throw new Rejection("failed call");
  const fetched = tool.fetch === "one" ? rows.slice(0, 1) : rows;
  return { call: { name: tool.name, arguments: args }, response: text, columns: tool.columns, rows: fetched };
}

export function plainCell(cell: unknown): unknown {
  if (typeof cell !== "bigint") return cell;
  return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
}
