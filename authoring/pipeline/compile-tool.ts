import type { Database } from "better-sqlite3";
import type { CatalogTool } from "../../formats/catalog.js";
import { type Expression, FETCHED } from "../../formats/expression.js";
import type { ParameterSource, ToolSource } from "./domain-source.js";

export interface CompiledTool extends CatalogTool {
  sql: string;
  columns: string[];
  model_written?: string;
}

/** Comments, quoted text and names come first, so that a colon inside them is left alone. */
const PLACEHOLDER = /--.*|\/\*[\s\S]*?\*\/|'(?:[^']|'')*'|"(?:[^"]|"")*"|`[^`]*`|\[[^\]]*\]|:([A-Za-z_]\w*)/g;

/** Turns `:name` into bound placeholders, and shapes the result after the statement's columns. */
export function compileTool(
  database: Database,
  source: ToolSource,
  dictionary: Record<string, ParameterSource>,
): CompiledTool {
  const bound: string[] = [];
  const sql = source.sql.trim().replace(PLACEHOLDER, (text, name?: string) => {
    if (name === undefined) return text;
    bound.push(name);
    return "?";
  });
  const parameters = [...new Set(bound)].map((name) => {
    const parameter = source.parameters?.[name] ?? dictionary[name];
    if (!parameter) throw new Error(`The tool ${source.name} uses the unknown parameter ${name}.`);
    return { name, type: parameter.type, description: parameter.description };
  });
  const returned = database.prepare(sql).columns();
  const columns = source.columns ?? returned.map(({ name }) => name);
  return {
    name: source.name,
    path: source.name.replace(/^get_/, ""),
    description: source.description,
    model_written: source.modelWritten,
    parameters,
    sql,
    bind: bound.map((name) => ({ var: name })),
    fetch: source.fetch,
    ...resultShape(source.fetch, columns),
    columns,
  };
}

/** As in VAKRA, a result is an object, and with no row each of its keys holds an empty list. */
function resultShape(fetch: ToolSource["fetch"], columns: string[]): Pick<CatalogTool, "result" | "empty"> {
  const cell = (row: string, at: number): Expression => ({ item: { var: row }, at });
  const record = (row: string): Expression => ({ object: columns.map((name, at) => [name, cell(row, at)]) });
  if (fetch === "one") return { result: record(FETCHED), empty: { object: columns.map((name) => [name, []]) } };
  const [key, give] = columns.length === 1 ? [columns[0] as string, cell("$row", 0)] : ["rows", record("$row")];
  return {
    result: { object: [[key, { each: { var: FETCHED }, as: ["$row"], give }]] },
    empty: { object: [[key, []]] },
  };
}
