import { type Node, parse } from "sql-parser-cst";
import { messageOf } from "../../../util/errors.js";
import { Unusable } from "../source/limited-query.js";

export type { Node };
export type NodeOf<Type extends Node["type"]> = Extract<Node, { type: Type }>;

/** The parser backtracks, so a huge statement could take it minutes. */
const LONGEST_SQL = 20_000;

const isNode = (value: unknown): value is Node =>
  typeof value === "object" && value !== null && "type" in value;

export const childrenOf = (node: Node): Node[] => Object.values(node).flat().filter(isNode);

export const descendantsOf = (node: Node): Node[] => [node, ...childrenOf(node).flatMap(descendantsOf)];

export const rangeOf = (node: Node): [number, number] => node.range ?? [0, 0];

/** An operator, whether it is a sign, a keyword or several keywords. */
export const operatorText = (operator: unknown): string =>
  [operator]
    .flat()
    .map((part) => (isNode(part) && part.type === "keyword" ? part.name : String(part)))
    .join(" ");

export function parseSelect(sql: string): Node {
  if (sql.length > LONGEST_SQL) throw new Unusable(`its SQL is over the limit of ${LONGEST_SQL} characters`);
  let statements: Node[];
  try {
    statements = parse(sql, { dialect: "sqlite", includeRange: true }).statements.filter(
      ({ type }) => type !== "empty",
    );
  } catch (error) {
    throw new Unusable(`its SQL cannot be parsed: ${messageOf(error).split("\n")[0]}`);
  }
  const [statement, second] = statements;
  if (!statement || second || !["select_stmt", "compound_select_stmt"].includes(statement.type))
    throw new Unusable("it is not a single SELECT");
  return statement;
}

/** The statement's text, with some of its nodes written anew. */
export function rewritten(sql: string, statement: Node, replacements: Map<Node, string>): string {
  let [at, end] = rangeOf(statement);
  let text = "";
  for (const [node, replacement] of [...replacements].sort(
    ([left], [right]) => rangeOf(left)[0] - rangeOf(right)[0],
  )) {
    text += sql.slice(at, rangeOf(node)[0]) + replacement;
    at = rangeOf(node)[1];
  }
  return text + sql.slice(at, end);
}

/** SQLite once took "text" for a string where no column had that name, and Spider's SQL relies on it. */
export function withPlainStrings(sql: string, knownNames: Set<string>): string {
  const statement = parseSelect(sql);
  const nodes = descendantsOf(statement);
  const declared = nodes.flatMap((node): Node[] => {
    if (node.type === "alias") return [node.alias];
    if (node.type === "common_table_expr")
      return [node.table, ...(node.columns ? descendantsOf(node.columns) : [])];
    return node.type === "member_expr" ? [node.object, node.property] : [];
  });
  const names = new Set([
    ...knownNames,
    ...declared.map((node) => (node.type === "identifier" ? node.name.toLowerCase() : "")),
  ]);
  const strings = nodes.flatMap((node): [Node, string][] =>
    node.type === "identifier" && node.text.startsWith('"') && !names.has(node.name.toLowerCase())
      ? [[node, `'${node.name.replaceAll("'", "''")}'`]]
      : [],
  );
  return rewritten(sql, statement, new Map(strings));
}
