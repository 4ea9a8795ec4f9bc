import type { Cell, Scope } from "../../pipeline/cell.js";
import type { ParameterSource } from "../../pipeline/domain-source.js";
import { Names, wordsOf } from "../profile/names.js";
import { descendantsOf, type Node, operatorText, parseSelect, rangeOf, rewritten } from "./syntax.js";

/** A statement whose values have become parameters. */
export interface Lifted {
  statement: Node;
  /** With `:name` in the place of each value. */
  sql: string;
  parameters: Record<string, ParameterSource>;
  args: Scope;
  /** The parameter that each lifted node became. */
  slots: Map<Node, string>;
  /** Equal for statements that differ only in values, case, spacing, quoting and table aliases. */
  shape: string;
}

/** For each comparison: how a parameter's name starts, and what it means. */
const COMPARISONS: Record<string, [prefix: string, meaning: string]> = {
  "=": ["", "to look for"],
  "==": ["", "to look for"],
  IS: ["", "to look for"],
  IN: ["", "to look for"],
  "!=": ["not", "to leave out"],
  "<>": ["not", "to leave out"],
  "NOT IN": ["not", "to leave out"],
  ">": ["above", "that must be exceeded"],
  "<": ["below", "that must not be reached"],
  ">=": ["min", "to start from"],
  "<=": ["max", "to end at"],
  LIKE: ["like", "to match, where % stands for any text"],
  "NOT LIKE": ["unlike", "to leave out, where % stands for any text"],
  GLOB: ["like", "to match, where * stands for any text"],
};
const MIRRORED: Record<string, string> = { ">": "<", "<": ">", ">=": "<=", "<=": ">=" };
const DATE_PARTS: Record<string, string> = { "%Y": "year", "%m": "month", "%d": "day" };

/** Lifts the values that rows are compared with. Those that shape the result, such as the 100 of a percentage, stay. */
export function liftLiterals(sql: string): Lifted {
  const statement = parseSelect(sql);
  const lifted: Pick<Lifted, "parameters" | "args" | "slots"> = { parameters: {}, args: {}, slots: new Map() };
  const names = new Names();
  const claimed = new Map<string, string>();
  const lift = (node: Node | undefined, words: string, description: string): void => {
    const literal = node && literalOf(node);
    if (!literal) return;
    // One value that is compared with one column twice is one parameter.
    const key = JSON.stringify([words, literal]);
    const name = claimed.get(key) ?? names.claim(words);
    claimed.set(key, name);
    lifted.parameters[name] = { type: literal.type, description };
    lifted.args[name] = literal.value;
    lifted.slots.set(node, name);
  };
  const compare = (subject: Node, operator: string, value: Node): void => {
    const comparison = COMPARISONS[operator];
    if (!comparison || literalOf(subject)) return;
    const inner = value.type === "paren_expr" ? (value.expr as Node) : value;
    const words = subjectWords(subject);
    for (const item of inner.type === "list_expr" ? (inner.items as Node[]) : [inner])
      lift(item, `${comparison[0]} ${words}`, `The ${words} ${comparison[1]}`);
  };
  for (const node of descendantsOf(statement).sort((left, right) => rangeOf(left)[0] - rangeOf(right)[0])) {
    if (node.type === "binary_expr") {
      const operator = operatorText(node.operator);
      compare(node.left, operator, node.right);
      compare(node.right, MIRRORED[operator] ?? operator, node.left);
    } else if (node.type === "between_expr") {
      compare(node.left, ">=", node.begin);
      compare(node.left, "<=", node.end);
    } else if (node.type === "limit_clause") {
      // A limit of 1 is what makes a ranking ask for "the most".
      if (node.count && literalOf(node.count)?.value !== 1)
        lift(node.count, "limit", "How many rows to return");
      lift(node.offset, "offset", "How many rows to skip");
    }
  }
  const placeholders = new Map([...lifted.slots].map(([node, name]) => [node, ` :${name} `]));
  return {
    ...lifted,
    statement,
    sql: rewritten(sql, statement, placeholders),
    shape: shapeOf(statement, lifted),
  };
}

function literalOf(node: Node): { type: ParameterSource["type"]; value: Cell } | undefined {
  // The parser reads backslashes as escapes, which SQLite does not.
  if (node.type === "string_literal")
    return { type: "string", value: node.text.slice(1, -1).replaceAll("''", "'") };
  const isNegated = node.type === "prefix_op_expr" && node.operator === "-";
  const digits = isNegated ? node.expr : node;
  if (digits.type !== "number_literal") return undefined;
  const value = Number(digits.text) * (isNegated ? -1 : 1);
  if (!/^\d+$/.test(digits.text))
    return /x/i.test(digits.text) || !Number.isFinite(value) ? undefined : { type: "number", value };
  return Number.isSafeInteger(value) ? { type: "integer", value } : undefined;
}

/** A few words for what an expression is about: its first column, and what is done with it. */
export function subjectWords(node: Node): string {
  if (node.type === "identifier") return wordsOf(node.name).text || "value";
  if (node.type === "member_expr") return subjectWords(node.property);
  const [, ...inner] = descendantsOf(node.type === "func_call" ? (node.args ?? node) : node);
  const first = inner.find(({ type }) => ["identifier", "member_expr", "func_call"].includes(type));
  const words = first ? subjectWords(first) : "";
  if (node.type !== "func_call") return words || "value";
  const name = node.name.type === "identifier" ? node.name.name.toLowerCase() : "";
  if (["count", "sum", "avg", "min", "max", "length"].includes(name)) return `${name} ${words}`.trim();
  const format = inner.find((part) => part.type === "string_literal");
  const part = name === "strftime" && format ? DATE_PARTS[format.value] : undefined;
  return [words || "value", part ?? (name.startsWith("substr") ? "part" : [])].flat().join(" ");
}

/** What each table alias stands for. */
export function tableAliases(statement: Node): [alias: string, table: string][] {
  const sources = descendantsOf(statement).flatMap((node): Node[] =>
    node.type === "from_clause" ? [node.expr] : node.type === "join_expr" ? [node.left, node.right] : [],
  );
  return sources.flatMap((node): [string, string][] =>
    node.type === "alias" && node.expr.type === "identifier"
      ? [[node.alias.name.toLowerCase(), node.expr.name]]
      : [],
  );
}

function shapeOf(statement: Node, { slots, parameters }: Pick<Lifted, "slots" | "parameters">): string {
  const aliases = tableAliases(statement).map(([alias]) => alias);
  return JSON.stringify(statement, (key, value: Node | undefined) => {
    if (key === "range" || key === "asKw") return undefined;
    const slot = value && slots.get(value);
    if (slot) return [slot, parameters[slot]?.type];
    if (value?.type === "keyword") return value.name;
    if (key === "operator" && operatorText(value) === "INNER JOIN") return "JOIN";
    if (value?.type !== "identifier") return value;
    const name = value.name.toLowerCase();
    return aliases.includes(name) && (key === "alias" || key === "object") ? aliases.indexOf(name) : name;
  });
}
