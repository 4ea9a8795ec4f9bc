import type { Database } from "better-sqlite3";
import type { Capability } from "../../formats/capabilities.js";
import { writeCatalog } from "../../formats/catalog.js";
import type { Dataset } from "../../formats/dataset.js";
import type { Random } from "../../formats/random.js";
import { type Action, ChainDrafter, drawnVariables } from "./chain-drafts.js";
import { compileTool } from "./compile-tool.js";
import type { DomainSource } from "./domain-source.js";
import type { Draft } from "./draft.js";
import { Sampler } from "./sampler.js";
import { runSqlStep } from "./sql-step.js";
import { writeTaskFiles } from "./task-files.js";
import { ValuePools } from "./value-pools.js";

export interface DomainSummary extends Pick<Sampler, "dropped" | "barren"> {
  domain: string;
  tools: number;
  tasks: Partial<Record<Capability, number>>;
}

/** Writes a domain's catalog and tasks. All gold comes from running the calls on `database`. */
export async function buildDomain(
  dataset: Dataset,
  database: Database,
  source: DomainSource,
  random: Random,
): Promise<DomainSummary> {
  const { domain, origin } = source;
  const tools = source.tools.map((tool) => compileTool(database, tool, source.parameters));
  // By name, so that a tool's place in the list says nothing about the tasks.
  const listed = tools.map(({ columns: _, ...tool }) => tool).sort((a, b) => (a.name < b.name ? -1 : 1));
  writeCatalog(dataset.catalogPath(domain), { domain, origin, tools: listed });

  const actions = new Map<string, Action>();
  for (const tool of tools) {
    const inputs = tool.parameters.map(({ name }) => name);
    actions.set(tool.name, { inputs, run: (args) => runSqlStep(database, tool, args) });
  }
  const pools = new ValuePools(database, source.parameters);
  const drafter = new ChainDrafter(actions, pools);
  const sampler = new Sampler(pools, random);
  const tasks: DomainSummary["tasks"] = {};
  for (const capability of [2, 3, 4] as const) {
    const drafts: Draft[] = [];
    for (const template of source.chains[capability] ?? []) {
      const recipe = {
        pick: template.pick,
        wording: template.turns.map(({ ask }) => ask).join(" / "),
        variables: drawnVariables(template),
        make: (scope: Parameters<ChainDrafter["draft"]>[1]) => ({
          turns: drafter.draft(template.turns, scope),
        }),
      };
      drafts.push(...(await sampler.sample(recipe, source.uses[capability] ?? 0)));
    }
    if (drafts.length === 0) continue;
    // Shuffled, so that the first few tasks are a fair sample.
    writeTaskFiles(dataset, capability, domain, random.fork(`order ${capability}`).shuffled(drafts));
    tasks[capability] = drafts.length;
  }
  return { domain, tools: tools.length, tasks, dropped: sampler.dropped, barren: sampler.barren };
}
