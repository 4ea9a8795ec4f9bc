import { dirname, join } from "node:path";
import { readExclusions } from "../formats/findings.js";
import { Journal } from "../formats/journal.js";
import type { Results, Scoring } from "../formats/report.js";
import { repeatFolder, reportPath } from "../formats/report-files.js";
import { openVakraRules, type VakraOptions, type VakraRules } from "../suites/vakra/official/rules.js";
import { noteOnChanges } from "../suites/vakra/scoring/dataset-changes.js";
import { domainsToScore, type EvaluationSource } from "../suites/vakra/scoring/predictions.js";
import type { ConnectionOptions } from "../suites/vakra/tools/connector.js";
import { createJudge, type JudgeOptions } from "./model-judge.js";
import { refreshOverviewAbove } from "./report/overview.js";
import { ReportFiles } from "./report/report-sink.js";
import { scoreSource } from "./score-source.js";

export interface ScoringOptions extends ConnectionOptions, VakraOptions {
  /** The default is strict, unless one of VAKRA's own options is given. */
  scoring?: Scoring;
  /** The model that settles what the rules leave undecided. VAKRA's scoring needs one. The provider "self" is the run's own. */
  judge?: JudgeOptions;
  domains?: string[];
  /** A file that `audit` wrote. The tasks that it flags are left out of the score. */
  exclude?: string;
  /** Scores a run although its dataset has changed since. The report says so. */
  allowChangedData?: boolean;
  concurrency?: number;
  /** Writes only results.json, and there. The default is the whole report, in `report/` beside the predictions. */
  resultsPath?: string;
  signal?: AbortSignal;
}

export interface Evaluation extends Results {
  resultsPath: string;
}

interface SharedByRepeats {
  notes: string[];
  vakra?: VakraRules;
}

/** Replays and scores one capability's predictions, with their repeats, and writes the report. */
export async function evaluateSource(
  source: EvaluationSource,
  options: ScoringOptions = {},
): Promise<Evaluation> {
  const changed = noteOnChanges(source, options.domains, options.allowChangedData);
  const vakra = await openVakraRules(source.dataset, options);
  try {
    return await evaluateRepeats(source, options, { notes: changed ? [changed] : [], vakra });
  } finally {
    vakra?.policy?.close?.();
  }
}

async function evaluateRepeats(
  source: EvaluationSource,
  options: ScoringOptions,
  shared: SharedByRepeats,
): Promise<Evaluation> {
  const later: string[] = [];
  for (let repeat = 2; repeat <= (source.journal?.header.settings.repeats ?? 1); repeat++) {
    const predictionFolder = repeatFolder(source.predictionFolder, repeat);
    const journal = Journal.open(predictionFolder);
    if (!journal) break;
    await evaluateOnce(
      { ...source, predictionFolder, journal },
      { ...options, resultsPath: undefined },
      [],
      shared,
    );
    later.push(predictionFolder);
  }
  const evaluation = await evaluateOnce(source, options, later, shared);
  if (!options.resultsPath) refreshOverviewAbove(source.predictionFolder);
  return evaluation;
}

async function evaluateOnce(
  source: EvaluationSource,
  options: ScoringOptions,
  laterRepeats: string[],
  { notes, vakra }: SharedByRepeats,
): Promise<Evaluation> {
  const { capability, predictionFolder } = source;
  const domains = domainsToScore(source, options.domains);
  const exclusions = options.exclude ? readExclusions(options.exclude, capability) : undefined;
  const resultsPath = options.resultsPath ?? reportPath(predictionFolder, "results.json");
  const judge =
    options.judge && (await createJudge(options.judge, join(dirname(resultsPath), "verdicts.jsonl")));
  const sink = new ReportFiles(resultsPath, options.resultsPath ? undefined : predictionFolder);
  const plan = { domains, judge, judgeFor: () => judge, vakra, exclusions, laterRepeats, notes, sink };
  const results = await scoreSource(source, options, plan).catch((error) => {
    sink.discard();
    throw error;
  });
  sink.finish(results);
  return { ...results, resultsPath };
}
