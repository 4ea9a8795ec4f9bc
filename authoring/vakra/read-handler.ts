import type { ExprNode, StmtNode } from "py-ast";
import type { CatalogParameter, CatalogTool, Query } from "../../formats/catalog.js";
import { type Expression, FETCHED } from "../../formats/expression.js";
import { dottedName, keywordOf, stringLiteral } from "./python-source.js";
import { translate, unsupported } from "./translate-expression.js";

export type FunctionNode = Extract<StmtNode, { nodeType: "FunctionDef" | "AsyncFunctionDef" }>;
type CallNode = Extract<ExprNode, { nodeType: "Call" }>;

const PARAMETER_TYPES: Record<string, CatalogParameter["type"]> = {
  str: "string",
  int: "integer",
  float: "number",
};
const FETCH_MODES: Record<string, Query["fetch"]> = { "cursor.fetchone": "one", "cursor.fetchall": "all" };

/** The `@app.get(...)` of a function, if it is an endpoint. */
export function routeOf(node: FunctionNode): CallNode | undefined {
  return node.decorator_list.find(
    (decorator): decorator is CallNode =>
      decorator.nodeType === "Call" && /^(app|router)\./.test(dottedName(decorator.func)),
  );
}

/** Turns one FastAPI handler into a catalog tool. */
export function readHandler(domain: string, node: FunctionNode, route: CallNode): CatalogTool {
  const url = stringLiteral(route.args[0]) ?? "";
  const prefix = `/v1/${domain}/`;
  if (!dottedName(route.func).endsWith(".get")) unsupported(route, "a method other than GET");
  if (!url.startsWith(prefix) || url.includes("{")) unsupported(route, `the path "${url}"`);
  const name =
    stringLiteral(keywordOf(route, "operation_id")) ?? unsupported(route, "a route with no operation_id");
  const parameters = readParameters(node);
  return {
    name,
    aliases: node.name === name ? undefined : [node.name],
    path: url.slice(prefix.length),
    description: stringLiteral(keywordOf(route, "summary")) ?? "",
    parameters,
    ...readBody(node, parameters),
  };
}

function readParameters({ args: signature }: FunctionNode): CatalogParameter[] {
  const withoutDefault = signature.args.length - signature.defaults.length;
  return signature.args.map((argument, position) => {
    const type =
      PARAMETER_TYPES[dottedName(argument.annotation)] ?? unsupported(argument, `the type of ${argument.arg}`);
    const declared = signature.defaults[position - withoutDefault];
    const query = declared?.nodeType === "Call" && dottedName(declared.func) === "Query" ? declared : undefined;
    const constraint = query?.keywords.find(({ arg }) => arg !== "description");
    if (constraint) unsupported(argument, `the ${constraint.arg} of ${argument.arg}`);
    const given = query ? query.args[0] : declared;
    // The parser gives Python's `...`, which marks a required parameter, as text.
    const fallback = given && stringLiteral(given) !== "..." ? translate(given, new Map()) : undefined;
    if (typeof fallback === "boolean" || (typeof fallback === "object" && fallback !== null)) {
      return unsupported(argument, `the default of ${argument.arg}`);
    }
    return {
      name: argument.arg,
      type,
      description: (query && stringLiteral(keywordOf(query, "description"))) ?? "",
      default: fallback,
    };
  });
}

/** Every handler runs one statement, fetches, returns early if there is no row, and then returns. */
function readBody(node: FunctionNode, parameters: CatalogParameter[]): Omit<Query, "parameters"> {
  // Temporaries are written out where they are used, so a catalog needs no assignments.
  const scope = new Map<string, Expression>(parameters.map(({ name }) => [name, { var: name }]));
  let statement: Pick<Query, "sql" | "bind"> | undefined;
  let fetched: { name: string; fetch: Query["fetch"] } | undefined;
  let empty: Expression | undefined;
  for (const step of node.body) {
    if (step.nodeType === "Expr" && stringLiteral(step.value) !== undefined) continue;
    if (
      step.nodeType === "Expr" &&
      step.value.nodeType === "Call" &&
      dottedName(step.value.func) === "cursor.execute" &&
      !statement
    ) {
      const [sql, bind] = step.value.args;
      statement = {
        sql: translate(sql ?? unsupported(step, "an empty execute"), scope),
        bind: bind ? translate(bind, scope) : [],
      };
    } else if (
      step.nodeType === "Assign" &&
      step.targets.length === 1 &&
      step.targets[0]?.nodeType === "Name"
    ) {
      const name = step.targets[0].id;
      const fetch =
        step.value.nodeType === "Call" && statement && !fetched
          ? FETCH_MODES[dottedName(step.value.func)]
          : undefined;
      if (fetch) fetched = { name, fetch };
      scope.set(name, fetch ? { var: FETCHED } : translate(step.value, scope));
    } else if (step.nodeType === "If" && fetched && empty === undefined) {
      empty = translate(earlyReturn(step, fetched.name), scope);
    } else if (step.nodeType === "Return" && step.value && statement && fetched) {
      const result = translate(step.value, scope);
      return { ...statement, fetch: fetched.fetch, result, empty: empty === undefined ? result : empty };
    } else unsupported(step, `a ${step.nodeType} statement here`);
  }
  return unsupported(node, "a handler that returns nothing");
}

function earlyReturn(step: Extract<StmtNode, { nodeType: "If" }>, fetchedName: string): ExprNode {
  const { test, body, orelse } = step;
  const testsRows =
    test.nodeType === "UnaryOp" && test.op.nodeType === "Not" && dottedName(test.operand) === fetchedName;
  const value = body.length === 1 && body[0]?.nodeType === "Return" ? body[0].value : undefined;
  return testsRows && value && orelse.length === 0 ? value : unsupported(step, "this condition");
}
