import { existsSync } from "node:fs";
import { basename, dirname, resolve } from "node:path";
import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { type Evaluation, evaluateWith } from "../evaluator/evaluate.js";
import { runFolders } from "../evaluator/locate.js";
import { writeOverview } from "../evaluator/report/overview.js";
import type { ScoringChoices } from "../evaluator/scoring-choices.js";
import { Journal } from "../formats/journal.js";
import { ALL_CAPABILITIES, type Capability } from "../formats/vakra/capabilities.js";
import { capabilityInName } from "../formats/vakra/capability-in-name.js";
import { type Dataset, holdsDataset } from "../formats/vakra/dataset.js";
import { readPredictions, submissionPath, submittedDomains } from "../formats/vakra/submission.js";
import type { VakraScoringOptions } from "../suites/vakra/scoring/vakra-scorer.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { InputError } from "../util/errors.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";
import { openSuiteOfRun, ownSuiteIn, type SuiteOptions } from "./open-suite.js";
import { judgeOfRun } from "./self-judge.js";
import { refuseVakraOptions, scoringChoices } from "./vakra-options.js";

export interface EvaluateOptions extends SuiteOptions, DataOptions, ScoringChoices, VakraScoringOptions {
  /** Needed only where neither a journal, the folder's name nor the task ids tell it. */
  capability?: Capability;
  /** A folder of `<domain>.json` gold files, in place of the dataset's. */
  goldFolder?: string;
}

export async function evaluateRun(path: string, options: EvaluateOptions = {}): Promise<Evaluation[]> {
  const all = runFolders(path);
  const folders = all.filter(
    (folder) => all.length === 1 || !options.capability || capabilityInName(folder) === options.capability,
  );
  if (folders.length === 0)
    throw new InputError(
      `${path} has no run of capability ${options.capability}.`,
      "Leave the capability out.",
    );
  if (folders.length > 1 && (options.resultsPath || options.goldFolder)) {
    throw new InputError(`${path} holds ${folders.length} capabilities.`, "Choose one with --capability.");
  }
  const evaluations: Evaluation[] = [];
  for (const folder of folders) evaluations.push(await evaluateFolder(folder, options));
  if (evaluations.length > 1) writeOverview(path);
  return evaluations;
}

async function evaluateFolder(folder: string, options: EvaluateOptions): Promise<Evaluation> {
  const journal = Journal.open(folder);
  const suite = await suiteOf(folder, journal, options);
  const { domains, exclude, allowChangedData, concurrency, resultsPath, signal } = options;
  const judge = judgeOfRun(options.judge, journal?.header);
  const choices = { judge, domains, exclude, allowChangedData, concurrency, resultsPath, signal };
  const scorer = await suite.openScorer(journal?.header.settings);
  try {
    return await evaluateWith(scorer, { folder, journal }, choices);
  } finally {
    await scorer.close();
    await suite.close();
  }
}

async function suiteOf(
  folder: string,
  journal: Journal | undefined,
  options: EvaluateOptions,
): Promise<MountedSuite> {
  const name = journal?.header.settings.suite;
  if (journal && name !== undefined) {
    refuseVakraOptions(options, name);
    return openSuiteOfRun(journal.header, options, "scoring");
  }
  if (ownSuiteIn(options) === undefined) return vakraSuiteOf(folder, journal, options);
  throw new InputError(
    `${folder} holds VAKRA's predictions, not a run of another suite.`,
    "Leave --suite out.",
  );
}

async function vakraSuiteOf(
  folder: string,
  journal: Journal | undefined,
  options: EvaluateOptions,
): Promise<VakraSuite> {
  const recorded = journal?.header.settings.capability;
  if (recorded && options.capability && recorded !== options.capability) {
    throw new InputError(
      `${folder} is a run of capability ${recorded}, not ${options.capability}.`,
      "Leave the capability out.",
    );
  }
  const named = recorded ?? options.capability ?? capabilityInName(folder);
  const implied = datasetAround(options.goldFolder);
  const data = options.data ?? implied.data;
  const split = options.split ?? (journal ? undefined : implied.split);
  const wanted = { capabilities: named && [named], domains: options.domains ?? submittedDomains(folder) };
  const dataset = await openDatasetOfRun(journal?.header, { data, split }, wanted);
  const capability = named ?? capabilityByIds(folder, dataset);
  return new VakraSuite(dataset, capability, {
    scoring: scoringChoices(options),
    goldFolder: options.goldFolder,
  });
}

/** VAKRA's users name only the gold folder, which is `<dataset>/<split>/<capability>/output`. */
function datasetAround(goldFolder: string | undefined): DataOptions {
  const splitFolder = goldFolder && dirname(dirname(resolve(goldFolder)));
  if (!splitFolder || !holdsDataset(dirname(splitFolder))) return {};
  return { data: dirname(splitFolder), split: basename(splitFolder) === "train" ? "train" : undefined };
}

function capabilityByIds(folder: string, dataset: Dataset): Capability {
  for (const domain of submittedDomains(folder)) {
    const candidates = ALL_CAPABILITIES.filter((capability) =>
      existsSync(dataset.inputPath(capability, domain)),
    );
    const predictions = candidates.length > 0 ? readPredictions(submissionPath(folder, domain)) : undefined;
    const found = candidates.find((capability) =>
      dataset.tasks(capability, domain).some(({ uuid }) => predictions?.has(uuid)),
    );
    if (found) return found;
  }
  throw new InputError(
    `No prediction in ${folder} is for a task of ${dataset.manifest.name}.`,
    "Name the dataset with --data, or the capability with --capability.",
  );
}
