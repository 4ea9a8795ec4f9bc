import { answerText } from "../../formats/task.js";
import type { ToolArguments } from "../../formats/tools.js";
import { tryParseJson } from "../../util/json.js";
import { searchTerms } from "../../util/words.js";
import type { AgentTools, DataPeek } from "../agent-interface.js";
import type { Literals } from "../literals.js";

const MAX_PROBES = 12;

const AGGREGATIONS: [RegExp, string][] = [
  [/\b(mean|average)\b/i, "mean"],
  [/\b(combined|total|add up|between them)\b/i, "sum"],
  [/\bhow many\b/i, "count"],
];

/** Filters the starting table by each literal, wherever that leaves rows, and then counts, averages or ranks. */
export async function queryTable(
  question: string,
  literals: Literals,
  start: DataPeek,
  tools: AgentTools,
): Promise<string> {
  const hasSlots = (await tools.list({ all: true })).some(({ name }) => name === "filter_data");
  let table = start;
  const call = async (
    slotName: string,
    slots: ToolArguments,
    selectionName: string,
    args: ToolArguments = {},
  ): Promise<unknown> => {
    const result = await tools.call(hasSlots ? slotName : selectionName, {
      data_label: table.handle,
      ...args,
      ...(hasSlots && slots),
    });
    return result.isError ? undefined : tryParseJson(result.text);
  };
  const asked = searchTerms(question);
  const overlap = (name: string): number => searchTerms(name).filter((term) => asked.includes(term)).length;
  const columns = start.key_details.toSorted((left, right) => overlap(right.name) - overlap(left.name));
  const texts = columns.filter(({ dtype }) => dtype === "object").map(({ name }) => name);
  const numbers = columns
    .filter(({ dtype, name }) => dtype !== "object" && !/_id$/i.test(name))
    .map(({ name }) => name);

  for (const value of [...literals.texts, ...literals.numbers]) {
    const isBound = typeof value === "number" && /\b(above|over|than)\b/.test(question);
    const condition = isBound ? "greater_than" : "equal_to";
    for (const key_name of (typeof value === "string" ? texts : numbers).slice(0, MAX_PROBES)) {
      const peek = (await call("filter_data", { condition }, `select_data_${condition}`, {
        key_name,
        value,
      })) as DataPeek | undefined;
      if (!peek?.num_records) continue;
      table = peek;
      break;
    }
  }
  const key_name = numbers[0] ?? texts[0];
  const operation = AGGREGATIONS.find(([cue]) => cue.test(question))?.[1];
  if (operation) {
    return answerText(
      await call("aggregate_data", { aggregation_operation: operation }, `compute_data_${operation}`, {
        key_name,
      }),
    );
  }
  const ascending = /\b(lowest|smallest|least|first)\b/.test(question);
  const sorted = await call("sort_data", { ascending }, `sort_data_${ascending ? "ascending" : "descending"}`, {
    key_name,
  });
  const label =
    texts.find((name) => /name/.test(name) && !literals.texts.includes(firstValue(table, name))) ?? texts[0];
  return firstValue((sorted as DataPeek | undefined) ?? table, label);
}

function firstValue({ key_details }: DataPeek, column: string | undefined): string {
  return answerText(key_details.find(({ name }) => name === column)?.first_3_values[0]);
}
