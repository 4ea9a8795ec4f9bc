import type { Capability } from "../../formats/vakra/capabilities.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { InputError, suggest } from "../../util/errors.js";

/** @throws InputError when a domain has no tasks. It names the other split where that has them. */
export function chooseDomains(
  dataset: Dataset,
  capability: Capability,
  chosen: string[] | undefined,
): string[] {
  const available = dataset.taskDomains(capability);
  const otherSplit = dataset.split === "test" ? "train" : "test";
  const isInOther = new Dataset(dataset.root, otherSplit).hasTasks({
    capabilities: [capability],
    domains: chosen,
  });
  const elsewhere = isInOther
    ? `The ${otherSplit} split has those tasks: add --split ${otherSplit}.`
    : undefined;
  if (available.length === 0) {
    throw new InputError(
      `There are no capability ${capability} tasks in ${dataset.taskFolder(capability)}.`,
      elsewhere ?? "Check --data and --split, or choose another capability.",
    );
  }
  const unknown = chosen?.find((domain) => !available.includes(domain));
  if (unknown !== undefined) {
    throw new InputError(
      `Capability ${capability} has no domain "${unknown}".`,
      elsewhere ?? suggest(unknown, available),
    );
  }
  const domains = available.filter((domain) => chosen?.includes(domain) ?? true);
  if (!domains.some((domain) => dataset.taskIndex(capability, domain).size > 0))
    throw new InputError(
      `The input files in ${dataset.taskFolder(capability)} hold no tasks.`,
      "Check --data.",
    );
  return domains;
}
