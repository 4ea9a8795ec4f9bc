// Names and describes a tool from its statement alone. Words from the question would give the choice of tool away.
import { Names, wordsOf } from "../profile/names.js";
import { type Lifted, subjectWords, tableAliases } from "./lift-literals.js";
import { childrenOf, descendantsOf, type Node, type NodeOf, operatorText } from "./syntax.js";

const OPERATORS: Record<string, string> = {
  "=": "is",
  "==": "is",
  "!=": "is not",
  "<>": "is not",
  ">": "is above",
  "<": "is below",
  ">=": "is at least",
  "<=": "is at most",
  LIKE: "matches",
  "NOT LIKE": "does not match",
  IN: "is among",
  "NOT IN": "is not among",
  "+": "plus",
  "-": "minus",
  "*": "times",
  "/": "divided by",
  "||": "followed by",
};
const FUNCTIONS: Record<string, string> = {
  count: "the count of",
  sum: "the sum of",
  total: "the sum of",
  avg: "the average of",
  min: "the lowest",
  max: "the highest",
};

export interface Described {
  /** In words. */
  name: string;
  description: string;
  /** A key for each column, unless a `*` hides how many there are. */
  columns?: string[];
}

export function describeSql(lifted: Lifted): Described {
  const { statement, parameters } = lifted;
  const nodes = descendantsOf(statement);
  const main = mainSelect(statement);
  const items: Node[] = main?.clauses.find((clause) => clause.type === "select_clause")?.columns?.items ?? [];
  const isStar = (item: Node): boolean =>
    (item.type === "member_expr" ? item.property : item).type === "all_columns";
  const words = items.map((item) =>
    isStar(item) ? "rows" : subjectWords(item.type === "alias" ? item.alias : item),
  );
  const sorting = main?.clauses.find((clause) => clause.type === "order_by_clause")?.specifications.items[0];
  const isDescending =
    sorting?.type === "sort_specification" && sorting.direction?.type === "sort_direction_desc";
  const from = nodes.find((node) => node.type === "from_clause");
  const table = from && descendantsOf(from).find((node) => node.type === "identifier");
  const inputs = Object.keys(parameters).filter((name) => name !== "limit" && name !== "offset");
  const keys = new Names();
  return {
    name: [
      `get ${table ? subjectWords(table) : ""} ${[...new Set(words)].slice(0, 2).join(" and ")}`,
      sorting ? `with ${isDescending ? "highest" : "lowest"} ${subjectWords(sorting)}` : "",
      inputs.length > 0 ? `by ${inputs.slice(0, 3).join(" and ")}` : "",
    ].join(" "),
    description: `Returns ${new Teller(lifted).tell(statement)}.`,
    columns: items.length === 0 || items.some(isStar) ? undefined : words.map((text) => keys.claim(text)),
  };
}

function mainSelect(node: Node): NodeOf<"select_stmt"> | undefined {
  if (node.type === "compound_select_stmt") return mainSelect(node.left);
  return node.type === "select_stmt" ? node : undefined;
}

class Teller {
  private readonly aliases: [string, string][];

  constructor(private readonly lifted: Lifted) {
    this.aliases = tableAliases(lifted.statement);
  }

  tell(node: Node): string {
    const slot = this.lifted.slots.get(node);
    if (slot) return `\`${slot}\``;
    switch (node.type) {
      case "identifier": {
        const { text, readable } = wordsOf(node.name);
        return readable ? text : node.name;
      }
      case "keyword":
        return node.name.toLowerCase();
      case "all_columns":
        return "whole rows";
      case "member_expr":
        return `${this.owner(node.object)}.${this.tell(node.property)}`;
      case "alias": {
        const owner = this.owner(node.alias);
        const isTable = node.expr.type === "identifier" && owner === node.expr.name;
        return isTable ? owner : `${this.tell(node.expr)} as ${owner}`;
      }
      case "list_expr":
        return this.each(node.items as Node[], ", ");
      case "paren_expr":
        return `(${this.tell(node.expr as Node)})`;
      case "binary_expr":
      case "prefix_op_expr": {
        const operator = operatorText(node.operator);
        if (node.type === "prefix_op_expr") return `${operator.toLowerCase()} ${this.tell(node.expr)}`;
        return `${this.tell(node.left)} ${OPERATORS[operator] ?? operator.toLowerCase()} ${this.tell(node.right)}`;
      }
      case "between_expr":
        return `${this.tell(node.left)} is ${operatorText(node.betweenKw).toLowerCase()} ${this.tell(node.begin)} and ${this.tell(node.end)}`;
      case "cast_expr":
        return this.tell(node.args.expr.expr);
      case "func_call": {
        const name = node.name.type === "identifier" ? node.name.name.toLowerCase() : "";
        const [args, ...rest] = childrenOf(node)
          .slice(1)
          .map((part) => this.tell(part));
        const bare = FUNCTIONS[name] && !/[,`]/.test(args ?? "") ? args?.slice(1, -1) : args;
        return [FUNCTIONS[name] ? `${FUNCTIONS[name]} ${bare}` : `${name}${args ?? ""}`, ...rest].join(" ");
      }
      case "join_expr": {
        const isInner = /^(INNER )?JOIN$|^,$/.test(operatorText(node.operator));
        return `${this.tell(node.left)} ${isInner ? "joined" : "optionally joined"} with ${this.tell(node.right)}`;
      }
      case "select_clause":
        return this.each(childrenOf(node).slice(1), " ");
      case "group_by_clause":
        return `for each ${this.tell(node.columns)}`;
      case "order_by_clause":
        return `sorted by ${this.tell(node.specifications)}`;
      case "sort_direction_desc":
        return "(highest first)";
      case "sort_direction_asc":
        return "(lowest first)";
      case "limit_clause":
        return `${node.offset ? `skipping ${this.tell(node.offset)} and ` : ""}keeping the first ${node.count ? this.tell(node.count) : "rows"}`;
      default:
        return "text" in node ? String(node.text) : this.each(childrenOf(node), " ");
    }
  }

  private each(nodes: Node[], separator: string): string {
    return nodes.map((node) => this.tell(node)).join(separator);
  }

  /** A table's name in the place of its alias, unless that would confuse two uses of one table. */
  private owner(node: Node): string {
    if (node.type !== "identifier") return this.tell(node);
    const tables = new Set(
      this.aliases.flatMap(([alias, table]) => (alias === node.name.toLowerCase() ? [table] : [])),
    );
    const [table] = tables;
    const aliases = new Set(this.aliases.flatMap(([alias, other]) => (other === table ? [alias] : [])));
    return table !== undefined && tables.size === 1 && aliases.size === 1 ? table : node.name;
  }
}
