// Other routes to gold's evidence: an agent may read the answer off a table, or do the last steps in its head.

import { Evidence } from "../../../evaluator/rules/reading/evidence.js";
import { type GoldTable, toValue, type Value } from "../../../evaluator/rules/reading/values.js";
import { asQuantity } from "../../../evaluator/rules/text/quantities.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import { isPeek, shownData } from "./observation.js";
import type { Replay, ReplayedCall } from "./replay.js";

const operationOf = (call: ReplayedCall | undefined): string =>
  String(call?.arguments.aggregation_operation ?? call?.name);

export const findsExtreme = (call: ReplayedCall | undefined): boolean => /(min|max)$/.test(operationOf(call));

/** Only what the agent was shown counts here. Rows that stayed behind a handle cannot have been read or added up. */
export function hasOtherRoute(
  { start, calls: gold }: Replay,
  made: ReplayedCall[],
  answer: GoldTable,
): boolean {
  const last = gold.at(-1);
  const worked = made.filter(({ observation }) => observation);
  if (!last || worked.length === 0) return false;
  const shown = new Evidence(
    [...(start ? [start] : []), ...worked].map((call) => ({ ...call, data: shownData(call.text) })),
  );
  const isWorkedOut = ({ number }: Value): boolean => number !== undefined && shown.yields(asQuantity(number));
  if (!start) return worked.some((call) => hasSameSubject(call, last)) && answer.values.every(isWorkedOut);
  if (typeof last.observation?.data !== "number")
    return answer.values.every((value) => wasAskedFor(value, "", shown));
  // Among several numbers some pair gives a small result by chance, so gold's own operands are asked for.
  return hasInputsOf(gold, shown) || (last.name !== "Calculator" && answer.values.every(isWorkedOut));
}

/** Any list has a length, so one that is counted must be about what gold's call is about. */
function hasSameSubject(call: ReplayedCall, gold: ReplayedCall): boolean {
  const passed = Object.values(call.arguments).map(String);
  return Object.values(gold.arguments).every((argument) => passed.includes(String(argument)));
}

/** Whether a call of the agent's own showed the value in this column. The starting table is shown unasked. */
function wasAskedFor({ id }: Value, column: string, shown: Evidence): boolean {
  return [...(shown.facts.get(id)?.fields ?? [])].some(
    (field) => field.includes(column) && !field.startsWith("get_data."),
  );
}

/** Whether the agent saw what the last of these gold calls works on. */
function hasInputsOf(gold: readonly ReplayedCall[], shown: Evidence): boolean {
  const step = gold.at(-1);
  const earlier = gold.slice(0, -1);
  if (!step || typeof step.observation?.data !== "number") return false;
  if (step.name !== "Calculator") return hasCellsOf(step, earlier, shown);
  const operands = [step.arguments.input_1, step.arguments.input_2].map((given) => {
    const number = Number(given);
    return { number, source: earlier.findLastIndex((call) => numberFrom(call) === number) };
  });
  // An operand that no call gave is a constant, such as 100.
  const found = operands.filter(({ source }) => source >= 0);
  const isReached = ({ number, source }: (typeof operands)[number]): boolean =>
    shown.holdsOutsideTables({ number }) || hasInputsOf(earlier.slice(0, source + 1), shown);
  return found.length > 0 && found.every(isReached);
}

function numberFrom({ observation }: ReplayedCall): unknown {
  return isRecord(observation?.data) ? observation.data.num_records : observation?.data;
}

/**
 * For a minimum or a maximum: that cell. For a total, a mean or a count: every cell of its column, as it is
 * then or before the steps that only filter or transform that column.
 */
function hasCellsOf(step: ReplayedCall, earlier: readonly ReplayedCall[], shown: Evidence): boolean {
  const column = String(step.arguments.key_name);
  const cells = findsExtreme(step) ? [step.observation?.data] : wholeColumn(step, column, earlier);
  const values = cells.flatMap((cell) => toValue(cell) ?? []);
  if (values.length > 0 && values.every((value) => wasAskedFor(value, column, shown))) return true;
  const before = earlier.at(-1);
  return (
    before?.arguments.key_name === column &&
    !findsExtreme(step) &&
    hasCellsOf(before, earlier.slice(0, -1), shown)
  );
}

function wholeColumn(step: ReplayedCall, column: string, earlier: readonly ReplayedCall[]): unknown[] {
  const table = earlier.findLast(({ text }) => {
    const peek = tryParseJson(text);
    return isPeek(peek) && Object.values(step.arguments).includes(peek.handle);
  })?.observation?.data;
  const cells = isRecord(table) && isRecord(table.columns) ? table.columns[column] : undefined;
  return Array.isArray(cells) && isRecord(table) && cells.length === table.num_records ? cells : [];
}
