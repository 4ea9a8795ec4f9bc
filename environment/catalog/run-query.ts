import type { Database, Statement } from "better-sqlite3";
import type { CatalogParameter, Query } from "../../formats/catalog.js";
import type { FETCHED } from "../../formats/expression.js";
import type { ToolArguments } from "../../formats/tools.js";
import { fromJson, type PythonValue, pythonText, toPythonJson } from "../../util/python-json.js";
import { evaluate, type Variables } from "./evaluate-expression.js";

const MAX_RESULT_BYTES: number = 128 * 2 ** 20;

/** Repeated as a checked literal, because importing it would load zod into every query process. */
const FETCHED_VARIABLE: typeof FETCHED = "$fetched";

/** The result text with status 200, or the reason with the HTTP status of the failure. */
export interface QueryOutcome {
  status: 200 | 422 | 500 | 504;
  text: string;
}

class InvalidArgument extends Error {}

/** Runs one tool, synchronously. Only a query process, which can be killed, may do so for an agent. */
export function runQuery(database: Database, query: Query, args: ToolArguments): QueryOutcome {
  try {
    const { sql, values, variables } = bindQuery(query, args);
    const statement = prepare(database, sql);
    const rows = (query.fetch === "all" ? statement.all(values) : firstRow(statement, values)) as unknown[][];
    for (const row of rows) checkCells(row);
    variables.set(FETCHED_VARIABLE, (query.fetch === "all" ? rows : (rows[0] ?? null)) as PythonValue);
    const text = toPythonJson(evaluate(rows.length > 0 ? query.result : query.empty, variables), 2);
    if (text.length <= MAX_RESULT_BYTES) return { status: 200, text };
    return { status: 500, text: `the result is over the limit of ${MAX_RESULT_BYTES / 2 ** 20} MiB` };
  } catch (error) {
    if (isStorageError(error)) throw error;
    return { status: error instanceof InvalidArgument ? 422 : 500, text: (error as Error).message };
  }
}

/** A damaged or unreadable database is not the caller's mistake. */
function isStorageError(error: unknown): boolean {
  return /^SQLITE_(CORRUPT|NOTADB|IOERR|CANTOPEN|BUSY|FULL)/.test(String((error as { code?: string }).code));
}

export interface BoundQuery {
  sql: string;
  values: PythonValue[];
  variables: Variables;
}

export function bindQuery(query: Query, args: ToolArguments): BoundQuery {
  const variables: Variables = new Map();
  for (const parameter of query.parameters) variables.set(parameter.name, argumentValue(parameter, args));
  const sql = evaluate(query.sql, variables);
  const values = evaluate(query.bind, variables);
  if (typeof sql !== "string" || !Array.isArray(values)) throw new Error("the tool's sql or bind is malformed");
  return { sql, values, variables };
}

/** Arguments are read as the text of a query string, so MCP and REST calls cannot disagree. */
function argumentValue({ name, type, default: fallback }: CatalogParameter, args: ToolArguments): PythonValue {
  if (!Object.hasOwn(args, name) || args[name] === undefined) {
    if (fallback === undefined) throw new InvalidArgument(`the argument "${name}" is required`);
    return type === "integer" ? fromJson(fallback) : fallback;
  }
  const given = pythonText(fromJson(args[name]));
  if (type === "string") return given;
  const digits = given.trim().replace(/(?<=\d)_(?=\d)/g, "");
  if (type === "integer" && /^[+-]?\d+(\.0+)?$/.test(digits)) return BigInt(digits.replace(/\..*/, ""));
  if (type === "number" && /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(digits)) return Number(digits);
  const kind = type === "integer" ? "an integer" : "a number";
  throw new InvalidArgument(
    `the argument "${name}" must be ${kind}, not ${JSON.stringify(given.slice(0, 80))}`,
  );
}

const MAX_CACHED_STATEMENTS = 1000;
const statementCaches = new WeakMap<Database, Map<string, Statement>>();

/** A cached statement that gives rows as arrays and integers as bigints. It must be a query. */
export function prepare(database: Database, sql: string): Statement {
  const cache = statementCaches.get(database) ?? new Map<string, Statement>();
  const cached = cache.get(sql);
  if (cached) return cached;
  const statement = database.prepare(sql);
  if (!statement.reader || !statement.readonly) throw new Error("a tool may only read rows");
  if (cache.size >= MAX_CACHED_STATEMENTS) cache.clear();
  statementCaches.set(database, cache.set(sql, statement.raw().safeIntegers()));
  return statement;
}

function firstRow(statement: Statement, values: PythonValue[]): unknown[] {
  const row = statement.get(values);
  return row === undefined ? [] : [row];
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** JSON has no bytes and no infinity: a BLOB must be UTF-8 text, and a number finite. */
function checkCells(row: unknown[]): void {
  for (let column = 0; column < row.length; column++) {
    const cell = row[column];
    if (cell instanceof Uint8Array) row[column] = strictUtf8.decode(cell);
    else if (typeof cell === "number" && !Number.isFinite(cell)) throw new Error("a number is out of range");
  }
}
