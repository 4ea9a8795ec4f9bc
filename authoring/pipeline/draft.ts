import type { Policy } from "../../formats/policy.js";
import type { ToolCall } from "../../formats/tools.js";
import type { Universe } from "../../formats/vakra/universes.js";
import type { Cell } from "./cell.js";
import { mentions } from "./wording.js";

/** A longer answer tests copying, not tool use. */
export const MAX_ANSWER_ROWS = 12;
const LONGEST_CELL = 120;

export type Flaw =
  | "empty"
  | "tie"
  | "namesake"
  | "too long"
  | "given away"
  | "failed call"
  | "not retrieved"
  | "duplicate"
  | "common answer";

/** Thrown for a draw that would make a bad task. Another is drawn. */
export class Rejection {
  constructor(readonly flaw: Flaw) {}
}

export interface DraftTurn {
  query: string;
  /** Rows, or the words of a refusal. */
  answer: Cell[][] | string;
  calls: ToolCall[];
  responses: (string | object[])[];
  passages?: string[];
}

/** A task before it is written. */
export interface Draft {
  template: string;
  turns: DraftTurn[];
  universe?: Universe;
  instructions?: string;
  policy?: Policy;
  /** The model that worded the last question. */
  modelWritten?: string;
}

/** Whether a text only stands in for a missing value. */
export const isPlaceholder = (text: string): boolean =>
  !/[\p{L}\p{N}]/u.test(text) || /^(none|null|n\/a|nan|unknown)$/i.test(text);

/** The rows as a gold answer, if they make a good one for a reader who has seen `known`. */
export function checkedAnswer(rows: unknown[][], known: string): Cell[][] {
  const cells = rows.flat();
  const isUsable = (cell: unknown): boolean =>
    typeof cell === "number" ? Number.isFinite(cell) : typeof cell === "string" && !isPlaceholder(cell);
  // A count of 0 is what a wrong argument gives too.
  if (!cells.every(isUsable) || cells.every((cell) => cell === 0)) throw new Rejection("empty");
  if (rows.length > MAX_ANSWER_ROWS || cells.some((cell) => String(cell).length > LONGEST_CELL)) {
    throw new Rejection("too long");
  }
  if (cells.some((cell) => mentions(known, cell as Cell))) throw new Rejection("given away");
  // Without this, 51.7 - 32 would be written as 19.700000000000003.
  const tidy = (cell: unknown): unknown =>
    typeof cell === "number" && !Number.isInteger(cell) ? Number(cell.toPrecision(13)) : cell;
  return rows.map((row) => row.map(tidy)) as Cell[][];
}
