import type { JudgeOptions } from "./model-judge.js";

/** The choices about a scoring that mean the same in every suite. */
export interface ScoringChoices {
  /** The model that settles what the rules leave undecided. The provider "self" is the run's own. */
  judge?: JudgeOptions;
  domains?: string[];
  /** A file that `audit` wrote. The tasks that it flags are left out of the score. */
  exclude?: string;
  /** Scores a run although its dataset has changed since. The report says so. */
  allowChangedData?: boolean;
  concurrency?: number;
  /** Writes only results.json, and there. The default is the whole report, in `report/` in the run's folder. */
  resultsPath?: string;
  signal?: AbortSignal;
}
