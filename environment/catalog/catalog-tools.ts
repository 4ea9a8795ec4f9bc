import { STATUS_CODES } from "node:http";
import { type CatalogTool, toDefinition } from "../../formats/catalog.js";
import { type ToolArguments, toolError } from "../../formats/tools.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { QueryLimitError, type QueryPool } from "../sql/query-pool.js";
import { type ToolSet, unknownTool } from "../tool-set.js";
import type { QueryOutcome } from "./run-query.js";

export interface DomainTool {
  /** The domain whose database the tool reads. */
  domain: string;
  tool: CatalogTool;
}

/** The one engine behind every catalog, and behind both MCP and REST. */
export class CatalogEngine {
  private readonly databases = new Map<string, string>();

  constructor(
    private readonly dataset: Dataset,
    private readonly pool: QueryPool,
  ) {}

  async run({ domain, tool }: DomainTool, args: ToolArguments, signal?: AbortSignal): Promise<QueryOutcome> {
    const database = this.databases.get(domain) ?? this.dataset.requireDatabase(domain);
    this.databases.set(domain, database);
    const { parameters, sql, bind, fetch, result, empty } = tool;
    try {
      const query = { parameters, sql, bind, fetch, result, empty };
      return await this.pool.run("tool", database, { query, args }, signal);
    } catch (error) {
      if (error instanceof QueryLimitError) return { status: 504, text: `the query was ${error.message}` };
      throw error;
    }
  }

  toolSet(domain: string): ToolSet {
    const tools = this.dataset.listedTools(domain);
    const definitions = tools.map(({ tool }) => toDefinition(tool));
    // Later pairs win in a Map: a real name beats an alias, and the first tool of a name beats the rest.
    const reversed = tools.toReversed();
    const byName = new Map([
      ...reversed.flatMap((entry) => (entry.tool.aliases ?? []).map((alias) => [alias, entry] as const)),
      ...reversed.map((entry) => [entry.tool.name, entry] as const),
    ]);
    return {
      list: () => definitions,
      call: async (name, args, signal) => {
        const entry = byName.get(name);
        if (!entry) return unknownTool(name, definitions);
        const { status, text } = await this.run(entry, args, signal);
        if (status === 200) return { text, isError: false };
        return toolError(`Error calling API: ${status} ${STATUS_CODES[status]}: ${text}`);
      },
    };
  }
}
