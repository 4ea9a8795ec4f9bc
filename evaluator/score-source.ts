import { promptVersionOf, type RunSettings } from "../formats/journal.js";
import { type DomainResult, type Results, RULES_VERSION } from "../formats/report.js";
import { evaluatorName } from "../formats/vakra/capabilities.js";
import { goldIdentity } from "../formats/vakra/fingerprint.js";
import type { EvaluationSource } from "../suites/vakra/scoring/predictions.js";
import { scoreDomain, type Work } from "../suites/vakra/scoring/score-domain.js";
import { Connector } from "../suites/vakra/tools/connector.js";
import { buildId } from "../util/package-info.js";
import type { ScoringOptions } from "./evaluate.js";
import type { ModelJudge } from "./model-judge.js";
import { Collector } from "./report/collector.js";
import { modelNotes } from "./report/model-notes.js";
import type { ReportSink } from "./report/report-sink.js";
import { settleCommand } from "./report/settle-command.js";
import { repeatScores, taskRecords } from "./statistics/repeats.js";

/** What one scoring is done with, all of it checked already. */
export interface ScoringPlan extends Pick<Work, "judgeFor" | "vakra" | "exclusions" | "revise"> {
  domains: string[];
  /** The judge that the report names. */
  judge?: ModelJudge;
  /** The folders of the later repeats, which are scored already. */
  laterRepeats: string[];
  notes: string[];
  sink: ReportSink;
}

const SELF_JUDGED = "The judge is the run's own model, which may favour its own answers.";
const NO_POLICY_CHECK = "This version of VAKRA's evaluator checked no policy. The strict score does.";

/** Replays and scores one capability's predictions. Each task goes to the sink, and the totals are returned. */
export async function scoreSource(
  source: EvaluationSource,
  options: ScoringOptions,
  plan: ScoringPlan,
): Promise<Results> {
  const { capability, dataset, journal, predictionFolder, goldFolder } = source;
  const { judge, vakra, exclusions, laterRepeats } = plan;
  const settings = journal?.header.settings;
  const records = laterRepeats.length > 0 ? taskRecords(laterRepeats) : undefined;
  const collector = new Collector(source, plan.sink, records, vakra?.choices?.k !== undefined);
  // Replay gets the limits and the retriever that the agent had, so that both see the same results.
  const connector = Connector.forReplay(dataset, {
    ...options,
    toolTimeoutSeconds: options.toolTimeoutSeconds ?? settings?.tool_timeout_s,
    retriever: options.retriever ?? settings?.retriever,
    embedder: options.embedder ?? settings?.embedder,
  });
  const scored: DomainResult[] = [];
  try {
    for (const domain of plan.domains)
      scored.push(await scoreDomain(domain, { ...plan, source, options, connector, collector }));
  } finally {
    await connector.close();
  }
  const total = (count: (result: DomainResult) => number): number =>
    scored.reduce((sum, result) => sum + count(result), 0);
  const { overall, excluded } = collector;
  const summary = overall.scores();
  const judged = judge && judgeRecord(judge, settings, collector);
  return {
    capability,
    capability_name: evaluatorName(capability),
    groundtruth_dir: goldFolder,
    prediction_dir: predictionFolder,
    scoring: vakra ? "vakra" : "strict",
    vakra: vakra?.choices,
    groundedness_k: vakra?.choices?.k,
    rules_version: RULES_VERSION,
    build: buildId(),
    prompt_version: journal && settings?.agent === "react" ? promptVersionOf(journal.header) : undefined,
    replayed_with: settings && replayChoices(options, settings),
    settle_command: summary.score_range && settleCommand(source, options),
    dataset: { ...dataset.manifest, ...goldIdentity(goldFolder) },
    settings: settings ?? null,
    usage: journal?.usage ?? null,
    // A remote agent's requests are never seen.
    models: journal && !journal.header.hosted ? (journal.models.facts() ?? null) : undefined,
    judge: judged ?? null,
    notes: [
      ...standingNotes(source),
      ...(vakra?.choices && !vakra.policy && capability === 4 ? [NO_POLICY_CHECK] : []),
      ...plan.notes,
      ...(journal ? modelNotes(journal) : []),
      ...(judged?.is_self ? [SELF_JUDGED] : []),
      ...(judge?.notes() ?? []),
      ...collector.notes,
    ],
    excluded: exclusions && excluded,
    strict: vakra && { ...collector.strict.scores(), differences: collector.differences },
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
}

function replayChoices(
  { toolTimeoutSeconds, retriever }: ScoringOptions,
  run: RunSettings,
): Results["replayed_with"] {
  const tool_timeout_s = toolTimeoutSeconds === run.tool_timeout_s ? undefined : toolTimeoutSeconds;
  const other = run.retriever && retriever !== run.retriever ? retriever : undefined;
  return (tool_timeout_s ?? other) ? { tool_timeout_s, retriever: other } : undefined;
}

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
  if (dataset.split === "train")
    notes.push("This is the train split: VAKRA's leaderboard uses the test split.");
  if (journal?.header.settings.agent === "oracle")
    notes.push("The oracle replays gold: this score checks the harness, not an agent.");
  if (journal && journal.versions.size > 1)
    notes.push(
      `The run was resumed with another version of Toolgauge: ${[...journal.versions].join(", then ")}.`,
    );
  return notes;
}
