import { QueryLimitError, type QueryPool } from "../../../environment/sql/query-pool.js";
import type { Query } from "../../../formats/catalog.js";
import { FETCHED } from "../../../formats/expression.js";
import type { ToolArguments } from "../../../formats/tools.js";

/** Why a user's view or question cannot be used. The others still can. */
export class Unusable extends Error {}

/** Runs SQL that a user wrote, in a process that is stopped at the time limit. */
export class LimitedQueries {
  constructor(
    private readonly pool: QueryPool,
    private readonly database: string,
  ) {}

  /** A tool's result, as an agent would get it. */
  async call(query: Query, args: ToolArguments): Promise<string> {
    try {
      const { status, text } = await this.pool.run("tool", this.database, { query, args });
      if (status === 200) return text;
      throw new Unusable(`it fails: ${text}`);
    } catch (error) {
      throw error instanceof QueryLimitError ? new Unusable(`it was ${error.message}`) : error;
    }
  }

  /** A statement's rows, as JSON. */
  rows(sql: string): Promise<string> {
    return this.call({ sql, parameters: [], bind: [], fetch: "all", result: { var: FETCHED }, empty: [] }, {});
  }
}
