import type { AgentInterface } from "../agents/agent-interface.js";
import type { EpisodeContext } from "../environment/episode.js";
import type { ScoringContext } from "../evaluator/score.js";
import type { Judged, RunToScore, Scorer } from "../evaluator/scorer.js";
import type { DatasetState } from "../formats/dataset-state.js";
import type { Journal, RunHeader, RunSettings } from "../formats/journal.js";
import type { Results } from "../formats/report.js";
import type { SuiteKey } from "../formats/suite-key.js";
import type { DomainAuditor } from "./audit/domain-auditor.js";
import type { Preparation, Suite } from "./suite.js";

/**
 * A suite as the engine holds it. `mount` makes one of any `Suite`. Only a suite with files and a scoring of
 * another benchmark's to match, as VAKRA has, needs to implement this itself.
 */
export interface MountedSuite extends Suite {
  readonly key: SuiteKey;
  /** Where it came from, as a journal records it, and the flag that names another. */
  readonly origin: Omit<RunHeader["dataset"], "sha256">;
  readonly originFlag: string;
  /** The settings of a run that only this suite has. */
  readonly ownSettings: Pick<RunSettings, "split" | "retriever">;
  /**
   * The chosen domains in the suite's order, or all.
   * @throws InputError when one is unknown, or there are none.
   */
  chooseDomains(chosen: string[] | undefined): string[];
  state(domains: string[], options?: { withGold?: boolean }): DatasetState;
  /** @throws InputError when something that these domains' tools need is missing. It starts nothing slow. */
  checkReady?(context: EpisodeContext, domains: string[]): Promise<void>;
  prepare(context: EpisodeContext, domains: string[]): Promise<MountedPreparation>;
  /** Starts now what the first call would otherwise wait for. */
  warmUp?(context: EpisodeContext): void;
  /** No episode of the domain is open. More may be opened later. */
  closeDomain?(domain: string): Promise<void>;
  /** @throws InputError when the suite has none. */
  oracle(): AgentInterface;
  /**
   * Gives what could not be checked.
   * @throws Discrepancy unless the files of `export` are as the journal gives them.
   */
  checkExport(journal: Journal, folder: string): string[];
  /** Why a run of these domains can have no score, if it cannot. */
  whyUnscored?(domains: string[]): string | undefined;
  /** Scores as the user chose. `settings` are the run's, where it has a journal. */
  openScorer(settings: RunSettings | undefined): Promise<Scorer>;
  /**
   * Scores as a stored report says that it was scored.
   * @throws Unverifiable when its gold is not at hand.
   */
  openScorerOf(run: Required<RunToScore>, summary: Results, judged: Map<string, Judged>): ScorerOfReport;
  openAuditor(domain: string, context: ScoringContext): Promise<DomainAuditor>;
  close(): Promise<void>;
}

export interface MountedPreparation extends Preparation {
  /** The embedder behind the suite's retrievers, which only the live ones can tell. */
  embedder?: string;
}

export interface ScorerOfReport {
  scorer: Scorer;
  /** What a reader should know of the report's gold and verdicts. */
  doubts: string[];
}

export function episodeContextOf({ seed = 0, tool_timeout_s }: RunSettings): EpisodeContext {
  return { seed, toolTimeoutSeconds: tool_timeout_s };
}
