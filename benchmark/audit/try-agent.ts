import type { AgentInterface } from "../../agents/agent-interface.js";
import type { Score, ScoringContext } from "../../evaluator/score.js";
import type { Task } from "../../formats/task.js";
import { HarnessFault } from "../../util/errors.js";
import { attemptTask } from "../attempt.js";
import type { Suite } from "../suite.js";

/**
 * Has an agent attempt a task, and scores it. Nothing is stored.
 * @throws HarnessFault when the tools fail, since an audit that skipped a task would look cleaner than it is.
 */
export async function tryAgent(
  agent: AgentInterface,
  task: Task,
  suite: Pick<Suite, "open" | "score">,
  context: ScoringContext,
): Promise<Score> {
  const { entry } = (await attemptTask(task, { agent, settings: context.settings, suite })) ?? {};
  if (!entry || entry.outcome === "harness_fault")
    throw new HarnessFault(`The audit could not run ${task.uuid}. ${entry?.error}`);
  return suite.score(task, { ...entry, tools: null }, context);
}
