import type {
  DomainScorer,
  Flags,
  Judging,
  RunToScore,
  Scorer,
  ScoringFacts,
} from "../../../evaluator/scorer.js";
import type { RunSettings } from "../../../formats/journal.js";
import type { Results, Scoring } from "../../../formats/report.js";
import type { SuiteKey } from "../../../formats/suite-key.js";
import { evaluatorName } from "../../../formats/vakra/capabilities.js";
import { goldIdentity } from "../../../formats/vakra/fingerprint.js";
import { publicUrl } from "../../../util/secrets.js";
import type { VakraOptions, VakraRules } from "../official/rules.js";
import { type ConnectionOptions, Connector } from "../tools/connector.js";
import { changesSinceRun, usesOwnGold } from "./dataset-changes.js";
import { domainsWithGold, type EvaluationSource, type GoldSource } from "./predictions.js";
import { openDomainScorer } from "./score-domain.js";

export interface VakraScoringOptions extends ConnectionOptions, VakraOptions {
  /** The default is strict, unless one of VAKRA's own options is given. VAKRA's needs a model judge. */
  scoring?: Scoring;
}

const NO_POLICY_CHECK = "This version of VAKRA's evaluator checked no policy. The strict score does.";

/** Scores one capability's predictions by replaying their calls. */
export class VakraScorer implements Scorer {
  readonly key: SuiteKey;
  readonly source: Scorer["source"];
  readonly notes: string[];
  readonly scoringNotes: string[];
  private readonly connector: Connector;

  constructor(
    private readonly gold: GoldSource,
    private readonly options: VakraScoringOptions,
    private readonly settings: RunSettings | undefined,
    private readonly rules: VakraRules | undefined,
  ) {
    const { capability, dataset } = gold;
    this.key = { capability };
    this.source = { path: dataset.root, flag: "--data" };
    this.notes = datasetNotes(gold);
    this.scoringNotes = rules?.choices && !rules.policy && capability === 4 ? [NO_POLICY_CHECK] : [];
    // Replay gets the limits and the retriever that the agent had, so that both see the same results.
    this.connector = Connector.forReplay(dataset, {
      ...options,
      toolTimeoutSeconds: options.toolTimeoutSeconds ?? settings?.tool_timeout_s,
      retriever: options.retriever ?? settings?.retriever,
      embedder: options.embedder ?? settings?.embedder,
    });
  }

  facts(): ScoringFacts {
    const { capability, dataset, goldFolder } = this.gold;
    return {
      capability_name: evaluatorName(capability),
      groundtruth_dir: goldFolder,
      scoring: this.rules ? "vakra" : "strict",
      vakra: this.rules?.choices,
      groundedness_k: this.rules?.choices?.k,
      replayed_with: this.settings && replayChoices(this.options, this.settings),
      dataset: { ...dataset.manifest, ...goldIdentity(goldFolder) },
    };
  }

  domainsOf(run: RunToScore): string[] {
    return domainsWithGold(this.sourceOf(run));
  }

  changesSince(run: RunToScore, domains?: string[]): string[] {
    return changesSinceRun(this.sourceOf(run), domains);
  }

  openDomain(run: RunToScore, domain: string, judging: Judging): Promise<DomainScorer> {
    return openDomainScorer(this.sourceOf(run), domain, {
      connector: this.connector,
      judging,
      rules: this.rules,
    });
  }

  flagsFor({ journal }: RunToScore): Flags {
    const { dataset, capability, goldFolder } = this.gold;
    const { options } = this;
    const { mcpConfig, chromaUrl } = options;
    const recorded = journal?.header;
    const isRunsOwn = recorded && (recorded.dataset.path === dataset.root || dataset.manifest.starter);
    const data = dataset.manifest.starter ? "starter" : dataset.root;
    return {
      capability: recorded ? undefined : capability,
      data: isRunsOwn ? undefined : data,
      split: dataset.split === (recorded?.settings.split ?? "test") ? undefined : dataset.split,
      "gt-root": usesOwnGold(this.gold) ? undefined : goldFolder,
      scoring: options.scoring === "vakra" ? "vakra" : undefined,
      "vakra-version": options.vakraVersion,
      k: options.groundednessK,
      "policy-judge-path": options.policyJudgePath,
      "mcp-config": mcpConfig && (URL.canParse(mcpConfig) ? publicUrl(mcpConfig) : mcpConfig),
      "chroma-url": chromaUrl && publicUrl(chromaUrl),
      retriever: options.retriever,
      embedder: options.embedder,
      "tool-timeout": options.toolTimeoutSeconds,
    };
  }

  async close(): Promise<void> {
    this.rules?.policy?.close?.();
    await this.connector.close();
  }

  private sourceOf({ folder, journal }: RunToScore): EvaluationSource {
    return { ...this.gold, predictionFolder: folder, journal };
  }
}

function replayChoices(
  { toolTimeoutSeconds, retriever }: ConnectionOptions,
  run: RunSettings,
): Results["replayed_with"] {
  const tool_timeout_s = toolTimeoutSeconds === run.tool_timeout_s ? undefined : toolTimeoutSeconds;
  const other = run.retriever && retriever !== run.retriever ? retriever : undefined;
  return (tool_timeout_s ?? other) ? { tool_timeout_s, retriever: other } : undefined;
}

function datasetNotes({ dataset }: GoldSource): string[] {
  const notes: string[] = [];
  if (dataset.manifest.starter)
    notes.push("This is the starter suite: its scores are not comparable with VAKRA's leaderboard.");
  if (dataset.split === "train")
    notes.push("This is the train split: VAKRA's leaderboard uses the test split.");
  return notes;
}
