import type { DomainSessions, TaskSession } from "../environment/mcp/sessions.js";
import { GoldReferences } from "../formats/gold-calls.js";
import { tryParseJson } from "../formats/json.js";
import type { Gold } from "../formats/tasks.js";
import type { ToolCall, ToolResult } from "../formats/tools.js";
import { isPeek, type Observation, observe } from "./observation.js";

export interface ReplayedCall extends ToolCall, ToolResult {
  /** What the call showed, for the judges. Absent when it failed. */
  observation?: Observation;
}

export interface Replay {
  /** Capability 1: the peek that the task starts with, which no agent has to ask for. */
  start?: ReplayedCall;
  calls: ReplayedCall[];
}

/** Runs calls in order against live tools in fresh state. */
export async function replay(
  sessions: DomainSessions,
  uuid: string,
  calls: readonly ToolCall[],
): Promise<Replay> {
  return play(sessions, uuid, calls, () => ({ resolve: (call) => call, note: () => undefined }));
}

export function replayGold(sessions: DomainSessions, gold: Gold): Promise<Replay> {
  return play(sessions, gold.uuid, gold.calls, (handle) => new GoldReferences(gold.start?.label, handle));
}

async function play(
  sessions: DomainSessions,
  uuid: string,
  calls: readonly ToolCall[],
  referencesFrom: (startHandle: string | undefined) => Pick<GoldReferences, "resolve" | "note">,
): Promise<Replay> {
  if (calls.length === 0 && sessions.capability !== 1) return { calls: [] };
  const session = await sessions.open(uuid);
  try {
    const { initialData } = session;
    const peek = tryParseJson(initialData ?? "");
    const references = referencesFrom(isPeek(peek) ? peek.handle : undefined);
    const played: Replay = { calls: [] };
    if (initialData)
      played.start = await observed(
        { name: "get_data", arguments: {} },
        { text: initialData, isError: false },
        session,
      );
    for (const given of calls) {
      const call = references.resolve(given);
      const result = await session.call(call.name, call.arguments);
      references.note(given, result.text);
      played.calls.push(await observed(call, result, session));
    }
    return played;
  } finally {
    session.release();
  }
}

async function observed(call: ToolCall, result: ToolResult, session: TaskSession): Promise<ReplayedCall> {
  return {
    ...call,
    ...result,
    observation: result.isError ? undefined : await observe(call, result.text, session),
  };
}

export function observationsOf(calls: readonly (ReplayedCall | undefined)[]): Observation[] {
  return calls.flatMap((call) => call?.observation ?? []);
}
