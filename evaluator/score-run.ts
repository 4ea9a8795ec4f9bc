import { type Journal, promptVersionOf, type RunSettings } from "../formats/journal.js";
import { type DomainResult, type Results, RULES_VERSION } from "../formats/report.js";
import { InputError, suggest } from "../util/errors.js";
import { mapInOrder } from "../util/map-in-order.js";
import { buildId } from "../util/package-info.js";
import type { ModelJudge } from "./model-judge.js";
import { Collector } from "./report/collector.js";
import { modelNotes } from "./report/model-notes.js";
import type { ReportSink } from "./report/report-sink.js";
import type { Judging, RunToScore, ScoredTask, Scorer } from "./scorer.js";
import { repeatScores, taskRecords } from "./statistics/repeats.js";

/** What one scoring is done with, all of it checked already. */
export interface ScoringPlan extends Judging {
  domains: string[];
  /** The judge that the report names. */
  judge?: ModelJudge;
  /** The kinds of flaw of each task that is left out, by `domain/uuid`. */
  exclusions?: Map<string, string[]>;
  /** The folders of the later repeats, which are scored already. */
  laterRepeats: string[];
  notes: string[];
  /** Shown where the score is a range. */
  settleCommand?: string;
  sink: ReportSink;
  concurrency?: number;
  signal?: AbortSignal;
}

const SELF_JUDGED = "The judge is the run's own model, which may favour its own answers.";

/** @throws InputError when a chosen domain is not among those that can be scored. */
export function domainsToScore(scorer: Scorer, run: RunToScore, chosen: string[] | undefined): string[] {
  const available = scorer.domainsOf(run);
  const unknown = chosen?.find((domain) => !available.includes(domain));
  if (unknown) throw new InputError(`There is no domain "${unknown}" to score.`, suggest(unknown, available));
  return chosen?.length ? available.filter((domain) => chosen.includes(domain)) : available;
}

/** Scores one repeat of a run. Each task goes to the sink, and the totals are returned. */
export async function scoreRun(scorer: Scorer, run: RunToScore, plan: ScoringPlan): Promise<Results> {
  const { journal } = run;
  const facts = scorer.facts();
  const { judge, exclusions, laterRepeats } = plan;
  const settings = journal?.header.settings;
  const records = laterRepeats.length > 0 ? taskRecords(laterRepeats) : undefined;
  const collector = new Collector(plan.sink, {
    records,
    withPassRates: facts.groundedness_k !== undefined,
    withFaults: settings?.faults !== undefined,
  });
  const scored: DomainResult[] = [];
  for (const domain of plan.domains) scored.push(await scoreDomain(scorer, run, domain, plan, collector));
  const total = (count: (result: DomainResult) => number): number =>
    scored.reduce((sum, result) => sum + count(result), 0);
  const { overall, excluded } = collector;
  const summary = overall.scores();
  const judged = judge && judgeRecord(judge, settings, collector);
  return {
    ...scorer.key,
    capability_name: facts.capability_name,
    groundtruth_dir: facts.groundtruth_dir,
    prediction_dir: run.folder,
    scoring: facts.scoring,
    vakra: facts.vakra,
    groundedness_k: facts.groundedness_k,
    rules_version: RULES_VERSION,
    build: buildId(),
    prompt_version: journal && settings?.agent === "react" ? promptVersionOf(journal.header) : undefined,
    replayed_with: facts.replayed_with,
    settle_command: summary.score_range && plan.settleCommand,
    dataset: facts.dataset,
    settings: settings ?? null,
    usage: journal?.usage ?? null,
    // A remote agent's requests are never seen.
    models: journal && !journal.header.hosted ? (journal.models.facts() ?? null) : undefined,
    judge: judged ?? null,
    notes: [
      ...scorer.notes,
      ...(journal ? runNotes(journal) : []),
      ...(scorer.scoringNotes ?? []),
      ...plan.notes,
      ...(journal ? modelNotes(journal) : []),
      ...(judged?.is_self ? [SELF_JUDGED] : []),
      ...(judge?.notes() ?? []),
      ...collector.notes,
    ],
    excluded: exclusions && excluded,
    strict:
      facts.scoring === "strict"
        ? undefined
        : { ...collector.strict.scores(), differences: collector.differences },
    repeats: records && repeatScores(records.values(), laterRepeats.length + 1),
    faults: settings?.faults && collector.faults.scores(),
    tools: collector.tools.figures(),
    domains: Object.fromEntries(scored.map((result) => [result.domain, result])),
    summary: {
      n_domains: scored.length,
      n_paired_dialogues: total((result) => result.n_paired),
      n_missing_predictions: total((result) => result.missing_prediction_uuids.length),
      n_extra_predictions: total((result) => result.extra_prediction_uuids.length),
      n_samples: overall.tasks,
      n_correct: overall.passed,
      score: overall.passed / (overall.tasks || 1),
      ...summary,
    },
  };
}

async function scoreDomain(
  scorer: Scorer,
  run: RunToScore,
  domain: string,
  plan: ScoringPlan,
  collector: Collector,
): Promise<DomainResult> {
  const tasks = await scorer.openDomain(run, domain, plan);
  const { asked, attempted, withoutGold } = tasks;
  if (withoutGold > 0)
    collector.notes.push(`${withoutGold} task(s) of ${domain} have no gold, and are left out.`);
  const included: string[] = [];
  for (const uuid of asked) {
    const kinds = plan.exclusions?.get(`${domain}/${uuid}`);
    if (kinds) collector.excluded.push({ domain, uuid, kinds });
    else included.push(uuid);
  }
  const scoreOne = async (uuid: string): Promise<ScoredTask> => {
    plan.signal?.throwIfAborted();
    return tasks.score(uuid);
  };
  collector.startDomain(domain);
  try {
    for await (const scored of mapInOrder(included, scoreOne, plan.concurrency)) collector.add(scored);
  } finally {
    await tasks.close?.();
  }
  const missing = included.filter((uuid) => !attempted.has(uuid));
  const known = new Set(asked);
  return collector.endDomain({
    domain,
    n_groundtruth: included.length,
    n_prediction: attempted.size,
    n_paired: included.length - missing.length,
    missing_prediction_uuids: missing,
    extra_prediction_uuids: [...attempted.keys()].filter((uuid) => !known.has(uuid)),
  });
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

function runNotes({ header, versions }: Journal): string[] {
  const notes: string[] = [];
  if (header.settings.agent === "oracle")
    notes.push("The oracle replays gold: this score checks the harness, not an agent.");
  if (versions.size > 1)
    notes.push(`The run was resumed with another version of Toolgauge: ${[...versions].join(", then ")}.`);
  return notes;
}
