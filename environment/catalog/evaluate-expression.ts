import type { Expression, FunctionName } from "../../formats/expression.js";
import { type PythonValue, pythonText } from "../../util/python-json.js";

export type Variables = Map<string, PythonValue>;

/** Evaluates with Python's rules, and throws where Python would. */
export function evaluate(expression: Expression, variables: Variables): PythonValue {
  if (typeof expression === "number") return Number.isInteger(expression) ? BigInt(expression) : expression;
  if (expression === null || typeof expression !== "object") return expression;
  if (Array.isArray(expression)) return expression.map((item) => evaluate(item, variables));
  if ("var" in expression) {
    const value = variables.get(expression.var);
    return value === undefined ? fail(`${expression.var} is not defined`) : value;
  }
  if ("item" in expression) {
    const position =
      typeof expression.at === "number" ? expression.at : integer(evaluate(expression.at, variables));
    const value = sequence(evaluate(expression.item, variables)).at(position);
    return value === undefined ? fail(`there is no item ${position}`) : value;
  }
  if ("object" in expression) {
    const members = new Map<string, PythonValue>();
    for (const [key, value] of expression.object) members.set(key, evaluate(value, variables));
    return members;
  }
  if ("slice" in expression) {
    return sequence(evaluate(expression.slice, variables)).slice(
      expression.from ?? 0,
      expression.to ?? undefined,
    );
  }
  if ("each" in expression) {
    const inner = new Map(variables);
    return list(evaluate(expression.each, variables)).map((item) => {
      assign(expression.as, item, inner);
      return evaluate(expression.give, inner);
    });
  }
  if ("if" in expression) {
    return evaluate(isTruthy(evaluate(expression.if, variables)) ? expression.yes : expression.no, variables);
  }
  const values = expression.with.map((argument) => evaluate(argument, variables));
  return FUNCTIONS[expression.call](values[0] ?? null, values[1] ?? null);
}

function assign(names: string[], value: PythonValue, variables: Variables): void {
  const values = names.length === 1 ? [value] : list(value);
  if (values.length !== names.length) fail(`cannot unpack ${values.length} values into ${names.length}`);
  names.forEach((name, position) => {
    variables.set(name, values[position] ?? null);
  });
}

const FUNCTIONS: Record<FunctionName, (first: PythonValue, second: PythonValue) => PythonValue> = {
  add(left, right) {
    if (typeof left === "string") return left + text(right);
    if (Array.isArray(left)) return [...left, ...list(right)];
    return typeof left === "bigint" && typeof right === "bigint" ? left + right : real(left) + real(right);
  },
  multiply(left, right) {
    if (Array.isArray(left)) return Array.from({ length: integer(right) }, () => left).flat();
    return typeof left === "bigint" && typeof right === "bigint" ? left * right : real(left) * real(right);
  },
  text: pythonText,
  int(value) {
    if (typeof value === "bigint") return value;
    if (typeof value === "number") return BigInt(Math.trunc(value));
    const digits = text(value).trim();
    return /^[+-]?\d+(_\d+)*$/.test(digits)
      ? BigInt(digits.replaceAll("_", ""))
      : fail(`"${digits}" is not an integer`);
  },
  len: (value) => BigInt([...sequence(value)].length),
  split: (value, separator) => text(value).split(text(separator)),
  join: (separator, items) => list(items).map(text).join(text(separator)),
  enumerate: (items) => list(items).map((item, position) => [BigInt(position), item]),
  dict: (pairs) =>
    new Map(
      list(pairs).map((pair) => {
        const [key, value, ...extra] = sequence(pair);
        if (key === undefined || value === undefined || extra.length > 0) fail("dict needs pairs");
        return [pythonText(key), value];
      }),
    ),
  is_null: (value) => value === null,
};

function isTruthy(value: PythonValue): boolean {
  if (Array.isArray(value)) return value.length > 0;
  return value instanceof Map ? value.size > 0 : Boolean(value);
}

const list = (value: PythonValue): PythonValue[] => (Array.isArray(value) ? value : fail("expected a list"));
const text = (value: PythonValue): string => (typeof value === "string" ? value : fail("expected text"));
const sequence = (value: PythonValue): string | PythonValue[] =>
  typeof value === "string" ? value : list(value);
const integer = (value: PythonValue): number =>
  typeof value === "bigint" ? Number(value) : fail("expected an integer");
const real = (value: PythonValue): number => (typeof value === "number" ? value : integer(value));

function fail(reason: string): never {
  throw new Error(reason);
}
