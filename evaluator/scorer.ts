// What the evaluator asks of a suite. Totals, intervals and reports are the evaluator's own.

import type { Journal } from "../formats/journal.js";
import type { Results, Scoring, TaskReport } from "../formats/report.js";
import type { SuiteKey } from "../formats/suite-key.js";
import type { ToolCall, ToolResult } from "../formats/tools.js";
import type { ModelJudge } from "./model-judge.js";

/** One repeat of a run. Files in a suite's own format may come without a journal. */
export interface RunToScore {
  folder: string;
  journal?: Journal;
}

/** Scores a run and its repeats in one way. */
export interface Scorer {
  readonly key: SuiteKey;
  /** Where the tasks and their gold are, for messages. */
  readonly source: { path: string; flag: string };
  /** What a reader must know of the suite or the scoring before quoting a score. */
  readonly notes: string[];
  /** What a reader must know of the scoring alone. They follow the notes on the run. */
  readonly scoringNotes?: string[];
  facts(): ScoringFacts;
  /**
   * The run's domains that have gold.
   * @throws InputError when none has.
   */
  domainsOf(run: RunToScore): string[];
  /** What differs from the data that the run met, in these domains or in all. */
  changesSince(run: RunToScore, domains?: string[]): string[];
  openDomain(run: RunToScore, domain: string, judging: Judging): Promise<DomainScorer>;
  /** The flags with which `toolgauge evaluate` would score this run in the same way. */
  flagsFor(run: RunToScore): Flags;
  close(): Promise<void>;
}

export type Flags = Record<string, string | number | undefined>;

/** The part of a report's head that is the suite's to give. */
export type ScoringFacts = Pick<
  Results,
  "capability_name" | "groundtruth_dir" | "scoring" | "vakra" | "groundedness_k" | "replayed_with" | "dataset"
>;

export type Judged = Pick<TaskReport, "status" | "cause" | "reason" | "checks">;

/** A task is named as `domain/uuid`. */
export interface Judging {
  judgeFor(task: string, scoring: Scoring): ModelJudge | undefined;
  /** Replaces a strict score. */
  revise?<T extends Judged>(task: string, score: T): T;
}

export interface DomainScorer {
  /** The ids of the tasks asked for that have gold. */
  asked: string[];
  /** The ids of the tasks that have a record. */
  attempted: { readonly size: number; has(uuid: string): boolean; keys(): Iterable<string> };
  /** How many tasks of the run have no gold. */
  withoutGold: number;
  score(uuid: string): Promise<ScoredTask>;
  close?(): Promise<void>;
}

export interface ScoredTask {
  report: TaskReport;
  /** The task as results.json has it. */
  dialogue: object;
  /** In the leaderboard's formula. */
  weight: number;
  /** The strict verdict, where the report's is another benchmark's. */
  strict?: Judged;
  toolUse: ToolUse;
}

export interface ToolUse {
  /** All of the agent's calls, with their whole results. */
  calls: (ToolCall & Pick<ToolResult, "text" | "isError">)[];
  /** The calls of a right attempt, where the suite knows them. */
  needed?: ToolCall[];
  /** The names of the task's tools. Only a run that gives them gets figures for each tool. */
  listed?: string[];
  /** True where a call may change what later calls give, so that making one twice is no waste. */
  changesState?: boolean;
}
