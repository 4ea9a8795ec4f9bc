import { shortlist, type ToolRanker } from "../agents/shortlist.js";
import type { Episode } from "../environment/episode.js";
import { withFaults } from "../environment/faults.js";
import type { RunSettings } from "../formats/journal.js";
import type { Task } from "../formats/task.js";
import type { DomainSessions } from "../suites/vakra/tools/sessions.js";
import { unlessAborted } from "../util/abort.js";
import { HarnessFault, isHarnessFault, messageOf } from "../util/errors.js";
import { ToolRecorder } from "./recorded-tools.js";
import type { TaskClock } from "./task-clock.js";

export interface ToolSetup {
  settings: RunSettings;
  sessions: Pick<DomainSessions, "open">;
  rank?: ToolRanker;
}

export interface TaskTools {
  session: Episode;
  recorder: ToolRecorder;
}

interface Try {
  /** The agent's own cap on tools. */
  maxTools?: number;
  ending: AbortController;
  clock: TaskClock;
}

/**
 * A task's tools, in fresh state. A server that never answers does not hold up an interrupted run.
 * @throws HarnessFault for whatever goes wrong, since the agent has not started.
 */
export async function prepareTools(task: Task, setup: ToolSetup, attempt: Try): Promise<TaskTools> {
  const { signal } = attempt.ending;
  const opening = openTools(task, setup, attempt);
  const tools = await unlessAborted(opening, signal);
  if (tools) return tools;
  opening.then(({ session }) => session.release()).catch(() => undefined);
  throw signal.reason;
}

async function openTools(
  task: Task,
  { settings, sessions, rank }: ToolSetup,
  { maxTools = 0, ending, clock }: Try,
): Promise<TaskTools> {
  const limits = [settings.top_k_tools, maxTools].filter((limit) => limit > 0);
  const topK = limits.length > 0 ? Math.min(...limits) : 0;
  let session: Episode | undefined;
  try {
    session = await sessions.open(task.uuid);
    if (session.mayHang) session = onTheClock(session, clock);
    session = withFaults(session, settings.faults, settings.seed ?? 0, task.uuid);
    const recorder = new ToolRecorder(
      session,
      (tools) => shortlist(task.query, tools, topK, rank),
      ending.signal,
      (reason) => ending.abort(reason),
      settings.max_tool_calls,
    );
    await recorder.list();
    return { session, recorder };
  } catch (error) {
    session?.release();
    throw isHarnessFault(error) ? error : new HarnessFault(messageOf(error));
  }
}

/** When time runs out during a request, its end tells whether the agent was slow or the server hung. */
function onTheClock(session: Episode, clock: TaskClock): Episode {
  return {
    ...session,
    list: () => clock.awaitCall(session.list()),
    call: (name, args, signal) => clock.awaitCall(session.call(name, args, signal)),
  };
}
