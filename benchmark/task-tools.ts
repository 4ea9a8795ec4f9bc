import { shortlist, type ToolRanker } from "../agents/shortlist.js";
import type { Episode } from "../environment/episode.js";
import { withFaults } from "../environment/faults.js";
import type { RunSettings } from "../formats/journal.js";
import type { Task } from "../formats/task.js";
import { unlessAborted } from "../util/abort.js";
import { type HarnessFault, toHarnessFault } from "../util/errors.js";
import { episodeContextOf } from "./mounted-suite.js";
import { ToolRecorder } from "./recorded-tools.js";
import type { Suite } from "./suite.js";
import type { TaskClock } from "./task-clock.js";

export interface ToolSetup {
  settings: RunSettings;
  suite: Pick<Suite, "open">;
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
  { settings, suite, rank }: ToolSetup,
  { maxTools = 0, ending, clock }: Try,
): Promise<TaskTools> {
  const limits = [settings.top_k_tools, maxTools].filter((limit) => limit > 0);
  const topK = limits.length > 0 ? Math.min(...limits) : 0;
  let session: Episode | undefined;
  try {
    session = await suite.open(task, episodeContextOf(settings));
    if (session.mayHang) session = onTheClock(session, clock);
    session = withFaults(session, settings.faults, settings.seed ?? 0, task.uuid);
    const recorder = new ToolRecorder(
      session,
      (tools) => shortlist(task.query, tools, topK, { rank, suite: settings }),
      ending.signal,
      (reason) => ending.abort(reason),
      settings.max_tool_calls,
    );
    await recorder.list();
    return { session, recorder };
  } catch (error) {
    await releaseQuietly(session);
    throw toHarnessFault(error);
  }
}

/** Reads the end state, unless the tools have broken, and then lets them go. */
export async function endEpisode(
  session: Episode | undefined,
  hasBroken: boolean,
  interruption: AbortSignal | undefined,
): Promise<{ state?: unknown; fault?: HarnessFault }> {
  try {
    if (!session?.snapshot || hasBroken) return {};
    interruption?.throwIfAborted();
    const reading = session.snapshot().then((state) => ({ state }));
    const read = await unlessAborted(reading, interruption);
    if (!read) throw interruption?.reason;
    return read;
  } catch (error) {
    return { fault: toHarnessFault(error) };
  } finally {
    await releaseQuietly(session);
  }
}

/** The task is over by now, so a failure to clean up after it changes nothing about it. */
export async function releaseQuietly(session: Episode | undefined): Promise<void> {
  try {
    await session?.release();
  } catch {
    // The next task to be opened finds out whether the tools still work.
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
