import { dirname, join } from "node:path";
import { ALLOW_CHANGES } from "../formats/dataset-state.js";
import { readExclusions } from "../formats/findings.js";
import { Journal } from "../formats/journal.js";
import type { Results } from "../formats/report.js";
import { repeatFolder, reportPath } from "../formats/report-files.js";
import { InputError, sample } from "../util/errors.js";
import { createJudge } from "./model-judge.js";
import { refreshOverviewAbove } from "./report/overview.js";
import { ReportFiles } from "./report/report-sink.js";
import { settleCommand } from "./report/settle-command.js";
import { domainsToScore, type ScoringPlan, scoreRun } from "./score-run.js";
import type { RunToScore, Scorer } from "./scorer.js";
import type { ScoringChoices } from "./scoring-choices.js";

export interface Evaluation extends Results {
  resultsPath: string;
}

/** Scores a run and its repeats, and writes the report. */
export async function evaluateWith(
  scorer: Scorer,
  run: RunToScore,
  choices: ScoringChoices,
): Promise<Evaluation> {
  const notes = notesOnChanges(scorer, run, choices);
  const laterRepeats: string[] = [];
  for (let repeat = 2; repeat <= (run.journal?.header.settings.repeats ?? 1); repeat++) {
    const folder = repeatFolder(run.folder, repeat);
    const journal = Journal.open(folder);
    if (!journal) break;
    // A later repeat always gets its whole report, since the first one's figures are read from it.
    const { resultsPath: _, ...forRepeat } = choices;
    await evaluateRepeat(scorer, { folder, journal }, forRepeat, { notes, laterRepeats: [] });
    laterRepeats.push(folder);
  }
  const evaluation = await evaluateRepeat(scorer, run, choices, { notes, laterRepeats });
  if (!choices.resultsPath) refreshOverviewAbove(run.folder);
  return evaluation;
}

/**
 * A score means something only on the data that the run met. This is what a report on other data must say.
 * @throws InputError when the data has changed, and that is not allowed.
 */
export function notesOnChanges(
  scorer: Scorer,
  run: RunToScore,
  { domains, allowChangedData }: Pick<ScoringChoices, "domains" | "allowChangedData">,
): string[] {
  const changes = scorer.changesSince(run, domains);
  if (changes.length === 0) return [];
  if (allowChangedData) return [`The dataset has changed since the run: ${sample(changes)}.`];
  const { path, flag } = scorer.source;
  throw new InputError(
    `The dataset in ${path} has changed since ${run.folder} was run: ${sample(changes)}.`,
    `Name the run's own dataset with ${flag}, or add ${ALLOW_CHANGES} to score it on this one.`,
  );
}

async function evaluateRepeat(
  scorer: Scorer,
  run: RunToScore,
  choices: ScoringChoices,
  { notes, laterRepeats }: Pick<ScoringPlan, "notes" | "laterRepeats">,
): Promise<Evaluation> {
  const domains = domainsToScore(scorer, run, choices.domains);
  const exclusions = choices.exclude ? readExclusions(choices.exclude, scorer.key) : undefined;
  const resultsPath = choices.resultsPath ?? reportPath(run.folder, "results.json");
  const judge =
    choices.judge && (await createJudge(choices.judge, join(dirname(resultsPath), "verdicts.jsonl")));
  const sink = new ReportFiles(scorer.key, resultsPath, choices.resultsPath ? undefined : run.folder);
  const plan: ScoringPlan = {
    domains,
    judge,
    judgeFor: () => judge,
    exclusions,
    laterRepeats,
    notes,
    settleCommand: settleCommand(scorer, run, choices),
    sink,
    concurrency: choices.concurrency,
    signal: choices.signal,
  };
  const results = await scoreRun(scorer, run, plan).catch((error) => {
    sink.discard();
    throw error;
  });
  sink.finish(results);
  return { ...results, resultsPath };
}
