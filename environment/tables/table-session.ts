import { type ToolArguments, type ToolDefinition, type ToolResult, toolError } from "../../formats/tools.js";
import type { Universe } from "../../formats/vakra/universes.js";
import { sample } from "../../util/errors.js";
import { pythonText, toPythonJson } from "../../util/python-json.js";
import { GET_DATA, type ToolSet, unknownTool } from "../tool-set.js";
import { Handles } from "./handles.js";
import type { Pattern } from "./patterns.js";
import { cellsOf, type Table, TableError } from "./table.js";
import type { TableTool } from "./table-tool.js";
import { toolbox } from "./toolboxes.js";

/** Where a session gets its universes, and has the work done that may need stopping. */
export interface TableBackend {
  universes: ReadonlyMap<string, Universe>;
  load(universe: Universe): Table | Promise<Table>;
  match(pattern: Pattern, texts: string[], signal?: AbortSignal): Uint8Array | Promise<Uint8Array>;
}

interface State {
  id: string;
  start: Table;
  handles: Handles;
  tools: Map<string, TableTool>;
  definitions: ToolDefinition[];
}

const GET_DATA_TOOL: ToolDefinition = {
  name: GET_DATA,
  description:
    "Gives a new handle on the starting table. With another task's id it moves there, and all handles end.",
  inputSchema: {
    type: "object",
    properties: { tool_universe_id: { type: "string", description: "A task's uuid. Leave it out to stay." } },
  },
};

const jsonError = (error: string): ToolResult => toolError(toPythonJson({ error }));

/** Capability 1 for one client: the universe that it is in, and the handles that it has made there. */
export class TableSession implements ToolSet {
  onListChanged?: () => Promise<void>;
  private state?: State;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly backend: TableBackend) {}

  list(): Promise<ToolDefinition[]> {
    return this.inTurn(async () => (await this.current()).definitions);
  }

  /** Calls run in the order of their arrival, so that parallel ones get the same handles on replay. */
  call(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult> {
    return this.inTurn(async () => {
      try {
        return await (name === GET_DATA ? this.getData(args.tool_universe_id) : this.run(name, args, signal));
      } catch (error) {
        if (error instanceof TableError) return toolError(`Input validation error: ${error.message}`);
        throw error;
      }
    });
  }

  /** The table behind a handle, without a call that would make another. */
  table(handle: string): Table | undefined {
    return this.state?.handles.find(handle);
  }

  readHandle(handle: string, mostRows: number): string | undefined {
    const table = this.table(handle);
    const rows = Math.min(table?.length ?? 0, mostRows);
    return table && toPythonJson(new Map(table.series.map((series) => [series.name, cellsOf(series, rows)])));
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => undefined);
    return result;
  }

  private async current(): Promise<State> {
    return this.state ?? this.enter([...this.backend.universes.keys()][0] ?? "");
  }

  private async enter(id: string): Promise<State> {
    const universe = this.backend.universes.get(id) as Universe;
    const start = await this.backend.load(universe);
    const tools = toolbox(
      universe.server_type,
      start.series.map(({ name }) => name),
    );
    this.state = {
      id,
      start,
      handles: new Handles(start),
      tools: new Map(tools.map((tool) => [tool.definition.name, tool])),
      definitions: [...tools.map(({ definition }) => definition), GET_DATA_TOOL],
    };
    return this.state;
  }

  private async getData(id: unknown): Promise<ToolResult> {
    if (id != null && !this.backend.universes.has(id as string)) {
      return jsonError(
        `There is no universe ${JSON.stringify(id).slice(0, 80)}. A universe's id is its task's uuid.`,
      );
    }
    const moves = id != null && id !== this.state?.id;
    const { handles, start } = await (moves ? this.enter(id as string) : this.current());
    if (moves) await this.onListChanged?.();
    return { text: handles.store("retrieved", start), isError: false };
  }

  private async run(name: string, args: ToolArguments, signal?: AbortSignal): Promise<ToolResult> {
    const { tools, definitions, handles } = await this.current();
    const tool = tools.get(name);
    if (!tool) return unknownTool(name, definitions);
    if (tool.definition.inputSchema.required?.includes("data_label") && args.data_label === undefined) {
      return jsonError(`data_label is missing. Give one of these handles: ${sample(handles.names, 20)}`);
    }
    const columns = handles.find(args.data_label)?.series.map((series) => series.name);
    const unknown = [args.key_name]
      .flat()
      .find((key) => typeof key === "string" && columns && !columns.includes(key));
    if (unknown !== undefined) {
      return jsonError(
        `There is no column "${String(unknown).slice(0, 80)}". The table has: ${columns?.join(", ")}`,
      );
    }
    const outcome = await tool.run(args, {
      table: (handle) => handles.require(handle),
      match: (pattern, texts) => this.backend.match(pattern, texts, signal),
    });
    if ("table" in outcome) return { text: handles.store(outcome.verb, outcome.table), isError: false };
    return {
      text: Array.isArray(outcome.value) ? toPythonJson(outcome.value) : pythonText(outcome.value),
      isError: false,
    };
  }
}
