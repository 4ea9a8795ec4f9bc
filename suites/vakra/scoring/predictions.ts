import { existsSync } from "node:fs";
import type { Journal } from "../../../formats/journal.js";
import type { Task } from "../../../formats/task.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import {
  type Prediction,
  readPredictions,
  submissionPath,
  toPrediction,
} from "../../../formats/vakra/submission.js";
import { type Gold, readGold } from "../../../formats/vakra/tasks.js";
import { InputError } from "../../../util/errors.js";
import { jsonStems } from "../../../util/files.js";
import type { RecordFile } from "../../../util/record-file.js";
import { withinLimits } from "./within-limits.js";

/** Where one capability's gold is. */
export interface GoldSource {
  capability: Capability;
  dataset: Dataset;
  goldFolder: string;
}

export interface EvaluationSource extends GoldSource {
  predictionFolder: string;
  journal?: Journal;
}

/** One domain's tasks. Records stay on disk until asked for, so that a domain of any size fits in memory. */
export interface DomainCases {
  /** The ids of the tasks asked for that have gold. */
  asked: string[];
  gold(uuid: string): Gold | undefined;
  /** The record as it stands in the gold file. */
  goldText(uuid: string): string;
  predictions: {
    uuids: Pick<RecordFile<Prediction>, "has" | "size" | "keys">;
    get(uuid: string): Prediction | undefined;
  };
  /** How many tasks of the run have no gold record. */
  withoutGold: number;
}

/** A run is scored on the domains that it ran; bare predictions, as in VAKRA, on all that have gold. */
export function domainsWithGold({ goldFolder, journal }: EvaluationSource): string[] {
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
  return available;
}

export function loadCases(source: EvaluationSource, domain: string): DomainCases {
  const { capability, dataset, journal } = source;
  const allGold = readGold(submissionPath(source.goldFolder, domain));
  const tasks = existsSync(dataset.inputPath(capability, domain))
    ? dataset.taskIndex(capability, domain)
    : undefined;
  const ran = journal && tasks?.size ? journal.askedOf(domain, [...tasks.keys()]) : [...allGold.keys()];
  const asked = ran.filter((uuid) => allGold.has(uuid));
  return {
    asked,
    gold: (uuid) => withInput(allGold.get(uuid), tasks?.get(uuid)),
    goldText: (uuid) => allGold.textOf(uuid),
    predictions: predictionsOf(source, domain),
    withoutGold: ran.length - asked.length,
  };
}

/** Gold files often leave out what the agent was told, so that is taken from the input. */
export function withInput(gold: Gold | undefined, task: Task | undefined): Gold | undefined {
  if (!gold || !task) return gold;
  const history = task.history.length > 0 ? task.history : gold.history;
  return {
    ...gold,
    history,
    query: gold.query || task.query,
    additionalInstructions: gold.additionalInstructions || task.additionalInstructions,
  };
}

/** The submission file if there is one, since it may have been edited; a killed run has only its journal. */
function predictionsOf(
  { predictionFolder, journal }: EvaluationSource,
  domain: string,
): DomainCases["predictions"] {
  const path = submissionPath(predictionFolder, domain);
  if (existsSync(path)) {
    const predictions = readPredictions(path);
    const get = (uuid: string): Prediction | undefined => {
      const prediction = predictions.get(uuid);
      return prediction && withinLimits(prediction, journal?.header.settings.max_tool_calls);
    };
    return { uuids: predictions, get };
  }
  const get = (uuid: string): Prediction | undefined => {
    const entry = journal?.entry(domain, uuid);
    return entry && toPrediction(entry);
  };
  return { uuids: new Set(journal?.uuids(domain)), get };
}
