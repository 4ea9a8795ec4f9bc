import type { RecordedCall, TaskEntry } from "../formats/journal.js";
import { canonicalJson } from "../util/json.js";

export interface Divergence {
  /** The call, from 1, or one past the last for the answer. */
  step: number;
  part: "tool" | "arguments" | "result" | "answer";
  a: string;
  b: string;
}

const SHOWN_CHARACTERS = 200;

const callText = (call: RecordedCall | undefined): string =>
  call ? `${call.name} ${canonicalJson(call.arguments)}` : "(no more calls)";

/** The first step at which two attempts at a task differ. */
export function firstDivergence(a: TaskEntry | undefined, b: TaskEntry | undefined): Divergence | undefined {
  if (!a || !b) return undefined;
  const differing = (
    step: number,
    part: Divergence["part"],
    left: string,
    right: string,
  ): Divergence | undefined =>
    left === right
      ? undefined
      : { step, part, a: left.slice(0, SHOWN_CHARACTERS), b: right.slice(0, SHOWN_CHARACTERS) };
  const steps = Math.max(a.calls.length, b.calls.length);
  for (let at = 0; at < steps; at++) {
    const left = a.calls[at];
    const right = b.calls[at];
    const found =
      differing(at + 1, left?.name === right?.name ? "arguments" : "tool", callText(left), callText(right)) ??
      differing(
        at + 1,
        "result",
        left?.result?.sha256 ?? left?.result?.text ?? "",
        right?.result?.sha256 ?? right?.result?.text ?? "",
      );
    if (found) return found;
  }
  return differing(steps + 1, "answer", a.answer || a.error, b.answer || b.error);
}
