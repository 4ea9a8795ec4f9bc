import { existsSync } from "node:fs";
import type { Capability } from "../formats/capabilities.js";
import { type Dataset, jsonStems } from "../formats/dataset.js";
import { InputError, suggest } from "../formats/errors.js";
import type { Journal } from "../formats/journal.js";
import { type Prediction, readPredictions, submissionPath, toPrediction } from "../formats/submission.js";
import { type Gold, readGold } from "../formats/tasks.js";

/** Where one capability's predictions and gold are. */
export interface EvaluationSource {
  capability: Capability;
  dataset: Dataset;
  predictionFolder: string;
  goldFolder: string;
  journal?: Journal;
}

export interface DomainCases {
  /** The gold of every task asked for. */
  gold: Gold[];
  predictions: Map<string, Prediction>;
  /** How many tasks of the run have no gold record. */
  withoutGold: number;
}

/** A run is scored on the domains that it ran; bare predictions, as in VAKRA, on all that have gold. */
export function domainsToScore(
  { goldFolder, journal }: EvaluationSource,
  chosen: string[] | undefined,
): string[] {
  const withGold = jsonStems(goldFolder);
  const available = journal
    ? journal.header.settings.domains.filter((domain) => withGold.includes(domain))
    : withGold;
  if (available.length === 0) {
    throw new InputError(
      `There is no gold for these tasks in ${goldFolder}.`,
      "Name the dataset that has it with --data, or its gold folder with --gt-root.",
    );
  }
  const unknown = chosen?.find((domain) => !available.includes(domain));
  if (unknown) throw new InputError(`There is no domain "${unknown}" to score.`, suggest(unknown, available));
  return chosen?.length ? available.filter((domain) => chosen.includes(domain)) : available;
}

export function loadCases(source: EvaluationSource, domain: string): DomainCases {
  const { capability, dataset, journal } = source;
  const allGold = readGold(submissionPath(source.goldFolder, domain));
  const tasks = existsSync(dataset.inputPath(capability, domain)) ? dataset.tasks(capability, domain) : [];
  // Gold files often leave out what the agent was told, so that is taken from the input.
  for (const task of tasks) {
    const gold = allGold.get(task.uuid);
    if (gold) gold.additionalInstructions ||= task.additionalInstructions;
    if (gold && task.history.length > 0) gold.history = task.history;
  }
  const predictions = predictionsOf(source, domain);
  if (!journal || tasks.length === 0) return { gold: [...allGold.values()], predictions, withoutGold: 0 };
  const asked = tasks.slice(0, journal.header.tasks[domain]);
  const gold = asked.flatMap(({ uuid }) => allGold.get(uuid) ?? []);
  return { gold, predictions, withoutGold: asked.length - gold.length };
}

/** The submission file if there is one, since it may have been edited; a killed run has only its journal. */
function predictionsOf(
  { predictionFolder, journal }: EvaluationSource,
  domain: string,
): Map<string, Prediction> {
  const path = submissionPath(predictionFolder, domain);
  if (existsSync(path)) return readPredictions(path);
  const predictions = new Map<string, Prediction>();
  for (const entry of journal?.entries(domain) ?? []) predictions.set(entry.uuid, toPrediction(entry));
  return predictions;
}
