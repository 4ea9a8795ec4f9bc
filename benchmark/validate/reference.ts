import { ALL_CAPABILITIES, type Capability } from "../../formats/capabilities.js";
import type { Dataset } from "../../formats/dataset.js";
import type { Reference } from "./warnings.js";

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
  if (!dataset.catalogDomains().includes(domain)) return { tasks: best.tasks };
  const tools = (dataset.catalog(domain).lists ?? [domain]).flatMap((listed) => dataset.catalog(listed).tools);
  const names = new Set(tools.flatMap(({ name, aliases = [] }) => [name, ...aliases]));
  return { tasks: best.tasks, isTool: (name) => names.has(name), toolNames: [...names] };
}
