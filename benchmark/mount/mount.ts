import type { AgentInterface } from "../../agents/agent-interface.js";
import type { Episode, EpisodeContext } from "../../environment/episode.js";
import type { Score, ScoringContext } from "../../evaluator/score.js";
import type { RunToScore, Scorer } from "../../evaluator/scorer.js";
import { ABSENT, type DatasetState, type FileHashes, GOLD } from "../../formats/dataset-state.js";
import type { Journal, TaskEntry } from "../../formats/journal.js";
import type { Results } from "../../formats/report.js";
import type { SuiteKey } from "../../formats/suite-key.js";
import type { Task, TaskIndex } from "../../formats/task.js";
import { InputError, sample, suggest } from "../../util/errors.js";
import { hashFile } from "../../util/files.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import type { DomainAuditor } from "../audit/domain-auditor.js";
import {
  episodeContextOf,
  type MountedPreparation,
  type MountedSuite,
  type ScorerOfReport,
} from "../mounted-suite.js";
import type { Suite } from "../suite.js";
import { Unverifiable } from "../verify/difference.js";
import { requireSameExport } from "./check-export.js";
import { checkSuite, hashOfTasks } from "./check-suite.js";
import { asHarnessFault, checkedEpisode } from "./checked-episode.js";
import { JournalScorer } from "./journal-scorer.js";
import { oracleAuditor } from "./oracle-auditor.js";
import { scoreAttempt } from "./score-attempt.js";

/**
 * Gives any suite what the engine needs of one. `path` is the file that it came from, if it came from one.
 * @throws InputError when it is not a suite.
 */
export function mount(suite: unknown, path = ""): MountedSuite {
  return new Mounted(checkSuite(suite, path || "The suite"), path);
}

const shortHash = (text: string): string => sha256(text).slice(0, 16);

/** A module is loaded once, so two runs, or the explorer and a check, can hold the same suite. The last one closes it. */
const holders = new WeakMap<Suite, Set<Mounted>>();

class Mounted implements MountedSuite {
  readonly id: string;
  readonly key: SuiteKey;
  readonly replayable: boolean;
  readonly maxConcurrency?: number;
  readonly origin: MountedSuite["origin"];
  readonly originFlag = "--suite";
  readonly ownSettings: MountedSuite["ownSettings"] = {};
  /** Taken now, since the file may be edited while the run goes on. */
  private readonly fileHash?: string;
  private readonly taskHashes = new Map<string, string>();

  constructor(
    private readonly suite: Suite,
    path: string,
  ) {
    this.id = suite.id;
    this.key = { suite: suite.id };
    this.replayable = suite.replayable;
    this.maxConcurrency = suite.maxConcurrency;
    this.origin = { name: suite.id, path, starter: false };
    this.fileHash = path ? hashFile(path) : undefined;
  }

  domains(): string[] {
    return this.suite.domains();
  }

  chooseDomains(chosen: string[] | undefined): string[] {
    const available = this.domains();
    const unknown = chosen?.find((domain) => !available.includes(domain));
    if (unknown !== undefined)
      throw new InputError(`The suite ${this.id} has no domain "${unknown}".`, suggest(unknown, available));
    const domains = available.filter((domain) => chosen?.includes(domain) ?? true);
    if (domains.some((domain) => this.tasks(domain).size > 0)) return domains;
    throw new InputError(
      `The suite ${this.id} has no tasks${chosen ? ` in ${sample(chosen)}` : ""}.`,
      "Add one.",
    );
  }

  tasks(domain: string): TaskIndex {
    return this.suite.tasks(domain);
  }

  fingerprint(domains: string[]): string {
    return this.state(domains).sha256;
  }

  state(domains: string[], { withGold = false } = {}): DatasetState {
    const files: FileHashes = {};
    const known = this.domains();
    for (const domain of domains) {
      const exists = known.includes(domain);
      files[`tasks/${domain}`] = exists ? this.taskHash(domain) : ABSENT;
      files[`tools/${domain}`] = exists ? shortHash(canonicalJson(this.suite.fingerprint([domain]))) : ABSENT;
    }
    const whole = sha256(canonicalJson(files));
    for (const domain of withGold ? domains : []) {
      const gold = this.suite.goldFingerprint?.(domain) ?? this.fileHash;
      files[`${GOLD}/${domain}`] = gold === undefined ? ABSENT : shortHash(gold);
    }
    return { sha256: whole, files };
  }

  async prepare(context: EpisodeContext, domains: string[]): Promise<MountedPreparation> {
    this.hold();
    const { notices, toolsHash } = (await this.suite.prepare?.(context, domains)) ?? {};
    return { notices, toolsHash };
  }

  async open(task: Task, context: EpisodeContext): Promise<Episode> {
    this.hold();
    const opening = async (): Promise<Episode> => checkedEpisode(this.id, await this.suite.open(task, context));
    return asHarnessFault(`The suite ${this.id} could not open the task`, opening);
  }

  score(task: Task, attempt: TaskEntry, context: ScoringContext): Promise<Score> {
    return scoreAttempt(this.suite, task, attempt, context);
  }

  oracle(): AgentInterface {
    if (this.suite.oracle) return this.suite.oracle();
    throw new InputError(`The suite ${this.id} has no oracle.`, "Give it one, or choose another --agent.");
  }

  export(journal: Journal, folder: string): void {
    this.suite.export?.(journal, folder);
  }

  checkExport(journal: Journal, folder: string): string[] {
    if (this.suite.export) requireSameExport(this, journal, folder);
    return [];
  }

  async openScorer(): Promise<Scorer> {
    return new JournalScorer(this);
  }

  openScorerOf(run: Required<RunToScore>, summary: Results): ScorerOfReport {
    const scorer = new JournalScorer(this);
    const changes = scorer.changesSince(run);
    if (changes.length === 0) return { scorer, doubts: [] };
    if (scorer.facts().dataset.id === summary.dataset.id)
      return { scorer, doubts: [`The report was scored after a change to ${sample(changes)}.`] };
    throw new Unverifiable(
      `The gold that the report was scored against is not in ${scorer.source.path}. What differs: ${sample(changes)}.`,
    );
  }

  async openAuditor(domain: string, context: ScoringContext): Promise<DomainAuditor> {
    await this.prepare(episodeContextOf(context.settings), [domain]);
    return oracleAuditor(this, this.suite.oracle?.(), context);
  }

  async close(): Promise<void> {
    const holding = holders.get(this.suite);
    holding?.delete(this);
    if (!holding?.size) await this.suite.close?.();
  }

  private hold(): void {
    holders.set(this.suite, (holders.get(this.suite) ?? new Set<Mounted>()).add(this));
  }

  private taskHash(domain: string): string {
    const hash = this.taskHashes.get(domain) ?? hashOfTasks(this.suite, domain).slice(0, 16);
    this.taskHashes.set(domain, hash);
    return hash;
  }
}
