// A score means something only on the data that the run met.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { shownAnswer } from "../../../evaluator/report/shown.js";
import { changedFiles } from "../../../formats/dataset-state.js";
import type { TaskReport } from "../../../formats/report.js";
import { isScored, readSummary, readTaskReports } from "../../../formats/report-files.js";
import { datasetState, goldIdentity } from "../../../formats/vakra/fingerprint.js";
import { submissionPath } from "../../../formats/vakra/submission.js";
import { type Gold, readGold } from "../../../formats/vakra/tasks.js";
import { isInputError } from "../../../util/errors.js";
import { isHiddenFormOf } from "../../../util/secrets.js";
import type { EvaluationSource, GoldSource } from "./predictions.js";

export const usesOwnGold = ({ dataset, capability, goldFolder }: GoldSource): boolean =>
  resolve(goldFolder) === resolve(dataset.taskFolder(capability), "output");

/** What differs from the run's dataset, in these domains or in all. Gold from elsewhere was chosen, and is no change. */
export function changesSinceRun(source: EvaluationSource, chosen?: string[]): string[] {
  const { dataset, capability, journal } = source;
  const withGold = usesOwnGold(source);
  const inGold = (): string[] => (withGold ? goldChangesSinceReport(source) : []);
  if (!journal) return inGold();
  const { dataset_files: files, dataset: recorded, settings } = journal.header;
  if (!files) {
    const isSame = datasetState(dataset, capability, settings.domains).sha256 === recorded.sha256;
    return [...(isSame ? [] : ["its tasks, tools or data"]), ...inGold()];
  }
  const domains = settings.domains.filter((domain) => !chosen?.length || chosen.includes(domain));
  return changedFiles(files, datasetState(dataset, capability, domains, { withGold }).files);
}

/** Where no journal has the gold's hash, the last report still shows what each task's gold was. */
function goldChangesSinceReport({ predictionFolder, goldFolder }: EvaluationSource): string[] {
  const changes: string[] = [];
  const golds = new Map<string, Pick<Map<string, Gold>, "get">>();
  try {
    if (!isScored(predictionFolder) || readSummary(predictionFolder).dataset.id === goldIdentity(goldFolder).id)
      return [];
    for (const row of readTaskReports(predictionFolder)) {
      const path = submissionPath(goldFolder, row.domain);
      const inDomain = golds.get(row.domain) ?? (existsSync(path) ? readGold(path) : new Map<string, Gold>());
      golds.set(row.domain, inDomain);
      if (!showsGold(row, inDomain.get(row.uuid))) changes.push(`the gold of ${row.domain} ${row.uuid}`);
    }
  } catch (error) {
    // A damaged report is a reason to evaluate, and damaged gold is named when it is scored.
    if (!isInputError(error)) throw error;
  }
  return changes;
}

function showsGold({ gold: shown }: TaskReport, gold: Gold | undefined): boolean {
  if (!gold || !isHiddenFormOf(String(shown?.answer), shownAnswer(gold.answer))) return false;
  return shown.calls.every(({ name }, at) => isHiddenFormOf(name, gold.calls[at]?.name ?? ""));
}
