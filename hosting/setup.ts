import type { ModelJudge } from "../evaluator/model-judge.js";
import type { Limits } from "./contract.js";

/** The host's choices, resolved. */
export interface HostSetup {
  /** The folder of the keys and instances. */
  state: string;
  /** Where the run folders go. */
  runs: string;
  limits: Limits;
  toolTimeoutSeconds: number;
  judge?: ModelJudge;
  /** Writes to the host's log, which no agent reads. */
  warn(text: string): void;
}
