import type { DataPeek } from "../../../agents/agent-interface.js";
import type { Episode } from "../../../environment/episode.js";
import { partsOf } from "../../../environment/mcp/results.js";
import type { Observation } from "../../../evaluator/rules/reading/observation.js";
import { isRetriever, type ToolCall, type ToolDefinition, type ToolResult } from "../../../formats/tools.js";
import { isRecord, tryParseJson } from "../../../util/json.js";

/** How much of a table counts as seen. An agent that narrows a table down, or picks its columns, means all of it. */
const MAX_NARROWED_CELLS = 400;
const MAX_RETRIEVED_CELLS = 50_000;

export function isPeek(value: unknown): value is DataPeek {
  return isRecord(value) && typeof value.handle === "string" && Array.isArray(value.key_details);
}

/** BPO's deliberate failures have a body, which may hold the data that a task is about. */
const DELIBERATE_FAILURE = /^Error calling tool '[^']*': (\{"status_code".*)/s;

/** Undefined for a call that failed. */
export async function observe(
  call: ToolCall,
  result: ToolResult,
  session: Episode,
): Promise<Observation | undefined> {
  const found = await contentOf(call, result, session);
  if (!found) return undefined;
  // Capability 1's tools work on any table, so their descriptions say nothing about the data.
  const tools = session.initialData === undefined ? await session.list() : [];
  const description = tools.find(({ name }) => name === call.name)?.description;
  return { name: call.name, arguments: call.arguments, description, measures: measuresOf(tools), ...found };
}

const measuresByList = new WeakMap<ToolDefinition[], Set<string>>();

/** The words of the tools' names, without those of their parameters, which name what is asked about. */
function measuresOf(tools: ToolDefinition[]): Set<string> {
  const known = measuresByList.get(tools);
  if (known) return known;
  const wordsOf = (name: string): string[] => name.toLowerCase().split("_");
  const subjects = new Set(
    tools.flatMap(({ inputSchema }) => Object.keys(inputSchema.properties ?? {}).flatMap(wordsOf)),
  );
  const named = tools.filter(({ name }) => !isRetriever(name)).flatMap(({ name }) => wordsOf(name));
  const measures = new Set(
    named.filter((word) => !subjects.has(word) && !subjects.has(word.replace(/s$/, ""))),
  );
  measuresByList.set(tools, measures);
  return measures;
}

async function contentOf(
  { name }: ToolCall,
  result: ToolResult,
  session: Episode,
): Promise<Pick<Observation, "data" | "passages"> | undefined> {
  const text = result.isError ? DELIBERATE_FAILURE.exec(result.text)?.[1] : result.text;
  if (text === undefined) return undefined;
  const parts = result.isError ? [text] : partsOf(result);
  if (parts.length > 1) return { data: parts.map((part) => tryParseJson(part) ?? part) };
  const parsed = tryParseJson(text);
  if (isPeek(parsed)) return { data: await tableBehind(name, parsed, session) };
  if (isRetriever(name) && isRecord(parsed) && Array.isArray(parsed.results)) {
    const hits = parsed.results.filter(isRecord);
    const passages = hits.map((hit) => String((isRecord(hit.metadata) && hit.metadata.doc_id) || hit.id));
    return { data: { passages: hits.map((hit) => hit.text) }, passages };
  }
  return { data: parsed === undefined ? text : parsed };
}

function firstRows({ num_records, key_details }: DataPeek): object {
  const columns = Object.fromEntries(key_details.map(({ name, first_3_values }) => [name, first_3_values]));
  return num_records === 0 ? {} : { num_records, columns };
}

/** The values in a result's own text, without the rows that stay behind a handle. */
export function shownData(text: string): unknown {
  const parsed = tryParseJson(text);
  return isPeek(parsed) ? firstRows(parsed) : (parsed ?? text);
}

async function tableBehind(tool: string, peek: DataPeek, session: Episode): Promise<object> {
  const { handle, num_records, key_details } = peek;
  const mostCells =
    tool === "retrieve_data" ? MAX_RETRIEVED_CELLS : tool === "get_data" ? 0 : MAX_NARROWED_CELLS;
  const isMeant = num_records > 3 && num_records * key_details.length <= mostCells;
  const whole = isMeant ? tryParseJson((await session.readHandle?.(handle, num_records)) ?? "") : undefined;
  return whole ? { num_records, columns: whole } : firstRows(peek);
}
