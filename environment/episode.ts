import type { ToolArguments, ToolDefinition, ToolResult } from "../formats/tools.js";

export const DEFAULT_TOOL_TIMEOUT_SECONDS = 30;

/** The tools of one attempt at one task, in fresh state. */
export interface Episode {
  list(): Promise<ToolDefinition[]>;
  /** A caller's mistake comes back as an error result. Whatever is thrown is a harness fault. */
  call(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult>;
  /** The end state as JSON, once the agent has stopped. It is journalled, so scoring needs no live tool. */
  snapshot?(): Promise<unknown>;
  /** Called once, however the attempt ended. The task's place is free when a promise from it has settled. */
  release(): void | Promise<void>;
  /** JSON that describes the table which the task starts from. */
  initialData?: string;
  /** The first rows behind a table's handle. */
  readHandle?(handle: string, rows: number): Promise<string | undefined>;
  /** True when the server is another program, so that a slow call may be its fault. */
  mayHang?: boolean;
  /** True when no call's result depends on an earlier call, so that a restarted host need not send any again. */
  isStateless?: boolean;
}

/** The settings of the run that an episode belongs to. */
export interface EpisodeContext {
  seed: number;
  /** The time limit of one tool call. */
  toolTimeoutSeconds: number;
}
