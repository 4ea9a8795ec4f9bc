import type { AgentInterface } from "../agents/agent-interface.js";
import type { Outcome } from "../formats/journal.js";

/** How far apart from other tasks one is tried: among them, with none beside it, or in a process that has had no other. */
export type Isolation = "shared" | "alone" | "fresh";

export interface TaskLimits {
  seconds: number;
  toolCalls: number;
}

/** A place in an agent's process, for one try at one task. */
export interface Seat {
  agent: AgentInterface;
  /** The gateway's key, where the process was started with one. */
  key?: string;
  /** Waits for what the agent left running when it returned, and throws if that goes wrong. */
  aftermath?(): Promise<void>;
  /** Adds what the host knows to the message of a time limit. */
  timeLimitHint?(): string | undefined;
  /**
   * Ends the try, which has no outcome if it was interrupted. Where another task may be to blame for its failure,
   * says how to try it again.
   */
  leave(outcome: Outcome | undefined): Promise<Isolation | undefined>;
}

/** Keeps an agent in processes that outlive a task, and that can be killed. */
export interface AgentHost {
  /** The wait is not on the task's clock. Undefined when the run was interrupted first. */
  seat(isolation: Isolation, limits: TaskLimits, signal?: AbortSignal): Promise<Seat | undefined>;
  close(): Promise<void>;
}

export type RunAgent = AgentInterface | AgentHost;

export const isHost = (agent: RunAgent): agent is AgentHost => "seat" in agent && !("run" in agent);

/** The outcomes that a process's end, or a block in it, can bring about. */
export const mayBeOthersDoing = (outcome: Outcome | undefined): boolean =>
  outcome === "agent_error" || outcome === "time_limit" || outcome === "harness_fault";
