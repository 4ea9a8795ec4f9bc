import type { Channel } from "./channel.js";
import type { AgentSide, RunnerSide } from "./messages.js";

export type Line = Channel<AgentSide, RunnerSide>;

export interface TaskLine extends Pick<Line, "ask" | "tell"> {
  watch<T>(code: () => T): T;
}
