import { existsSync } from "node:fs";
import { join } from "node:path";
import type { AgentInterface } from "../../agents/agent-interface.js";
import type { DomainAuditor } from "../../benchmark/audit/domain-auditor.js";
import type { MountedPreparation, MountedSuite, ScorerOfReport } from "../../benchmark/mounted-suite.js";
import type { Episode, EpisodeContext } from "../../environment/episode.js";
import type { Score, ScoringContext } from "../../evaluator/score.js";
import type { Judged, RunToScore, Scorer } from "../../evaluator/scorer.js";
import type { DatasetState } from "../../formats/dataset-state.js";
import type { Journal, RunSettings, TaskEntry } from "../../formats/journal.js";
import { checksByName, type Results } from "../../formats/report.js";
import { aboutSuite, type SuiteKey } from "../../formats/suite-key.js";
import type { Task, TaskIndex } from "../../formats/task.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { datasetState } from "../../formats/vakra/fingerprint.js";
import { toPrediction } from "../../formats/vakra/submission.js";
import type { Gold } from "../../formats/vakra/tasks.js";
import { InputError } from "../../util/errors.js";
import type { RecordFile } from "../../util/record-file.js";
import { goldAuditor } from "./audit/gold-auditor.js";
import { chooseDomains } from "./choose-domains.js";
import { pluginOf, recordedRules } from "./official/recorded-rules.js";
import { openVakraRules } from "./official/rules.js";
import { OracleAgent } from "./oracle-agent.js";
import { goldOfReport } from "./scoring/gold-of-report.js";
import { type GoldSource, withInput } from "./scoring/predictions.js";
import { Replayer } from "./scoring/replay.js";
import { scoreTask } from "./scoring/score-task.js";
import { toTaskReport } from "./scoring/task-report.js";
import { topicOf } from "./scoring/topics.js";
import { VakraScorer, type VakraScoringOptions } from "./scoring/vakra-scorer.js";
import { checkSubmissions } from "./submissions/check-files.js";
import { writeSubmissionFiles } from "./submissions/write-files.js";
import { requireKnownTools } from "./tools/checksums.js";
import { type ConnectionOptions, Connector } from "./tools/connector.js";
import { DomainSessions } from "./tools/sessions.js";

export interface VakraSuiteOptions {
  /** How the tools are reached. Their time limit is the run's. */
  tools?: Omit<ConnectionOptions, "toolTimeoutSeconds">;
  /** True when calls are only replayed, so that no agent waits on one. */
  isReplay?: boolean;
  scoring?: VakraScoringOptions & { hasJudge?: boolean };
  /** A folder of `<domain>.json` gold files, in place of the dataset's. */
  goldFolder?: string;
}

/** One of VAKRA's four capabilities, on one split of a dataset. */
export class VakraSuite implements MountedSuite {
  readonly id: string;
  readonly key: SuiteKey;
  readonly replayable = true;
  readonly origin: MountedSuite["origin"];
  readonly originFlag = "--data";
  readonly ownSettings: MountedSuite["ownSettings"];
  private readonly gold: GoldSource;
  private readonly sessions = new Map<string, DomainSessions>();
  private readonly goldIndexes = new Map<string, RecordFile<Gold> | undefined>();
  private connector?: Connector;

  /** @throws InputError when an embedder is chosen for a retriever that uses none. */
  constructor(
    readonly dataset: Dataset,
    readonly capability: Capability,
    private readonly options: VakraSuiteOptions = {},
  ) {
    this.key = { capability };
    this.id = aboutSuite(this.key).id;
    this.origin = { ...dataset.manifest, path: dataset.root };
    const retriever = capability === 4 ? (options.tools?.retriever ?? "fts5") : undefined;
    if (retriever === "fts5" && options.tools?.embedder) {
      throw new InputError(
        "The fts5 retriever uses no embedder.",
        "Add --retriever chroma, or use --shortlist-embedder to rank tools.",
      );
    }
    this.ownSettings = { split: dataset.split, ...(retriever && { retriever }) };
    const goldFolder = options.goldFolder ?? join(dataset.taskFolder(capability), "output");
    this.gold = { dataset, capability, goldFolder };
  }

  domains(): string[] {
    return this.dataset.taskDomains(this.capability);
  }

  chooseDomains(chosen: string[] | undefined): string[] {
    return chooseDomains(this.dataset, this.capability, chosen);
  }

  tasks(domain: string): TaskIndex {
    return this.dataset.taskIndex(this.capability, domain);
  }

  fingerprint(domains: string[]): string {
    return this.state(domains).sha256;
  }

  state(domains: string[], options?: { withGold?: boolean }): DatasetState {
    return datasetState(this.dataset, this.capability, domains, options);
  }

  async checkReady(context: EpisodeContext, domains: string[]): Promise<void> {
    for (const domain of domains) await this.connect(context).checkReady(this.capability, domain);
  }

  async prepare(context: EpisodeContext, domains: string[]): Promise<MountedPreparation> {
    const connector = this.connect(context);
    const usesVectors = this.ownSettings.retriever === "chroma";
    const embedder = usesVectors ? await connector.embedderOf(domains[0] ?? "") : undefined;
    return { embedder, notices: await requireKnownTools(this.dataset, connector, this.capability, domains) };
  }

  warmUp(context: EpisodeContext): void {
    this.connect(context).warmUp();
  }

  open({ domain, uuid }: Task, context: EpisodeContext): Promise<Episode> {
    return this.sessionsOf(domain, context).open(uuid);
  }

  /** One attempt by the strict rules, as soon as it has ended. A whole run goes through `openScorer`. */
  async score(task: Task, attempt: TaskEntry, { judge, settings }: ScoringContext): Promise<Score> {
    const { domain, uuid } = task;
    const gold = withInput(this.goldOf(domain)?.get(uuid), task);
    if (!gold) return { status: "unscored", cause: "invalid_task", reason: "The task has no gold." };
    const sessions = this.sessionsOf(domain, { toolTimeoutSeconds: settings.tool_timeout_s });
    const scorer = {
      replayer: new Replayer(sessions, uuid, settings),
      judge,
      topic: topicOf(this.dataset, domain),
    };
    const score = await scoreTask(gold, toPrediction(attempt), scorer);
    const report = toTaskReport(gold, score, { domain, outcome: attempt.outcome });
    const { status, cause, reason, checks } = report;
    return { status, cause, reason, checks: checksByName(checks), gold: report.gold };
  }

  oracle(): AgentInterface {
    return new OracleAgent(this.dataset);
  }

  export(journal: Journal, folder: string): void {
    const { hosted, settings } = journal.header;
    for (const domain of settings.domains) {
      // A remote agent chose its own tasks, and their order.
      const uuids = hosted ? journal.uuids(domain) : [...this.tasks(domain).keys()];
      writeSubmissionFiles(folder, journal, domain, uuids);
    }
  }

  checkExport(journal: Journal, folder: string): string[] {
    return checkSubmissions(folder, journal, this.domains());
  }

  hasGold(domain: string): boolean {
    return existsSync(this.dataset.goldPath(this.capability, domain));
  }

  whyUnscored(domains: string[]): string | undefined {
    if (domains.some((domain) => this.hasGold(domain))) return undefined;
    return `The ${this.dataset.split} split has no gold for these tasks, so there is no score. The files are ready to submit.`;
  }

  async openScorer(settings: RunSettings | undefined): Promise<Scorer> {
    const { scoring = {} } = this.options;
    return new VakraScorer(this.gold, scoring, settings, await openVakraRules(this.dataset, scoring));
  }

  openScorerOf(
    { folder, journal }: Required<RunToScore>,
    summary: Results,
    judged: Map<string, Judged>,
  ): ScorerOfReport {
    const { goldFolder, doubts } = goldOfReport({ ...this.gold, predictionFolder: folder, journal }, summary);
    const rules = summary.scoring === "vakra" ? recordedRules(this.dataset, summary, judged) : undefined;
    const { tool_timeout_s: toolTimeoutSeconds, retriever } = summary.replayed_with ?? {};
    const options = { ...this.options.tools, toolTimeoutSeconds, retriever };
    const plugin = pluginOf(summary);
    if (plugin) doubts.push(`The verdicts of the policy judge ${plugin} are taken as recorded.`);
    return {
      scorer: new VakraScorer({ ...this.gold, goldFolder }, options, journal.header.settings, rules),
      doubts,
    };
  }

  async openAuditor(domain: string, { settings }: ScoringContext): Promise<DomainAuditor> {
    const connector = this.connect({ toolTimeoutSeconds: settings.tool_timeout_s });
    await connector.checkReady(this.capability, domain);
    return goldAuditor(this.dataset, new DomainSessions(connector, this.capability, domain));
  }

  async closeDomain(domain: string): Promise<void> {
    const sessions = this.sessions.get(domain);
    this.sessions.delete(domain);
    await sessions?.close();
  }

  async close(): Promise<void> {
    await Promise.all([...this.sessions.keys()].map((domain) => this.closeDomain(domain)));
    const { connector } = this;
    this.connector = undefined;
    await connector?.close();
  }

  private goldOf(domain: string): RecordFile<Gold> | undefined {
    if (!this.goldIndexes.has(domain)) this.goldIndexes.set(domain, this.dataset.gold(this.capability, domain));
    return this.goldIndexes.get(domain);
  }

  private connect({ toolTimeoutSeconds }: Pick<EpisodeContext, "toolTimeoutSeconds">): Connector {
    if (this.connector) return this.connector;
    const { tools, isReplay } = this.options;
    const options = { ...tools, toolTimeoutSeconds, retriever: this.ownSettings.retriever };
    this.connector = isReplay
      ? Connector.forReplay(this.dataset, options)
      : new Connector(this.dataset, options);
    return this.connector;
  }

  private sessionsOf(domain: string, context: Pick<EpisodeContext, "toolTimeoutSeconds">): DomainSessions {
    const sessions =
      this.sessions.get(domain) ?? new DomainSessions(this.connect(context), this.capability, domain);
    this.sessions.set(domain, sessions);
    return sessions;
  }
}
