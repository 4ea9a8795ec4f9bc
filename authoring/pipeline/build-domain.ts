import type { Database } from "better-sqlite3";
import { retrieverDefinition } from "../../environment/retrieval/retriever-tools.js";
import { toDefinition, writeCatalog } from "../../formats/catalog.js";
import { ALL_CAPABILITIES, type Capability } from "../../formats/vakra/capabilities.js";
import { addChecksums, toolChecksum } from "../../formats/vakra/checksums.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { TOOL_STYLES } from "../../formats/vakra/universes.js";
import type { Random } from "../../util/random.js";
import { writeJsonArray } from "../../util/write-file.js";
import { type Action, ChainDrafter, drawnVariables } from "./chain-drafts.js";
import { Collection } from "./collection.js";
import { compileTool } from "./compile-tool.js";
import { DialogueDrafter } from "./dialogue-drafts.js";
import type { DomainSource } from "./domain-source.js";
import type { Draft } from "./draft.js";
import { type Recipe, Sampler } from "./sampler.js";
import { remembering, runSqlStep } from "./sql-step.js";
import { TableDrafter } from "./table-drafts.js";
import { writeTaskFiles } from "./task-files.js";
import { ValuePools } from "./value-pools.js";
import { variablesIn } from "./wording.js";

export interface DomainSummary extends Pick<Sampler, "dropped" | "unusedTemplates"> {
  domain: string;
  tools: number;
  passages: number;
  tasks: Partial<Record<Capability, number>>;
}

/** Writes a domain's catalog, documents and tasks. All gold comes from running the calls on `database`. */
export async function buildDomain(
  dataset: Dataset,
  database: Database,
  source: DomainSource,
  random: Random,
): Promise<DomainSummary> {
  const { domain, origin, retrievers } = source;
  const tools = source.tools.map((tool) => compileTool(database, tool, source.parameters));
  // By name, so that a tool's place in the list says nothing about the tasks.
  const listed = tools.map(({ columns: _, ...tool }) => tool).sort((a, b) => (a.name < b.name ? -1 : 1));
  writeCatalog(dataset.catalogPath(domain), { domain, origin, retrievers, tools: listed });
  const collection = new Collection(database, source, random.fork("passages"));
  const { passages } = collection;
  if (passages.length > 0) writeJsonArray(dataset.documentsPath(domain), passages, 0);

  const actions = new Map<string, Action>(collection.searches);
  for (const tool of tools) {
    actions.set(tool.name, {
      inputs: tool.parameters.map(({ name }) => name),
      run: remembering((args) => runSqlStep(database, tool, args)),
    });
  }
  const pools = new ValuePools(database, source.parameters);
  const chains = new ChainDrafter(actions, pools);
  const dialogues = new DialogueDrafter(chains, collection, source.topic, source.otherTopics);
  const sampler = new Sampler(pools, random);
  const tasks: DomainSummary["tasks"] = {};
  for (const capability of ALL_CAPABILITIES) {
    const recipes =
      capability === 1
        ? tableRecipes(source, new TableDrafter(database))
        : chainRecipes(source, capability, chains, dialogues);
    const drawn: Draft[] = [];
    for (const recipe of recipes) drawn.push(...(await sampler.sample(recipe, source.uses[capability] ?? 0)));
    // Shuffled, so that the first few tasks are a fair sample.
    const shuffled = random.fork(`order ${capability}`).shuffled(drawn);
    const kept = source.mostTasks === undefined ? shuffled : sampler.varied(shuffled, source.mostTasks);
    const drafts = [...(source.ready?.[capability] ?? []), ...((await source.reword?.(kept)) ?? kept)];
    if (drafts.length === 0) continue;
    writeTaskFiles(dataset, capability, domain, drafts);
    tasks[capability] = drafts.length;
    const offered = [
      ...listed.map(toDefinition),
      ...(capability === 4 ? (retrievers ?? [domain]).map((name) => retrieverDefinition(name)) : []),
    ];
    if (capability > 1) addChecksums(dataset.root, { [capability]: { [domain]: toolChecksum(offered) } });
  }
  collection.close();
  return {
    domain,
    tools: tools.length,
    passages: passages.length,
    tasks,
    dropped: sampler.dropped,
    unusedTemplates: sampler.unusedTemplates,
  };
}

function tableRecipes({ tableChains }: DomainSource, drafter: TableDrafter): Recipe[] {
  return tableChains.map((template) => ({
    pick: template.pick,
    wording: template.ask,
    variables: variablesIn(
      [template.ask, ...template.steps.map((step) => (step.op === "where" ? step.value : ""))].join(" "),
    ),
    make: (scope, random) => drafter.draft(template, scope, template.style ?? random.pick(TOOL_STYLES)),
  }));
}

function chainRecipes(
  source: DomainSource,
  capability: 2 | 3 | 4,
  chains: ChainDrafter,
  dialogues: DialogueDrafter,
): Recipe[] {
  return (source.chains[capability] ?? []).map((template) => ({
    pick: template.pick,
    wording: template.turns.map(({ ask }) => ask).join(" / "),
    variables: drawnVariables(template),
    make: (scope, random) =>
      capability === 4
        ? dialogues.draft(template, scope, random)
        : { turns: chains.draft(template.turns, scope) },
  }));
}
