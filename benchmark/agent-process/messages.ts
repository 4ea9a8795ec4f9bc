// What the runner and an agent file's process ask of each other.

import type { PlainError } from "../../agents/agent-errors.js";
import type {
  AgentContext,
  AgentResponse,
  Message,
  MeteredReply,
  MeteredRequest,
} from "../../agents/agent-interface.js";
import type { ToolResult } from "../../formats/tools.js";
import type { PackedTools } from "./tool-lists.js";

/** The descriptors of the two pipes, in the agent's process. */
export const TO_AGENT = 4;
export const FROM_AGENT = 5;

/** A timer that an agent leaves behind is waited for if it is due this soon, so that a throw in it fails its own task. */
export const LINGER_MS = 2000;

export interface TaskStart {
  task: number;
  input: string | Message[];
  context: Omit<AgentContext, "tools" | "signal" | "meter" | "record">;
  hasMeter: boolean;
  maxCalls: number;
}

export interface Load {
  /** For how long the process has been busy in all, with any task. */
  busyMs: number;
}

export interface Stopped extends Load {
  /** True when `run` has not ended in spite of the signal. */
  isRunning: boolean;
  /** For how long the task had only waited. */
  idleMs: number;
}

interface OfTask {
  task: number;
}

interface OfRequest extends OfTask {
  request: number;
}

export type AgentSide = {
  load(path: string): Load & { maxTools?: number };
  run(start: TaskStart): Load & { response: AgentResponse; lingers: boolean };
  linger(of: OfTask): void;
  stop(of: OfTask & { reason: PlainError }): Stopped;
  /** Has the agent send a request that the meter has admitted. */
  send(of: OfRequest & { maxOutputTokens?: number; isPaced: boolean }): MeteredReply<unknown>;
};

export type RunnerSide = {
  list(of: OfTask & { all: boolean }): PackedTools;
  call(of: OfTask & { name?: string; args?: unknown }): ToolResult;
  record(of: OfTask & { message: unknown; usage: unknown }): void;
  request(of: OfRequest & { metered: MeteredRequest }): unknown;
  pace(of: OfRequest): void;
  wait(of: OfRequest & { milliseconds: number }): void;
  discard(of: OfRequest & { usage: unknown }): void;
  /** The process's last word. `task` is the one whose code was running, where that is known. */
  crash(of: Partial<OfTask> & { message: string }): void;
};
