import { dirname, join } from "node:path";
import { type ConnectionOptions, Connector } from "../environment/mcp/connectors.js";
import { evaluatorName } from "../formats/capabilities.js";
import type { Dataset } from "../formats/dataset.js";
import { InputError } from "../formats/errors.js";
import { readExclusions } from "../formats/findings.js";
import { goldIdentity } from "../formats/fingerprint.js";
import { Journal, promptVersionOf, type RunSettings } from "../formats/journal.js";
import { type JudgePrompts, readJudgePrompts } from "../formats/judge-prompts.js";
import { type DomainResult, type Results, RULES_VERSION, type Scoring } from "../formats/report.js";
import { repeatFolder, reportPath } from "../formats/report-files.js";
import { createJudge, type JudgeOptions, type ModelJudge } from "./model-judge.js";
import { domainsToScore, type EvaluationSource } from "./predictions.js";
import { Collector } from "./report/collector.js";
import { modelNotes } from "./report/model-notes.js";
import { settleCommand } from "./report/settle-command.js";
import { scoreDomain } from "./score-domain.js";
import { repeatScores, taskRecords } from "./statistics/repeats.js";

export interface ScoringOptions extends ConnectionOptions {
  /** The default is strict. */
  scoring?: Scoring;
  /** The model that settles what the rules leave undecided. VAKRA's scoring needs one. The provider "self" is the run's own. */
  judge?: JudgeOptions;
  domains?: string[];
  /** A file that `audit` wrote. The tasks that it flags are left out of the score. */
  exclude?: string;
  concurrency?: number;
  /** Writes only results.json, and there. The default is the whole report, in `report/` beside the predictions. */
  resultsPath?: string;
  signal?: AbortSignal;
}

export interface Evaluation extends Results {
  resultsPath: string;
}

/** The prompts that VAKRA's scoring needs, after a check that it can be done at all. */
export function promptsFor(dataset: Dataset, { scoring, judge }: ScoringOptions): JudgePrompts | undefined {
  if (scoring !== "vakra") return undefined;
  if (!judge)
    throw new InputError(
      "--scoring vakra needs a model judge.",
      "Add --judge-provider, or set API_KEY to use VAKRA's own judge on Groq.",
    );
  return readJudgePrompts(dataset.root);
}

/** Replays and scores one capability's predictions, with their repeats, and writes the report. */
export async function evaluateSource(
  source: EvaluationSource,
  options: ScoringOptions = {},
): Promise<Evaluation> {
  const later: string[] = [];
  for (let repeat = 2; repeat <= (source.journal?.header.settings.repeats ?? 1); repeat++) {
    const predictionFolder = repeatFolder(source.predictionFolder, repeat);
    const journal = Journal.open(predictionFolder);
    if (!journal) break;
    await evaluateOnce({ ...source, predictionFolder, journal }, { ...options, resultsPath: undefined }, []);
    later.push(predictionFolder);
  }
  return evaluateOnce(source, options, later);
}

async function evaluateOnce(
  source: EvaluationSource,
  options: ScoringOptions,
  laterRepeats: string[],
): Promise<Evaluation> {
  const { capability, dataset, journal, predictionFolder, goldFolder } = source;
  const settings = journal?.header.settings;
  const domains = domainsToScore(source, options.domains);
  const prompts = promptsFor(dataset, options);
  const exclusions = options.exclude ? readExclusions(options.exclude, capability) : undefined;
  const resultsPath = options.resultsPath ?? reportPath(predictionFolder, "results.json");
  const judge =
    options.judge && (await createJudge(options.judge, join(dirname(resultsPath), "verdicts.jsonl")));
  // Replay gets the limits and the retriever that the agent had, so that both see the same results.
  const connector = Connector.forReplay(dataset, {
    ...options,
    toolTimeoutSeconds: options.toolTimeoutSeconds ?? settings?.tool_timeout_s,
    retriever: options.retriever ?? settings?.retriever,
    embedder: options.embedder ?? settings?.embedder,
  });
  const records = laterRepeats.length > 0 ? taskRecords(laterRepeats) : undefined;
  const collector = new Collector(source, resultsPath, { wholeReport: !options.resultsPath, records });
  try {
    const scored: DomainResult[] = [];
    for (const domain of domains)
      scored.push(
        await scoreDomain(domain, { source, options, connector, judge, prompts, exclusions, collector }),
      );
    const total = (count: (result: DomainResult) => number): number =>
      scored.reduce((sum, result) => sum + count(result), 0);
    const { overall, excluded } = collector;
    const summary = overall.scores();
    const judged = judge && judgeRecord(judge, settings, collector);
    const results: Results = {
      capability,
      capability_name: evaluatorName(capability),
      groundtruth_dir: goldFolder,
      prediction_dir: predictionFolder,
      scoring: prompts ? "vakra" : "strict",
      rules_version: RULES_VERSION,
      prompt_version: journal && settings?.agent === "react" ? promptVersionOf(journal.header) : undefined,
      settle_command: summary.score_range && settleCommand(source, options),
      dataset: { ...dataset.manifest, ...goldIdentity(goldFolder) },
      settings: settings ?? null,
      usage: journal?.usage ?? null,
      // A remote agent's requests are never seen.
      models: journal && !journal.header.hosted ? (journal.models.facts() ?? null) : undefined,
      judge: judged ?? null,
      notes: [
        ...standingNotes(source),
        ...(journal ? modelNotes(journal) : []),
        ...(judged?.is_self ? [SELF_JUDGED] : []),
        ...(judge?.notes() ?? []),
        ...collector.notes,
      ],
      excluded: exclusions && excluded,
      strict: prompts && { ...collector.strict.scores(), differences: collector.differences },
      repeats: records && repeatScores(records.values(), laterRepeats.length + 1),
      faults: settings?.faults && collector.faults.scores(),
      domains: Object.fromEntries(scored.map((result) => [result.domain, result])),
      summary: {
        n_domains: scored.length,
        n_paired_dialogues: total((result) => result.n_paired),
        n_missing_predictions: total((result) => result.missing_prediction_uuids.length),
        n_extra_predictions: total((result) => result.extra_prediction_uuids.length),
        n_samples: overall.tasks,
        n_correct: overall.passed,
        ...summary,
      },
    };
    collector.finish(results);
    return { ...results, resultsPath };
  } catch (error) {
    collector.discard();
    throw error;
  } finally {
    await connector.close();
  }
}

const SELF_JUDGED = "The judge is the run's own model, which may favour its own answers.";

function judgeRecord(
  judge: ModelJudge,
  settings: RunSettings | undefined,
  collector: Collector,
): Results["judge"] {
  const record = judge.record();
  const isSelf = record.provider === settings?.provider && record.model === (settings.model ?? record.model);
  return {
    ...record,
    is_self: isSelf || undefined,
    overruled: judge.reviews ? collector.overruled : undefined,
  };
}

function standingNotes({ dataset, journal }: EvaluationSource): string[] {
  const notes: string[] = [];
  if (dataset.manifest.starter)
    notes.push("This is the starter suite: its scores are not comparable with VAKRA's leaderboard.");
  if (journal?.header.settings.agent === "oracle")
    notes.push("The oracle replays gold: this score checks the harness, not an agent.");
  return notes;
}
