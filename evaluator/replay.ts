import type { DomainSessions } from "../environment/mcp/sessions.js";
import type { ToolCall, ToolResult } from "../formats/tools.js";
import { type Observation, observe } from "./rules/evidence.js";

export interface ReplayedCall extends ToolCall, ToolResult {
  /** What the call showed, for the judges. Absent when it failed. */
  observation?: Observation;
}

/** Runs calls in order against live tools in fresh state. */
export async function replay(
  sessions: DomainSessions,
  uuid: string,
  calls: readonly ToolCall[],
): Promise<ReplayedCall[]> {
  if (calls.length === 0) return [];
  const session = await sessions.open(uuid);
  try {
    const replayed: ReplayedCall[] = [];
    for (const call of calls) {
      const result = await session.call(call.name, call.arguments);
      replayed.push({
        ...call,
        ...result,
        observation: result.isError ? undefined : observe(call, result.text),
      });
    }
    return replayed;
  } finally {
    session.release();
  }
}

export function observationsOf(calls: readonly ReplayedCall[]): Observation[] {
  return calls.flatMap(({ observation }) => observation ?? []);
}
