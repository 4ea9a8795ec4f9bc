import type { Database } from "better-sqlite3";
import type { Query } from "../../formats/catalog.js";
import type { ToolArguments } from "../../formats/tools.js";
import { type QueryOutcome, runQuery } from "../catalog/run-query.js";
import { searchIndex } from "../retrieval/keyword-index.js";
import type { Hit } from "../retrieval/retriever.js";
import { loadTable, type TableSource } from "../tables/load-table.js";
import { matchTexts, type Pattern } from "../tables/patterns.js";
import type { Table } from "../tables/table.js";

type Open = () => Database;

/** The work that a query process can do. A job opens its database only if it needs one. */
export const JOBS = {
  tool: (open: Open, input: { query: Query; args: ToolArguments }): QueryOutcome =>
    runQuery(open(), input.query, input.args),
  table: (open: Open, source: TableSource): Table => loadTable(open(), source),
  search: (open: Open, input: { question: string; count: number }): Hit[] =>
    searchIndex(open(), input.question, input.count),
  match: (_open: Open, input: { pattern: Pattern; texts: string[] }): Uint8Array =>
    matchTexts(input.pattern, input.texts),
};

export type JobKind = keyof typeof JOBS;
export type JobInput<K extends JobKind> = Parameters<(typeof JOBS)[K]>[1];
export type JobOutput<K extends JobKind> = ReturnType<(typeof JOBS)[K]>;

export interface JobRequest {
  kind: JobKind;
  database: string;
  input: unknown;
}

export type JobReply = { output: unknown } | { fault: string };
