import type { AgentInterface } from "../agents/agent-interface.js";
import type { Episode, EpisodeContext } from "../environment/episode.js";
import type { Score, ScoringContext } from "../evaluator/score.js";
import type { Journal, TaskEntry } from "../formats/journal.js";
import type { Task, TaskIndex } from "../formats/task.js";

/**
 * A benchmark: what its tasks, tools and checks are. Everything else about a run is the engine's.
 * docs/architecture.md has an example.
 */
export interface Suite {
  /** Its name in folders and reports: a letter, and then letters, digits, `_` or `-`. */
  readonly id: string;
  /** False where calls have effects that cannot be undone. A recorded call is then never sent again. */
  readonly replayable: boolean;
  /** The most episodes that may be open at once. */
  readonly maxConcurrency?: number;
  domains(): string[];
  tasks(domain: string): TaskIndex;
  /** A text that changes whenever the tools or data that an agent meets in these domains do. */
  fingerprint(domains: string[]): string;
  /** The same for what a domain's tasks are checked against. The default is the hash of the suite's file. */
  goldFingerprint?(domain: string): string;
  /** Called once before a run's first task, so that a mistake stops the run before it costs anything. */
  prepare?(context: EpisodeContext, domains: string[]): Promise<Preparation>;
  /** The task's tools, in fresh state. Whatever is thrown is a harness fault. */
  open(task: Task, context: EpisodeContext): Promise<Episode>;
  /**
   * Not called for an attempt that met a harness fault. One that went over a limit, crashed or did nothing fails
   * whatever this returns.
   */
  score(task: Task, attempt: TaskEntry, context: ScoringContext): Promise<Score>;
  /** An agent that reads the gold and passes every task. It checks the suite. */
  oracle?(): AgentInterface;
  /** Writes files in the suite's own format into the run's folder, from the journal alone. */
  export?(journal: Journal, folder: string): void;
  /** Waits until whatever the suite started has ended. It may be called more than once. */
  close?(): Promise<void>;
}

export interface Preparation {
  /** What the user should know before the run. */
  notices?: string[];
  /** A hash of what only live tools can tell, such as their descriptions. A run is resumed only with the same. */
  toolsHash?: string;
}
