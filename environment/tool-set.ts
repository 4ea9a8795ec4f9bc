import type { ToolArguments, ToolDefinition, ToolResult } from "../formats/tools.js";

/** The tools of one capability and domain, as one client sees them. */
export interface ToolSet {
  /** The same array for as long as the list is unchanged. */
  list(): ToolDefinition[];
  /** A caller's mistake comes back as an error result. Only a harness fault throws. */
  call(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult>;
}
