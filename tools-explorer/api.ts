// What the server sends and the page reads. Types only, so that both sides can import it.
import type { ComparedTask, Comparison } from "../evaluator/compare.js";
import type { Outcome } from "../formats/journal.js";
import type { Estimate, Interval, Results, ShownCall, Status, TaskReport } from "../formats/report.js";
import type { Review, Scale } from "../formats/reviews.js";
import type { SuiteKey } from "../formats/suite-key.js";
import type { ToolCall, ToolDefinition } from "../formats/tools.js";

export interface Page<T> {
  items: T[];
  /** From 1. */
  page: number;
  size: number;
  total: number;
}

/** A suite whose tasks and tools can be tried. */
export interface SuiteListing extends SuiteKey {
  toolDomains: string[];
  taskDomains: string[];
  /** Its set-up and calls may have effects that last, so a session starts only when the person says so. */
  hasEffects: boolean;
  /** Its tools exist only within an attempt at a task. No command reaches them, and scoring ends the attempt. */
  hasState: boolean;
}

export interface About {
  /** The name of the dataset, or of the suite that was named. */
  dataset: string;
  /** What a copied call needs to reach the same tools. */
  flags: { data?: string; split?: string; retriever?: string };
  suites: SuiteListing[];
  /** Those of `suites` that go by a number, as version 0.1.0 listed them. */
  capabilities: SuiteListing[];
}

export interface ExploredTool extends ToolDefinition {
  sql?: string;
}

export interface Step extends ToolCall {
  isError: boolean;
  duration_ms: number;
  characters: number;
  /** The table that the call made, if it made one, and its columns. */
  handle?: string;
  columns?: string[];
}

export interface Workbench {
  id: string;
  tools: ExploredTool[];
  /** Where tasks start with a table, the first step loads it. */
  steps: Step[];
}

export type ResultPage = { hasTable: boolean } & (
  | { as: "text"; characters: Page<string> }
  | { as: "table"; columns: string[]; rows: Page<string[]>; note?: string }
  | { as: "passages"; passages: Page<{ id: string; distance: string; text: string }> }
);

export interface TaskListing {
  uuid: string;
  question: string;
  turns: number;
  hasPolicy: boolean;
}

export type Question = Pick<TaskReport, "history" | "question" | "instructions">;

/** One suite of a run. Only VAKRA's capabilities come several to a run. */
export interface PartListing extends SuiteKey {
  /** `running`, `stopped` and `finished` have no score yet. */
  state: "scored" | "running" | "stopped" | "finished";
  done: number;
  tasks: number;
  score?: Estimate & { range?: Interval };
}

export interface RunListing {
  name: string;
  updated: string;
  agent?: string;
  dataset?: string;
  cost_usd?: number;
  parts: PartListing[];
  /** Why the run cannot be read. */
  problem?: string;
}

export interface RunView {
  listing: RunListing;
  part: PartListing;
  domains: string[];
  repeats: number;
  results?: Results;
}

export interface TaskId {
  domain: string;
  uuid: string;
}

export interface TaskRow extends TaskId, Pick<TaskReport, "question" | "cause"> {
  /** Until a run is scored, how the agent ended. */
  status: Status | Outcome;
}

export interface RunTask extends SuiteKey {
  /** Absent until the run is scored; `attempt` then stands in. */
  report?: TaskReport;
  attempt?: {
    question: string;
    outcome: Outcome;
    answer: string;
    error: string;
    calls: ShownCall[];
    state?: string;
  };
  previous?: TaskId;
  next?: TaskId;
}

export interface ShownMessage {
  role: string;
  text: string;
  calls: string[];
}

export interface Transcript {
  messages: Page<ShownMessage>;
  /** The shortlist that the agent was given, and how many tools the domain has. */
  tools?: { offered: string[]; total: number };
}

export interface ReviewForm {
  scales: Scale[];
  mostNoteCharacters: number;
  review?: Review;
  /** True when the review is of an earlier attempt at the task. */
  isOutdated?: boolean;
}

/** `settles` is a mark on a check that has no verdict; `outdated`, one on an attempt that has since changed. */
export type Finding = "agrees" | "disputes" | "settles" | "outdated";

export interface ReviewList {
  reviews: Page<Review & { finding?: Finding }>;
  agreed: number;
  disputed: number;
  calibrationRows: number;
}

export interface ComparisonView extends Omit<Comparison, "flipped" | "diverged"> {
  better: number;
  worse: number;
  flipped: Page<ComparedTask>;
}
