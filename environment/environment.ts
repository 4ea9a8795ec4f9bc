import type { Capability } from "../formats/capabilities.js";
import type { Dataset } from "../formats/dataset.js";
import { InputError } from "../formats/errors.js";
import { CatalogEngine } from "./catalog/catalog-tools.js";
import { QueryPool } from "./sql/query-pool.js";
import type { ToolSet } from "./tool-set.js";

export const DEFAULT_TOOL_TIMEOUT_SECONDS = 30;

export interface EnvironmentOptions {
  /** The time limit of one tool call. */
  toolTimeoutSeconds?: number;
}

/** The live tools of a dataset. */
export class Environment {
  readonly engine: CatalogEngine;
  private readonly pool: QueryPool;

  constructor(
    readonly dataset: Dataset,
    options: EnvironmentOptions = {},
  ) {
    this.pool = new QueryPool((options.toolTimeoutSeconds ?? DEFAULT_TOOL_TIMEOUT_SECONDS) * 1000);
    this.engine = new CatalogEngine(dataset, this.pool);
  }

  /** Tools in fresh state, for one client. */
  async open(capability: Capability, domain: string): Promise<ToolSet> {
    if (capability !== 2)
      throw new InputError(`Capability ${capability} is not served yet.`, "Use capability 2.");
    return this.engine.toolSet(domain);
  }

  /** Throws unless the domain's tools can be called, so that a run fails before it spends anything. */
  async checkReady(_capability: Capability, domain: string): Promise<void> {
    this.dataset.catalog(domain);
    this.dataset.requireDatabase(domain);
  }

  close(): void {
    this.pool.close();
  }
}
