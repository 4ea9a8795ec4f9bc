import { existsSync } from "node:fs";
import { Unverifiable } from "../../../benchmark/verify/difference.js";
import type { Results } from "../../../formats/report.js";
import { goldIdentity } from "../../../formats/vakra/fingerprint.js";
import { sample } from "../../../util/errors.js";
import { changesSinceRun } from "./dataset-changes.js";
import type { EvaluationSource } from "./predictions.js";

/**
 * The gold that a report was scored against, and what a reader should know of it.
 * @throws Unverifiable when it is neither the dataset's nor where the report says.
 */
export function goldOfReport(
  own: EvaluationSource,
  summary: Results,
): { goldFolder: string; doubts: string[] } {
  const isReports = (folder: string): boolean => goldIdentity(folder).id === summary.dataset.id;
  const changes = changesSinceRun(own);
  if (isReports(own.goldFolder)) {
    const doubt = `The report was scored after a change to ${sample(changes)}.`;
    return { goldFolder: own.goldFolder, doubts: changes.length > 0 ? [doubt] : [] };
  }
  const named = String(summary.groundtruth_dir);
  if (isReports(named)) {
    const doubt = `The report was scored against the gold in ${named}, which is not the dataset's.`;
    return { goldFolder: named, doubts: [doubt] };
  }
  if (changes.length === 0 && existsSync(own.goldFolder)) return { goldFolder: own.goldFolder, doubts: [] };
  throw new Unverifiable(
    `The gold that the report was scored against is not in ${own.goldFolder}${changes.length > 0 ? `. What differs: ${sample(changes)}` : ""}.`,
  );
}
