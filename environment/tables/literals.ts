// The tools that work on values written into the call, not on a handle.
import { fromJson, type PythonValue } from "../../util/python-json.js";
import { TableError } from "./table.js";

export const OPERATIONS = ["add", "subtract", "multiply", "divide"] as const;
type Operation = (typeof OPERATIONS)[number];
type Operand = number | (number | null)[];

export function calculate(first: Operand, second: Operand, operation: Operation): PythonValue {
  if (!Array.isArray(first) && !Array.isArray(second)) return apply(first, second, operation);
  const left = [first].flat();
  const right = [second].flat();
  const length = Math.max(left.length, right.length);
  const fits = (list: unknown[]): boolean => list.length === length || (list.length === 1 && length > 1);
  if (!fits(left) || !fits(right))
    throw new TableError(`the lists have ${left.length} and ${right.length} items`);
  const results = Array.from({ length }, (_, at) =>
    apply(left[at % left.length] ?? null, right[at % right.length] ?? null, operation),
  );
  return results.some((result) => typeof result === "number") ? results.map(Number) : results;
}

function apply(left: number | null, right: number | null, operation: Operation): number | bigint {
  if (left === null || right === null) return Number.NaN;
  // VAKRA gives NaN for a negative divisor too.
  if (operation === "divide") return right > 0 ? left / right : Number.NaN;
  const areWhole = Number.isSafeInteger(left) && Number.isSafeInteger(right);
  const [a, b] = (areWhole ? [BigInt(left), BigInt(right)] : [left, right]) as [number, number];
  return operation === "add" ? a + b : operation === "subtract" ? a - b : a * b;
}

export function uniqueValues(items: unknown[]): PythonValue {
  if (items.some((item) => typeof item === "object" && item !== null)) {
    throw new TableError("the items must be plain values, not lists or objects");
  }
  const seen = new Set<unknown>();
  // To Python, true is 1.
  return fromJson(
    items.filter((item) => seen.size < seen.add(typeof item === "boolean" ? Number(item) : item).size),
  );
}
