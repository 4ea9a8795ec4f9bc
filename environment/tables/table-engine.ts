import type { Dataset } from "../../formats/vakra/dataset.js";
import type { Universe } from "../../formats/vakra/universes.js";
import { HarnessFault } from "../../util/errors.js";
import { QueryLimitError, type QueryPool } from "../sql/query-pool.js";
import { type Table, TableError } from "./table.js";
import { TableSession } from "./table-session.js";

/** Starting tables are kept for other tasks up to this size. The latest is always kept. */
const MAX_CACHED_CELLS = 10_000_000;

/** Opens capability 1 sessions, which share their starting tables. */
export class TableEngine {
  private readonly cache = new Map<string, { table: Promise<Table>; cells: number }>();

  constructor(
    private readonly dataset: Dataset,
    private readonly pool: QueryPool,
  ) {}

  open(domain: string): TableSession {
    return new TableSession({
      universes: this.dataset.universes(domain),
      load: (universe) => this.startingTable(domain, universe),
      match: (pattern, texts, signal) =>
        this.pool.run("match", "", { pattern, texts }, signal).catch((error) => {
          throw error instanceof QueryLimitError ? new TableError(`the search was ${error.message}`) : error;
        }),
    });
  }

  private startingTable(domain: string, { tables, joins }: Universe): Promise<Table> {
    const key = JSON.stringify([domain, tables, joins]);
    const entry = this.cache.get(key) ?? {
      cells: 0,
      table: this.pool.run("table", this.dataset.requireDatabase(domain), { tables, joins }).then(
        (table) => {
          entry.cells = table.length * table.series.length;
          this.evict();
          return table;
        },
        (error) => {
          this.cache.delete(key);
          if (!(error instanceof QueryLimitError)) throw error;
          throw new HarnessFault(`Loading the starting table was ${error.message}. See --tool-timeout.`);
        },
      ),
    };
    this.cache.delete(key);
    this.cache.set(key, entry);
    return entry.table;
  }

  private evict(): void {
    let cells = [...this.cache.values()].reduce((sum, entry) => sum + entry.cells, 0);
    for (const [key, entry] of [...this.cache].slice(0, -1)) {
      if (cells <= MAX_CACHED_CELLS) return;
      if (entry.cells > 0) this.cache.delete(key);
      cells -= entry.cells;
    }
  }
}
