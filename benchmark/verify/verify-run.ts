import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ScoringOptions } from "../../evaluator/evaluate.js";
import { changedFiles } from "../../formats/dataset-state.js";
import type { Journal, RunHeader } from "../../formats/journal.js";
import { type Results, rulesVersionOf } from "../../formats/report.js";
import { reviewsPath } from "../../formats/reviews.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { datasetState, goldIdentity } from "../../formats/vakra/fingerprint.js";
import { changesSinceRun } from "../../suites/vakra/scoring/dataset-changes.js";
import { domainsToScore, type EvaluationSource } from "../../suites/vakra/scoring/predictions.js";
import { checkSubmissions } from "../../suites/vakra/submissions/check-files.js";
import { sample } from "../../util/errors.js";
import { settingsOfRepeat } from "../settings.js";
import { checkSeal, checkTasks } from "./check-journal.js";
import { checkRenderings } from "./check-renderings.js";
import { Discrepancy, requireSame, Unverifiable } from "./difference.js";
import { rescore } from "./rescore.js";
import { readStoredReport, type StoredReport } from "./stored-report.js";

/**
 * Checks a run's journal against its seal and the live tools, and every other file against the journal.
 * Gives what could not be checked.
 * @throws Discrepancy at the first difference, and Unverifiable where the run's dataset or gold is not at hand.
 */
export async function verifyRun(
  folder: string,
  journal: Journal,
  dataset: Dataset,
  options: ScoringOptions,
): Promise<string[]> {
  requireRunsDataset(journal, dataset);
  await checkTasks(journal, dataset, options);
  checkSeal(journal);
  const strays = checkSubmissions(folder, journal, dataset);
  const report = readStoredReport(folder);
  return [
    ...(report
      ? await checkReport(report, journal, dataset, options)
      : ["The run has no report, and so no score."]),
    ...unfinished(journal),
    ...strays,
    ...sideFolders(folder),
  ];
}

/** @throws Discrepancy unless the journal is that very repeat's, so that no repeat can stand in for another. */
export function checkRepeat(first: RunHeader, later: RunHeader, repeat: number): void {
  const { repeats = 1 } = first.settings;
  if (repeat > repeats) throw new Discrepancy(`The run has only ${repeats} repeat(s).`);
  const expected = { ...first, settings: settingsOfRepeat(first.settings, repeat) };
  const pick = ({ settings, tasks, started_at }: RunHeader): object => ({ settings, tasks, started_at });
  requireSame(pick(later), pick(expected), { file: "Its journal", source: `repeat ${repeat} of the run` });
}

function requireRunsDataset({ header }: Journal, dataset: Dataset): void {
  const { sha256, files } = datasetState(dataset, header.settings.capability, header.settings.domains);
  const changes = changedFiles(header.dataset_files ?? {}, files);
  if (sha256 === header.dataset.sha256 && changes.length === 0) return;
  throw new Unverifiable(
    `The dataset's tasks, tools or data in ${dataset.root} differ from those that the run used${changes.length > 0 ? `: ${sample(changes)}` : ""}.`,
  );
}

async function checkReport(
  report: StoredReport,
  journal: Journal,
  dataset: Dataset,
  options: ScoringOptions,
): Promise<string[]> {
  const { folder, summary } = report;
  const { rules_version: earliest = 1, settings, dataset: used } = journal.header;
  if (rulesVersionOf(summary) < earliest)
    throw new Discrepancy(`The report claims rules ${rulesVersionOf(summary)}, which are older than the run.`);
  if (summary.dataset.starter !== dataset.manifest.starter && summary.dataset.starter !== used.starter)
    throw new Discrepancy("The report is wrong about whether the run used the starter suite.");
  const ownGold = join(dataset.taskFolder(settings.capability), "output");
  const own = {
    capability: settings.capability,
    dataset,
    journal,
    predictionFolder: folder,
    goldFolder: ownGold,
  };
  const { source, doubts } = goldOfReport(own, summary);
  const unchecked = [...doubts, ...(await rescore(source, report, options)), ...checkRenderings(report)];
  const leftOut = domainsToScore(source, undefined).filter((domain) => !(domain in summary.domains));
  if (leftOut.length > 0) unchecked.push(`The report leaves out the domain(s) ${sample(leftOut)}.`);
  if (summary.excluded?.length)
    unchecked.push(`The report leaves out ${summary.excluded.length} task(s), on an audit's word.`);
  return unchecked;
}

/** The gold that the report was scored against, and what a reader should know of it. */
function goldOfReport(own: EvaluationSource, summary: Results): { source: EvaluationSource; doubts: string[] } {
  const isReports = (folder: string): boolean => goldIdentity(folder).id === summary.dataset.id;
  const changes = changesSinceRun(own);
  if (isReports(own.goldFolder)) {
    const doubt = `The report was scored after a change to ${sample(changes)}.`;
    return { source: own, doubts: changes.length > 0 ? [doubt] : [] };
  }
  const named = String(summary.groundtruth_dir);
  if (isReports(named)) {
    const doubt = `The report was scored against the gold in ${named}, which is not the dataset's.`;
    return { source: { ...own, goldFolder: named }, doubts: [doubt] };
  }
  if (changes.length === 0 && existsSync(own.goldFolder)) return { source: own, doubts: [] };
  throw new Unverifiable(
    `The gold that the report was scored against is not in ${own.goldFolder}${changes.length > 0 ? `. What differs: ${sample(changes)}` : ""}.`,
  );
}

function sideFolders(folder: string): string[] {
  const exported = join(folder, "tracecore");
  return [
    ...(existsSync(reviewsPath(folder))
      ? [`The reviews in ${dirname(reviewsPath(folder))} are not made from the journal.`]
      : []),
    ...(existsSync(exported) ? [`${exported} is an export. Verify it by itself, or export it again.`] : []),
  ];
}

function unfinished(journal: Journal): string[] {
  const total = Object.values(journal.header.tasks).reduce((sum, count) => sum + count, 0);
  const left = total - journal.countFinished();
  return left > 0 ? [`${left} of its ${total} tasks have no result yet.`] : [];
}
