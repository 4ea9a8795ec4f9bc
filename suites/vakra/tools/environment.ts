import { existsSync } from "node:fs";
import { CatalogEngine } from "../../../environment/catalog/catalog-tools.js";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../../../environment/episode.js";
import type { Candidates } from "../../../environment/recruiting/candidates.js";
import type { Retriever, RetrieverOptions } from "../../../environment/retrieval/retriever.js";
import { callRetriever, retrieverDefinition } from "../../../environment/retrieval/retriever-tools.js";
import { QueryPool } from "../../../environment/sql/query-pool.js";
import type { TableEngine } from "../../../environment/tables/table-engine.js";
import type { ToolSet } from "../../../environment/tool-set.js";
import type { RecruitingTool } from "../../../formats/catalog.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import { readDescriptions } from "../../../formats/vakra/collections.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";

export interface EnvironmentOptions extends RetrieverOptions {
  /** The time limit of one tool call. */
  toolTimeoutSeconds?: number;
}

/** The live tools of a dataset. What only one capability needs is loaded when that one is opened. */
export class Environment {
  readonly engine: CatalogEngine;
  private readonly pool: QueryPool;
  private readonly timeLimitMs: number;
  private tables?: Promise<TableEngine>;
  private retriever?: Promise<Retriever>;
  private candidates?: Candidates;
  private descriptions?: Map<string, string>;

  /** Beyond `readyProcesses`, query processes are started only when all have been stuck for seconds. */
  constructor(
    readonly dataset: Dataset,
    private readonly options: EnvironmentOptions = {},
    readyProcesses?: number,
  ) {
    this.timeLimitMs = (options.toolTimeoutSeconds ?? DEFAULT_TOOL_TIMEOUT_SECONDS) * 1000;
    this.pool = new QueryPool(this.timeLimitMs, readyProcesses);
    this.engine = new CatalogEngine(dataset, this.pool);
  }

  /** Tools in fresh state, for one client. */
  async open(capability: Capability, domain: string): Promise<ToolSet> {
    if (capability === 1) {
      this.tables ??= import("../../../environment/tables/table-engine.js").then(
        ({ TableEngine }) => new TableEngine(this.dataset, this.pool),
      );
      return (await this.tables).open(domain);
    }
    const { recruiting } = this.dataset.catalog(domain);
    const apis = recruiting ? await this.recruitingTools(domain, recruiting) : this.engine.toolSet(domain);
    return capability === 4 ? this.withRetrievers(apis, this.dataset.collections(domain)) : apis;
  }

  /** Whether a call's result can depend on earlier calls. Without a catalog, the tools are another server's. */
  hasState(capability: Capability, domain: string): boolean {
    if (capability === 1) return true;
    const isKnown = existsSync(this.dataset.catalogPath(domain));
    return isKnown ? Boolean(this.dataset.catalog(domain).recruiting) : domain === "bpo";
  }

  /** Throws unless the domain's tools can be called, so that a run fails before it spends anything. */
  async checkReady(capability: Capability, domain: string): Promise<void> {
    if (capability === 1) this.dataset.universes(domain);
    else this.dataset.catalog(domain);
    this.dataset.requireDatabase(domain);
    if (capability !== 4) return;
    for (const collection of this.dataset.collections(domain))
      await (await this.openRetriever()).checkReady(collection);
  }

  warmUp(): void {
    this.pool.warmUp();
  }

  close(): void {
    this.pool.close();
    this.candidates?.close();
  }

  openRetriever(): Promise<Retriever> {
    const { dataset, options, pool } = this;
    this.retriever ??=
      options.retriever === "chroma"
        ? import("../../../environment/retrieval/chroma-retriever.js").then(
            ({ ChromaRetriever }) => new ChromaRetriever(dataset, options, this.timeLimitMs),
          )
        : import("../../../environment/retrieval/keyword-retriever.js").then(
            ({ KeywordRetriever }) => new KeywordRetriever(dataset, pool),
          );
    return this.retriever;
  }

  private async recruitingTools(domain: string, tools: RecruitingTool[]): Promise<ToolSet> {
    const [{ RecruitingTools }, { Candidates }, { openDatabase }] = await Promise.all([
      import("../../../environment/recruiting/recruiting-tools.js"),
      import("../../../environment/recruiting/candidates.js"),
      import("../../../environment/sql/open-database.js"),
    ]);
    return new RecruitingTools(tools, () => {
      this.candidates ??= new Candidates(openDatabase(this.dataset.requireDatabase(domain)));
      return this.candidates;
    });
  }

  private async withRetrievers(apis: ToolSet, collections: string[]): Promise<ToolSet> {
    this.descriptions ??= readDescriptions(this.dataset.descriptionsPath);
    const retrievers = collections.map((name) => retrieverDefinition(name, this.descriptions?.get(name)));
    const definitions = [...(await apis.list()), ...retrievers];
    return {
      list: () => definitions,
      call: async (name, args, signal) => {
        const collection = collections.find((candidate) => name === `query_${candidate}`);
        if (!collection) return apis.call(name, args, signal);
        return callRetriever(await this.openRetriever(), collection, args, signal);
      },
    };
  }
}
