import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Journal, RunHeader } from "../../formats/journal.js";
import { rulesVersionOf } from "../../formats/report.js";
import { reviewsPath } from "../../formats/reviews.js";
import { sample } from "../../util/errors.js";
import type { MountedSuite } from "../mounted-suite.js";
import { changesSince } from "../plan.js";
import { settingsOfRepeat } from "../settings.js";
import { checkSeal, checkTasks } from "./check-journal.js";
import { checkRenderings } from "./check-renderings.js";
import { Discrepancy, requireSame, Unverifiable } from "./difference.js";
import { judgedTasks, rescore } from "./rescore.js";
import { readStoredReport, type StoredReport } from "./stored-report.js";

const NOT_REPLAYED =
  "Its calls may have effects, so none was sent again. Their results and the end states are taken as recorded.";

/**
 * Checks a run's journal against its seal and the live tools, and every other file against the journal.
 * Gives what could not be checked.
 * @throws Discrepancy at the first difference, and Unverifiable where the run's dataset or gold is not at hand.
 */
export async function verifyRun(
  folder: string,
  journal: Journal,
  suite: MountedSuite,
  signal?: AbortSignal,
): Promise<string[]> {
  requireRunsDataset(journal, suite);
  await checkTasks(journal, suite, signal);
  checkSeal(journal);
  const strays = suite.checkExport(journal, folder);
  const report = readStoredReport(folder);
  return [
    ...(suite.replayable ? [] : [NOT_REPLAYED]),
    ...(report
      ? await checkReport(report, journal, suite, signal)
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

function requireRunsDataset({ header }: Journal, suite: MountedSuite): void {
  const changes = changesSince(header, suite);
  if (!changes) return;
  throw new Unverifiable(
    `The dataset's tasks, tools or data in ${suite.origin.path || suite.id} differ from those that the run used${changes.length > 0 ? `: ${sample(changes)}` : ""}.`,
  );
}

async function checkReport(
  report: StoredReport,
  journal: Journal,
  suite: MountedSuite,
  signal: AbortSignal | undefined,
): Promise<string[]> {
  const { folder, summary } = report;
  const { rules_version: earliest = 1, dataset: used } = journal.header;
  if (rulesVersionOf(summary) < earliest)
    throw new Discrepancy(`The report claims rules ${rulesVersionOf(summary)}, which are older than the run.`);
  if (summary.dataset.starter !== suite.origin.starter && summary.dataset.starter !== used.starter)
    throw new Discrepancy("The report is wrong about whether the run used the starter suite.");
  const run = { folder, journal };
  const judged = judgedTasks(folder);
  const { scorer, doubts } = suite.openScorerOf(run, summary, judged);
  const ofScores = await rescore(scorer, run, report, judged, signal).finally(() => scorer.close());
  const unchecked = [...doubts, ...ofScores, ...checkRenderings(report)];
  const leftOut = scorer.domainsOf(run).filter((domain) => !(domain in summary.domains));
  if (leftOut.length > 0) unchecked.push(`The report leaves out the domain(s) ${sample(leftOut)}.`);
  if (summary.excluded?.length)
    unchecked.push(`The report leaves out ${summary.excluded.length} task(s), on an audit's word.`);
  return unchecked;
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
