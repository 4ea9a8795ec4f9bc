import type { Database } from "better-sqlite3";
import type { Query } from "../../formats/catalog.js";
import type { ToolArguments } from "../../formats/tools.js";
import { type QueryOutcome, runQuery } from "../catalog/run-query.js";

/** The work that a query process can do on a database. */
export const JOBS = {
  tool: (database: Database, input: { query: Query; args: ToolArguments }): QueryOutcome =>
    runQuery(database, input.query, input.args),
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
