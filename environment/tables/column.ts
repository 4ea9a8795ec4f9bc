// Columns with pandas' types, since VAKRA's results show them.

/** A bigint is Python's `int` and a number its `float`. */
export type Cell = string | bigint | number | null;
export type Dtype = "int64" | "float64" | "object";

/** Never changed once built, so tables and tasks can share it. */
export type Column =
  | { kind: "int" | "float"; numbers: Float64Array }
  /** Row `i` holds `values[codes[i]]`. A value may stand in `values` more than once. */
  | { kind: "cells"; codes: Uint32Array; values: Cell[]; hasNumbers: boolean };

/** Past this many distinct values, looking for repeats costs more than it saves. */
const MAX_SHARED_VALUES = 1 << 14;

/** Collects cells one by one, in the smallest form that holds them all. */
export class ColumnBuilder {
  private length = 0;
  private numbers?: Float64Array = new Float64Array(16);
  /** For each row of `numbers`: 0 an int, 1 a float, 2 a null. */
  private types = new Uint8Array(16);
  private seenTypes = 0;
  private codes = new Uint32Array(0);
  private readonly values: Cell[] = [];
  private readonly known = new Map<Cell, number>();
  private hasNumbers = false;

  add(cell: Cell): void {
    const isInexact = typeof cell === "bigint" && !Number.isSafeInteger(Number(cell));
    if (typeof cell === "string" || isInexact) this.leaveNumbers();
    if (this.numbers) {
      if (this.length === this.numbers.length) {
        this.numbers = grown(this.numbers, Float64Array);
        this.types = grown(this.types, Uint8Array);
      }
      const type = cell === null ? 2 : Number(typeof cell === "number");
      this.numbers[this.length] = cell === null ? Number.NaN : Number(cell);
      this.types[this.length++] = type;
      this.seenTypes |= 1 << type;
      return;
    }
    if (this.length === this.codes.length) this.codes = grown(this.codes, Uint32Array);
    let code = this.known.get(cell);
    if (code === undefined) {
      code = this.values.push(cell) - 1;
      if (code < MAX_SHARED_VALUES) this.known.set(cell, code);
      this.hasNumbers ||= cell !== null && typeof cell !== "string";
    }
    this.codes[this.length++] = code;
  }

  /** The cells as they were given. */
  exact(): Column {
    const isUniform = this.seenTypes === 1 || this.seenTypes === 2;
    if (this.numbers && isUniform) return this.numeric(this.numbers);
    this.leaveNumbers();
    const { values, hasNumbers } = this;
    return { kind: "cells", codes: this.codes.slice(0, this.length), values, hasNumbers };
  }

  /** The cells as pandas takes them in: numbers among floats or nulls all become floats. */
  inferred(): Column {
    if (this.numbers) return this.seenTypes & 3 ? this.numeric(this.numbers) : this.exact();
    const { values } = this;
    if (values.some((cell) => typeof cell === "string") || values.every((cell) => typeof cell === "bigint")) {
      return this.exact();
    }
    const numbers = Float64Array.from(this.codes.subarray(0, this.length), (code) =>
      Number(values[code] ?? Number.NaN),
    );
    return { kind: "float", numbers };
  }

  private numeric(numbers: Float64Array): Column {
    return { kind: this.seenTypes === 1 ? "int" : "float", numbers: numbers.slice(0, this.length) };
  }

  private leaveNumbers(): void {
    const { numbers, types, length } = this;
    if (!numbers) return;
    this.numbers = undefined;
    this.length = 0;
    for (let row = 0; row < length; row++) {
      const number = numbers[row] as number;
      this.add(types[row] === 2 ? null : types[row] === 1 ? number : BigInt(number));
    }
  }
}

function grown<T extends Float64Array | Uint32Array | Uint8Array>(
  array: T,
  Type: new (length: number) => T,
): T {
  const larger = new Type(Math.max(16, array.length * 2));
  larger.set(array);
  return larger;
}

export function dtypeOf(column: Column): Dtype {
  if (column.kind !== "cells") return column.kind === "int" ? "int64" : "float64";
  return column.hasNumbers && column.values.every((cell) => typeof cell === "bigint") ? "int64" : "object";
}

export const isMissing = (cell: Cell): boolean => cell === null || Number.isNaN(cell);
