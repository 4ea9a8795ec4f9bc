import { type ToolArguments, type ToolDefinition, type ToolResult, toolError } from "../formats/tools.js";
import { suggest } from "../util/errors.js";

/** The tool that moves a capability 1 client to a task's universe. */
export const GET_DATA = "get_data";

export const handleUri = (handle: string, rows: number | string): string =>
  `toolgauge://handles/${handle}?rows=${rows}`;

/** The tools of one capability and domain, as one client sees them. */
export interface ToolSet {
  list(): ToolDefinition[] | Promise<ToolDefinition[]>;
  /** A caller's mistake comes back as an error result. Only a harness fault throws. */
  call(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult>;
  /** Set by the server, which tells its client. */
  onListChanged?: () => Promise<void>;
  /** The first rows behind a handle, as a JSON object of columns. */
  readHandle?(handle: string, mostRows: number): string | undefined;
}

export function unknownTool(name: string, tools: readonly ToolDefinition[]): ToolResult {
  const names = tools.map((tool) => tool.name);
  return toolError(`Unknown tool "${name.slice(0, 200)}". ${suggest(name, names)}`);
}
