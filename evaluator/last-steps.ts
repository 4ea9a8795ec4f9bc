// Gold's last steps in capability 1 are sums and the like. An agent that has their inputs may do them in its head.
import { isRecord, tryParseJson } from "../formats/json.js";
import { isPeek } from "./observation.js";
import type { ReplayedCall } from "./replay.js";
import type { Evidence } from "./rules/reading/evidence.js";
import { toValue } from "./rules/reading/values.js";
import { asQuantity } from "./rules/text/quantities.js";

export const findsExtreme = (call: ReplayedCall | undefined): boolean =>
  /(min|max)$/.test(String(call?.arguments.aggregation_operation ?? call?.name));

/** Whether the agent's results hold what the last of these gold calls works on. */
export function hasInputsOf(gold: readonly ReplayedCall[], evidence: Evidence): boolean {
  const step = gold.at(-1);
  const earlier = gold.slice(0, -1);
  if (!step || typeof step.observation?.data !== "number") return false;
  if (step.name !== "Calculator") return hasColumnOf(step, earlier, evidence);
  const operands = [step.arguments.input_1, step.arguments.input_2].map(Number);
  // An operand that no call gave is a constant, such as 100.
  const sources = operands.map((operand) => earlier.findLastIndex((call) => numberFrom(call) === operand));
  const isReached = (operand: number, source: number): boolean =>
    evidence.holdsOutsideTables({ number: operand }) ||
    evidence.yields(asQuantity(operand)) ||
    hasInputsOf(earlier.slice(0, source + 1), evidence);
  return (
    sources.some((source) => source >= 0) &&
    sources.every((source, at) => source < 0 || isReached(operands[at] as number, source))
  );
}

function numberFrom({ observation }: ReplayedCall): unknown {
  return isRecord(observation?.data) ? observation.data.num_records : observation?.data;
}

/** For a total, a mean or a count: every cell of its column. For a minimum or a maximum: that cell. */
function hasColumnOf(step: ReplayedCall, earlier: readonly ReplayedCall[], evidence: Evidence): boolean {
  const column = String(step.arguments.key_name);
  const cells = findsExtreme(step) ? [step.observation?.data] : wholeColumn(step, column, earlier);
  const values = cells.flatMap((cell) => toValue(cell) ?? []);
  const isHeld = ({ id }: { id: string }): boolean => {
    const fields = [...(evidence.facts.get(id)?.fields ?? [])];
    // The starting table is shown unasked.
    return fields.some((field) => field.includes(column) && !field.startsWith("get_data."));
  };
  return values.length > 0 && values.every(isHeld);
}

function wholeColumn(step: ReplayedCall, column: string, earlier: readonly ReplayedCall[]): unknown[] {
  const table = earlier.findLast(({ text }) => {
    const peek = tryParseJson(text);
    return isPeek(peek) && Object.values(step.arguments).includes(peek.handle);
  })?.observation?.data;
  const cells = isRecord(table) && isRecord(table.columns) ? table.columns[column] : undefined;
  return Array.isArray(cells) && isRecord(table) && cells.length === table.num_records ? cells : [];
}
