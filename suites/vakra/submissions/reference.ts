import { toolbox } from "../../../environment/tables/toolboxes.js";
import { GET_DATA } from "../../../environment/tool-set.js";
import { ALL_CAPABILITIES, type Capability } from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { TOOL_STYLES } from "../../../formats/vakra/universes.js";
import type { Reference } from "./warnings.js";

const TABLE_TOOLS = [
  GET_DATA,
  ...TOOL_STYLES.flatMap((style) => toolbox(style, []).map(({ definition }) => definition.name)),
];

/** A getter's name depends on the database, which validation does not open. */
const isTableTool = (name: string): boolean => TABLE_TOOLS.includes(name) || /^get_.+s$/.test(name);

/**
 * The tasks and tools that a submission file answers to. With no capability given, it is the one that
 * shares most ids with the file. Undefined when the dataset has no such domain.
 */
export function findReference(
  dataset: Dataset,
  domain: string,
  uuids: Set<unknown>,
  known?: Capability,
): Reference | undefined {
  const [best] = (known ? [known] : ALL_CAPABILITIES)
    .filter((capability) => dataset.taskDomains(capability).includes(domain))
    .map((capability) => {
      const tasks = dataset.tasks(capability, domain);
      return { capability, tasks, shared: tasks.filter(({ uuid }) => uuids.has(uuid)).length };
    })
    .sort((left, right) => right.shared - left.shared);
  if (!best) return undefined;
  if (best.capability === 1) return { tasks: best.tasks, isTool: isTableTool, toolNames: TABLE_TOOLS };
  if (!dataset.catalogDomains().includes(domain)) return { tasks: best.tasks };
  const names = new Set(
    dataset.listedTools(domain).flatMap(({ tool }) => [tool.name, ...(tool.aliases ?? [])]),
  );
  for (const { name } of dataset.catalog(domain).recruiting ?? []) names.add(name);
  if (best.capability === 4)
    for (const collection of dataset.collections(domain)) names.add(`query_${collection}`);
  return { tasks: best.tasks, isTool: (name) => names.has(name), toolNames: [...names] };
}
