import { isDeepStrictEqual } from "node:util";
import { journalledResult } from "../benchmark/recorded-tools.js";
import type { Episode } from "../environment/episode.js";
import type { RecordedCall } from "../formats/journal.js";
import { HarnessFault } from "../util/errors.js";

/**
 * Sends an instance's calls again to a fresh episode of a replayable suite, so that it is as the agent left it.
 * @throws HarnessFault when the end state is scored, and may no longer be the one that the agent made.
 */
export async function restoreState(episode: Episode, calls: RecordedCall[]): Promise<void> {
  const hasEndState = episode.snapshot !== undefined;
  if (episode.isStateless && !hasEndState) return;
  for (const { name, arguments: args, result: recorded } of calls) {
    // The agent cannot know whether such a call had its effect, so it may send the same write again.
    if (hasEndState && !recorded) throw new HarnessFault(`The server stopped during a call to ${name}.`);
    const result = await episode.call(name, args);
    if (hasEndState && !isDeepStrictEqual(journalledResult(result), recorded))
      throw new HarnessFault(`After a restart, a call to ${name} gave another result than before.`);
  }
}
