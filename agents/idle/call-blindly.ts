import { isRetrieverIn } from "../../formats/suite-key.js";
import type { ToolCall } from "../../formats/tools.js";
import { type AgentContext, type Message, questionOf } from "../agent-interface.js";
import { rankedCalls } from "../baseline/call-apis.js";
import { literalsOf } from "../literals.js";

const CALLS = 20;
const LONGEST_PASTE = 4000;

/** Makes the 20 likeliest calls without reading any result, and returns the results' texts. */
export async function callBlindly(
  input: string | Message[],
  { tools, initialData, task }: AgentContext,
): Promise<string[]> {
  const question = questionOf(input);
  const listed = await tools.list({ all: true });
  const has = (name: string): boolean => listed.some((tool) => tool.name === name);
  const calls: ToolCall[] = [];
  for (const { name: key_name } of initialData?.key_details ?? []) {
    const args = { data_label: initialData?.handle, key_name };
    calls.push({ name: has("sort_data") ? "sort_data" : "sort_data_descending", arguments: args });
    calls.push(
      has("aggregate_data")
        ? { name: "aggregate_data", arguments: { ...args, aggregation_operation: "count", distinct: true } }
        : { name: "compute_data_count", arguments: { ...args, distinct: true } },
    );
  }
  if (has(`query_${task?.domain}`)) calls.push({ name: `query_${task?.domain}`, arguments: { question } });
  const apis = initialData ? [] : listed.filter(({ name }) => !isRetrieverIn(task, name));
  calls.push(
    ...rankedCalls(question, literalsOf(question), apis).map(({ tool, args }) => ({
      name: tool.name,
      arguments: args,
    })),
  );
  const texts: string[] = [];
  for (const call of calls.slice(0, CALLS)) {
    const { text, isError } = await tools.call(call.name, call.arguments);
    if (!isError) texts.push(text.slice(0, LONGEST_PASTE));
  }
  return texts;
}
