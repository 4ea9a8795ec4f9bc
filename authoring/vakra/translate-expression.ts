import type { ExprNode } from "py-ast";
import type { Expression, FunctionName } from "../../formats/expression.js";
import { dottedName, stringLiteral, Unsupported } from "./python-source.js";

/** What each Python name in a handler stands for. */
export type Scope = ReadonlyMap<string, Expression>;

type Node<T extends ExprNode["nodeType"]> = Extract<ExprNode, { nodeType: T }>;

const BUILT_INS: Record<string, FunctionName> = {
  int: "int",
  len: "len",
  str: "text",
  enumerate: "enumerate",
  dict: "dict",
};
const OPERATORS: Record<string, FunctionName> = { Add: "add", Mult: "multiply" };

const call = (name: FunctionName, ...values: Expression[]): Expression => ({ call: name, with: values });

/** Translates a Python expression into the catalog's language. */
export function translate(node: ExprNode, scope: Scope): Expression {
  const inner = (child: ExprNode): Expression => translate(child, scope);
  switch (node.nodeType) {
    case "Constant":
      return node.value as Expression;
    case "Name": {
      const meaning = scope.get(node.id);
      return meaning === undefined ? unsupported(node, `the name ${node.id}`) : meaning;
    }
    case "List":
    case "Tuple":
      return translateList(node.elts, scope);
    case "Dict":
      return {
        object: node.values.map((value, position) => [
          stringLiteral(node.keys[position] ?? undefined) ?? unsupported(node, "a key that is not a string"),
          inner(value),
        ]),
      };
    case "Subscript":
      return translateSubscript(node, scope);
    case "ListComp":
      return translateComprehension(node, scope);
    case "BinOp":
      return call(
        OPERATORS[node.op.nodeType] ?? unsupported(node, `the operator ${node.op.nodeType}`),
        inner(node.left),
        inner(node.right),
      );
    case "UnaryOp":
      return integerLiteral(node);
    case "JoinedStr":
      return call("join", "", node.values.map(inner));
    case "FormattedValue":
      return node.format_spec || node.conversion > 0
        ? unsupported(node, "a format specification")
        : call("text", inner(node.value));
    case "IfExp":
      return { if: inner(node.test), yes: inner(node.body), no: inner(node.orelse) };
    case "Compare":
      return translateNullTest(node, scope);
    case "Call":
      return translateCall(node, scope);
    default:
      return unsupported(node, `a ${node.nodeType} expression`);
  }
}

function translateList(items: ExprNode[], scope: Scope): Expression {
  if (items.every(({ nodeType }) => nodeType !== "Starred")) return items.map((item) => translate(item, scope));
  return items
    .map(
      (item): Expression =>
        item.nodeType === "Starred" ? translate(item.value, scope) : [translate(item, scope)],
    )
    .reduce((left, right) => call("add", left, right));
}

function translateSubscript({ value, slice }: Node<"Subscript">, scope: Scope): Expression {
  if (slice.nodeType !== "Slice") return { item: translate(value, scope), at: translate(slice, scope) };
  if (slice.step) unsupported(slice, "a slice with a step");
  const bound = (node: ExprNode | undefined): number | null => (node ? integerLiteral(node) : null);
  return { slice: translate(value, scope), from: bound(slice.lower), to: bound(slice.upper) };
}

function translateComprehension(node: Node<"ListComp">, scope: Scope): Expression {
  const [loop, ...moreLoops] = node.generators;
  if (!loop || moreLoops.length > 0 || loop.ifs.length > 0)
    return unsupported(node, "a filtered or nested comprehension");
  const targets = loop.target.nodeType === "Tuple" ? loop.target.elts : [loop.target];
  const names = targets.map((target) =>
    target.nodeType === "Name" ? target.id : unsupported(target, "this loop target"),
  );
  // The $ keeps a loop variable apart from a parameter of the same name.
  const inner = new Map([...scope, ...names.map((name): [string, Expression] => [name, { var: `$${name}` }])]);
  return {
    each: translate(loop.iter, scope),
    as: names.map((name) => `$${name}`),
    give: translate(node.elt, inner),
  };
}

function translateNullTest(node: Node<"Compare">, scope: Scope): Expression {
  const operator = node.ops[0]?.nodeType;
  const right = node.comparators[0];
  const isNullTest = node.ops.length === 1 && right?.nodeType === "Constant" && right.value === null;
  if (!isNullTest || (operator !== "Is" && operator !== "IsNot")) return unsupported(node, "this comparison");
  const isNull = call("is_null", translate(node.left, scope));
  return operator === "Is" ? isNull : { if: isNull, yes: false, no: true };
}

function translateCall(node: Node<"Call">, scope: Scope): Expression {
  const { func, args, keywords } = node;
  const [argument] = args;
  const name = dottedName(func);
  if (argument && args.length === 1 && keywords.length === 0) {
    if (name === "tuple" || name === "list") return translate(argument, scope);
    if (Object.hasOwn(BUILT_INS, name))
      return call(BUILT_INS[name] as FunctionName, translate(argument, scope));
    if (func.nodeType === "Attribute" && (func.attr === "split" || func.attr === "join")) {
      return call(func.attr, translate(func.value, scope), translate(argument, scope));
    }
  }
  return unsupported(node, `a call of ${name || "this function"}`);
}

function integerLiteral(node: ExprNode): number {
  if (node.nodeType === "UnaryOp" && node.op.nodeType === "USub") return -integerLiteral(node.operand);
  return node.nodeType === "Constant" && Number.isInteger(node.value)
    ? (node.value as number)
    : unsupported(node, "this operand");
}

export function unsupported(node: { lineno: number }, what: string): never {
  throw new Unsupported(node.lineno, `${what} is not supported`);
}
