// The tool results that VAKRA's evaluator compares, and shows to its judge.

import type { Episode } from "../../../environment/episode.js";
import { firstBlockText } from "../../../environment/mcp/results.js";
import type { VakraVersion } from "../../../formats/report.js";
import type { ToolCall, ToolDefinition } from "../../../formats/tools.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { isRecord, tryParseJson } from "../../../util/json.js";
import { fromJson, type PythonValue, pythonText } from "../../../util/python-json.js";
import type { Replay, Replayer } from "../scoring/replay.js";
import { coercing } from "./coerce.js";
import { literalGold } from "./literal-gold.js";
import { LATER_VERSION } from "./rules.js";

export interface ResponseSource {
  replayer: Replayer;
  capability: Capability;
  /** The task's record in the gold file. */
  goldText: string;
  /** The tools that a new connection lists. */
  startingTools(): Promise<ToolDefinition[]>;
}

export interface Responses {
  /** The agent's calls that were played. */
  calls: ToolCall[];
  replay: Replay;
  goldReplay: Replay;
  actual: string[];
  expected: string[];
}

const LAST_CALLS = 20;

export async function gatherResponses(
  gold: Gold,
  allCalls: ToolCall[],
  source: ResponseSource,
  version: VakraVersion | undefined,
): Promise<Responses> {
  const { replayer, capability } = source;
  const isLater = version === LATER_VERSION;
  // VAKRA lists the tools once, before it moves to any task's universe.
  const tools = version && capability === 1 ? await source.startingTools() : undefined;
  const adapt = (session: Episode): Episode => coercing(session, tools);
  const calls = isLater ? allCalls.slice(-LAST_CALLS) : allCalls;
  const goldReplay = await replayer.gold(gold);
  const replay = await replayer.attempt(calls, adapt);
  const actual = textsOf(replay, capability, [], isLater).slice(-LAST_CALLS);
  const literal = version && (await literallyExpected(source, adapt, isLater));
  return {
    calls,
    replay,
    goldReplay,
    actual,
    expected: literal ?? textsOf(goldReplay, capability, gold.responses),
  };
}

async function literallyExpected(
  { replayer, capability, goldText }: ResponseSource,
  adapt: (session: Episode) => Episode,
  isLater: boolean,
): Promise<string[] | undefined> {
  const gold = literalGold(goldText);
  if (!gold) return undefined;
  if (isLater && capability === 1)
    return gold.isStepList
      ? undefined
      : gold.responses.map((stored) => (stored === null ? "" : pythonText(stored)));
  if (gold.isStepList) return [];
  const replay = await replayer.verbatim(gold.calls, adapt);
  return [...textsOf(replay, capability, gold.responses), ...Array<string>(gold.nested).fill("")];
}

/** In capability 4 a search counts as its list of texts: for gold the stored ones, where there are any. */
function textsOf(
  { start, calls }: Replay,
  capability: Capability,
  stored: unknown[],
  namesFailure = false,
): string[] {
  const texts = calls.map((call, at) => {
    const text = firstBlockText(call);
    if (capability !== 4 || !call.name.includes("query_")) return text;
    const given = stored[at] ?? text;
    const parsed = typeof given === "string" ? tryParseJson(given) : given;
    const hits = isRecord(parsed) ? parsed.results : parsed;
    if (!Array.isArray(hits)) return pythonText(namesFailure ? [failedSearch(parsed)] : []);
    return pythonText(hits.map((hit): PythonValue => fromJson(isRecord(hit) ? hit.text : hit)));
  });
  return start ? [start.text, ...texts] : texts;
}

/** The later evaluator shows its judge Python's complaint about a result that has no passages. */
function failedSearch(parsed: unknown): string {
  const complaint = parsed === undefined ? "Expecting value: line 1 column 1 (char 0)" : "'results'";
  return `Error processing response: ${complaint}`;
}
