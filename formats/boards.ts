// Leaderboards, as the explorer serves them and its pages show them.

import type { Interval, Scoring, VakraChoices } from "./report.js";

export interface Standing {
  /** By each suite's column, from 0 to 100. */
  scores: Record<string, number>;
  /** The mean of the suites that are ranked together, with 0 for one that is missing. */
  overall: number;
  /** Where a suite has over 2% undecided: `overall` if none of those tasks passed, and if all did. */
  range?: Interval;
  interval: Interval;
  /** Why the figure covers less than the whole benchmark. Empty when it covers all. */
  partial: string[];
  cost_usd: number | null;
}

/** What `verify` says of a run: all is as recorded, something differs, it could not tell, or it is still at work. */
export type Trust = "verified" | "differs" | "unverifiable" | "pending";

export interface RankedRun extends Standing {
  run: string;
  agent: string;
  model: string | null;
  date: string;
  /** Equal scores share a rank. */
  rank: number | null;
  /** Why it has no rank: the oracle checks the harness, and a range that overlaps another score has no place. */
  unranked?: "oracle" | "unsettled";
  verification?: Trust;
  /** What sets the run's conditions apart, such as injected faults. */
  conditions: string[];
}

/** The runs that may be ranked together. */
export interface Board {
  /** Absent for VAKRA's capabilities. */
  suite?: string;
  dataset: string;
  starter: boolean;
  scoring: Scoring;
  /** Where one version of VAKRA's evaluator was followed. */
  vakra?: VakraChoices;
  /** The version of the rules. Null for VAKRA's scoring. */
  rules: number | null;
  /** The id of the gold, by a capability's number or a suite's name. */
  gold: Record<string, string>;
  entries: RankedRun[];
}
