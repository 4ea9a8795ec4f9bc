import type { ToolArguments } from "../../formats/tools.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import type { Connector } from "../../suites/vakra/tools/connector.js";
import type { ExploredTool, Step } from "../api.js";
import { requireDomain } from "./dataset-tasks.js";
import type { KeptResult } from "./kept-result.js";
import { NotFound } from "./requests.js";
import { Bench } from "./workbench.js";

export const MOST_SESSIONS = 32;
const MOST_KEPT_CHARACTERS = 64_000_000;

/** The open sessions and their results. When there are too many of either, the oldest go. */
export class Benches {
  private readonly benches = new Map<string, Bench>();
  private readonly results = new Map<Step, KeptResult>();

  constructor(
    private readonly dataset: Dataset,
    private readonly connector: Connector,
  ) {}

  async open(id: string, capability: Capability, domain: string): Promise<Bench> {
    const known = this.benches.get(id);
    if (known && !known.connection.broken) return this.get(id);
    requireDomain(domain, this.dataset.toolDomains(capability));
    const bench = new Bench(
      this.connector,
      await this.connector.connect(capability, domain),
      capability,
      domain,
    );
    // Another request may have opened it meanwhile, and be using it.
    if (this.benches.has(id) && this.benches.get(id) !== known) {
      await bench.connection.close();
      return this.get(id);
    }
    this.benches.set(id, bench);
    await known?.connection.close();
    for (const old of [...this.benches.keys()].slice(0, -MOST_SESSIONS)) await this.close(old);
    return bench;
  }

  get(id: string): Bench {
    const bench = this.benches.get(id);
    if (!bench) throw new NotFound("This session has ended.", "Start over.");
    this.benches.delete(id);
    this.benches.set(id, bench);
    return bench;
  }

  async step(id: string, name: string, args: ToolArguments): Promise<Step> {
    const { step, result } = await this.get(id).step(name, args);
    let kept = [...this.results.keys()].reduce((sum, { characters }) => sum + characters, step.characters);
    for (const old of this.results.keys()) {
      if (kept <= MOST_KEPT_CHARACTERS) break;
      kept -= old.characters;
      this.results.delete(old);
    }
    this.results.set(step, result);
    return step;
  }

  result(id: string, position: number): KeptResult {
    const step = this.get(id).steps[position];
    const result = step && this.results.get(step);
    if (!result) throw new NotFound("This result is no longer kept.", "Make the call again.");
    return result;
  }

  /** The tools as MCP lists them, with the SQL of those that have some. */
  async tools({ connection, capability, domain }: Bench): Promise<ExploredTool[]> {
    const listed = capability === 1 ? [] : this.dataset.listedTools(domain);
    // Of two tools with one name, the first is the one that is called.
    const statements = new Map(listed.toReversed().map(({ tool }) => [tool.name, tool.sql]));
    return (await connection.list()).map((tool) => {
      const sql = statements.get(tool.name);
      return { ...tool, sql: typeof sql === "string" ? sql : JSON.stringify(sql, null, 2) };
    });
  }

  async close(id: string): Promise<void> {
    const bench = this.benches.get(id);
    this.benches.delete(id);
    for (const step of bench?.steps ?? []) this.results.delete(step);
    await bench?.connection.close();
  }

  async closeAll(): Promise<void> {
    await Promise.all([...this.benches.keys()].map((id) => this.close(id)));
  }
}
