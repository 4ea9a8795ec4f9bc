// What an evaluation writes. The report page and the explorer both show these types.

import type { Outcome, RunSettings } from "./journal.js";
import type { RecordedModelSettings } from "./model-records.js";
import type { ModelFacts } from "./model-tally.js";
import type { SuiteKey } from "./suite-key.js";
import type { ToolCall } from "./tools.js";
import type { Usage } from "./usage.js";

export interface Verdict {
  result: "pass" | "fail" | "undecided";
  reason: string;
  /** Set when a model, not a rule, gave the verdict. */
  by?: "model";
  /** The rules' verdict, where a model that reviewed it came to the other. */
  overruled?: { result: "pass" | "fail"; reason: string };
  /** With `--k`: the judge's verdicts when it was asked again. */
  repeats?: Verdict[];
}

export interface ToolUseVerdict extends Verdict {
  /** The share of the agent's calls that match a gold call. Null when it made none. */
  precision: number | null;
  /** The share of gold calls that the agent matched. Null when gold has none. */
  recall: number | null;
}

/** A check that was not reached is absent. A suite may have others: `checksByName` reaches them all. */
export interface Checks {
  finished?: Verdict;
  policy?: Verdict;
  tool_use?: ToolUseVerdict;
  correct?: Verdict;
  grounded?: Verdict;
}

export type NamedChecks = Record<string, Verdict | undefined>;

export const checksByName = (checks: Checks): NamedChecks => checks as NamedChecks;

export type Status = "passed" | "failed" | "unscored";
export type Scoring = "strict" | "vakra";

/** The commits of IBM/vakra whose evaluator can be followed, oldest first. */
export const VAKRA_VERSIONS = ["a44036a", "2f9f5a8"] as const;
export type VakraVersion = (typeof VAKRA_VERSIONS)[number];

export interface VakraChoices {
  version: VakraVersion;
  /** How many times groundedness was judged, in a version that can repeat it. */
  k?: number;
  /** "builtin", or the plug-in's file name and hash. */
  policy_judge?: string;
}

/** The shares of tasks that pass by any of the k verdicts on groundedness, and by all. */
export interface PassRates {
  pass_at_k: number;
  pass_power_k: number;
}

export const UNSCORED_CAUSES = [
  "harness_fault",
  "refused",
  "not_run",
  "invalid_task",
  "unknown_policy",
  "undecided",
] as const;
export type UnscoredCause = (typeof UNSCORED_CAUSES)[number];

export const FAILURE_CAUSES = [
  "tool_not_offered",
  "wrong_tool",
  "wrong_argument",
  "stopped_early",
  "wrong_answer",
  "wrong_state",
  "rubric",
  "ungrounded",
  "policy",
  "budget",
  "reply_cut",
  "agent_error",
] as const;
export type FailureCause = (typeof FAILURE_CAUSES)[number];

/** Undefined where the way in which an attempt ended does not explain its failure. */
export function causeOfOutcome(outcome: Outcome | undefined): FailureCause | undefined {
  if (outcome === "reply_cut" || outcome === "agent_error") return outcome;
  return outcome?.endsWith("_limit") ? "budget" : undefined;
}

export const CAUSE_LABELS: Record<FailureCause | UnscoredCause, string> = {
  tool_not_offered: "tool not offered",
  wrong_tool: "wrong tool",
  wrong_argument: "wrong argument",
  stopped_early: "stopped early",
  wrong_answer: "wrong answer",
  wrong_state: "wrong end state",
  rubric: "rubric not met",
  ungrounded: "ungrounded",
  policy: "policy",
  budget: "budget",
  reply_cut: "reply cut",
  agent_error: "agent error",
  harness_fault: "harness fault",
  refused: "content filter",
  not_run: "not run",
  invalid_task: "invalid task",
  unknown_policy: "unknown policy",
  undecided: "undecided",
};

export interface ShownCall extends ToolCall {
  /** The start of the result, replayed or as recorded. Absent when there is none. */
  result?: string;
  is_error?: boolean;
}

/** A line of report/tasks.jsonl. */
export interface TaskReport {
  domain: string;
  uuid: string;
  template?: string;
  status: Status;
  cause?: FailureCause | UnscoredCause;
  reason: string;
  history: { query: string; answer: string }[];
  question: string;
  instructions: string;
  answer: string;
  /** What the answer's last line states, as JSON. Absent for bare prose. */
  stated?: string;
  calls: ShownCall[];
  gold: { answer: string; calls: ShownCall[] };
  /** The first call, from 0, at which the agent and gold part. Null when they never do, or order is free. */
  first_difference: number | null;
  checks: Checks;
  /** Partial credit, from 0 to 1, where the suite gives any. */
  value?: number;
  metrics?: Record<string, number>;
  /** The start of the end state, as JSON, where the suite records one. */
  state?: string;
  usage?: Usage;
  duration_s?: number;
}

export type Interval = [low: number, high: number];

/** The figures that a domain's summary and the overall summary share. */
export interface Scores extends Partial<PassRates> {
  n_failed: number;
  n_unscored: number;
  /** Passed, over all tasks asked for. */
  mean_dialogue_score: number;
  /** 95%, with tasks of one template taken as one cluster. It reaches around both ends of a `score_range`. */
  interval: Interval;
  /** With over 2% undecided: the score if none of those tasks passed, and if all did. */
  score_range?: Interval;
  /** The same for `leaderboard_score`. */
  leaderboard_range?: Interval;
  /** The score if every unscored task had passed. */
  score_upper_bound: number;
  min_dialogue_score: number;
  max_dialogue_score: number;
  /** From 0 to 100, by VAKRA's formula: a capability 4 task that needs APIs and documents weighs 2. */
  leaderboard_score: number;
  unscored_by_cause: Partial<Record<UnscoredCause, number>>;
  failed_by_cause: Partial<Record<FailureCause, number>>;
  /** Over the tasks that reached the check; null when none did. */
  tool_use_rate: number | null;
  call_precision: number | null;
  call_recall: number | null;
  /** The mean partial credit over all tasks asked for, where the suite gives any. */
  mean_value?: number;
  /** The mean of each of the suite's own figures, over the tasks that have it. */
  metrics?: Record<string, number>;
}

export interface DomainResult {
  domain: string;
  n_groundtruth: number;
  n_prediction: number;
  n_paired: number;
  missing_prediction_uuids: string[];
  extra_prediction_uuids: string[];
  summary: Scores & { num_samples: number; num_correct: number };
}

export interface Summary extends Scores {
  n_domains: number;
  n_paired_dialogues: number;
  n_missing_predictions: number;
  n_extra_predictions: number;
  n_samples: number;
  n_correct: number;
  /** Passed, over all tasks asked for. */
  score: number;
}

/** How one tool fared in a run. */
export interface ToolFigures {
  name: string;
  calls: number;
  /** Calls that the tool answered with an error. Injected faults are not among them. */
  errors: number;
  /** The tools in whose place it was called, and in how many failed tasks. The most frequent comes first. */
  mistaken_for: { name: string; tasks: number }[];
  /** True for a name that the agent called although no tool has it. */
  unknown?: boolean;
}

export interface Estimate {
  value: number;
  interval: Interval;
}

export interface RepeatScores {
  k: number;
  mean: Estimate;
  /** Tasks that passed at least once, and tasks that passed every time. */
  pass_at_k: Estimate;
  pass_hat_k: Estimate;
  n_flipped: number;
}

export interface FaultScores {
  injected: number;
  /** Of the distinct calls that met a fault, the share that the agent later got through. */
  recovery_rate: number | null;
  /** Calls that met a fault, and repeats of calls that had already worked. */
  wasted_calls: number;
  /** The share of all tasks that failed with a needed call lost to a fault. */
  score_lost: number;
}

export interface Overruling {
  domain: string;
  uuid: string;
  check: string;
  rules: NonNullable<Verdict["overruled"]>;
  model: Pick<Verdict, "result" | "reason">;
}

/** report/summary.json. It is results.json without each domain's `dialogues`. */
export interface Results extends SuiteKey {
  capability_name?: string;
  groundtruth_dir: string;
  prediction_dir: string;
  scoring: Scoring;
  /** Where one version of VAKRA's evaluator was followed. */
  vakra?: VakraChoices;
  /** VAKRA's name for `vakra.k`. */
  groundedness_k?: number;
  /** Of the rules that gave the strict verdicts. Absent means 1. */
  rules_version?: number;
  /** The build of Toolgauge that wrote it. */
  build?: string;
  /** Of the built-in ReAct agent's prompt, in a run of that agent. */
  prompt_version?: number;
  /** Where the calls were replayed with another limit or retriever than the run's. */
  replayed_with?: { tool_timeout_s?: number; retriever?: RunSettings["retriever"] };
  /** Where the score is a range: the command that has a model judge settle it. */
  settle_command?: string;
  /** `n_tasks` is how many the suite has, of which a run may cover only some. */
  dataset: { name: string; starter: boolean; id: string; n_tasks: number };
  /** Null for predictions that came without a journal. */
  settings: RunSettings | null;
  usage: Usage | null;
  /** Null where the run metered no model request. */
  models?: ModelFacts | null;
  judge: {
    provider: string;
    model: string;
    votes: number;
    usage: Usage;
    failures: number;
    temperature?: number | null;
    settings?: RecordedModelSettings;
    /** How its requests were changed to fit its server. */
    adaptations?: string[];
    /** True when it is the model whose answers it judged. */
    is_self?: boolean;
    /** Present when it reviewed every verdict on prose. */
    overruled?: Overruling[];
  } | null;
  /** What a reader must know before quoting the score. */
  notes: string[];
  excluded?: { domain: string; uuid: string; kinds: string[] }[];
  /** With `--scoring vakra`: the strict score, and the tasks on which the two disagree. */
  strict?: Scores & {
    differences: { domain: string; uuid: string; vakra: Status; strict: Status; reason: string }[];
  };
  repeats?: RepeatScores;
  faults?: FaultScores;
  /** Absent for VAKRA's capabilities, whose domains have hundreds of tools each. */
  tools?: ToolFigures[];
  domains: Record<string, DomainResult>;
  summary: Summary;
}

export const REPORT_FORMAT = "toolgauge-results";
/** The newest that can be read. `formatVersionFor` says which is written. */
export const REPORT_VERSION = 2;

/** Raise it with any change that can turn a verdict. Scores under different rules cannot be compared. */
export const RULES_VERSION = 2;

export const rulesVersionOf = (results: Results): number => results.rules_version ?? 1;

/** Scores can be compared only where this is the same. */
export function scoringName({ scoring, vakra }: Pick<Results, "scoring" | "vakra">): string {
  if (!vakra) return scoring;
  return `${scoring} ${vakra.version}${vakra.policy_judge ? ` (policy judge ${vakra.policy_judge})` : ""}`;
}

/** The rules on which a run's score rests. VAKRA's scoring uses none. */
export const decidingRules = (results: Results): number | null =>
  results.scoring === "strict" ? rulesVersionOf(results) : null;
