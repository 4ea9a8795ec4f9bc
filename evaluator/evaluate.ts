import { dirname, join } from "node:path";
import { createModel, type ModelOptions } from "../agents/providers/providers.js";
import { type ConnectionOptions, Connector } from "../environment/mcp/connectors.js";
import { DomainSessions } from "../environment/mcp/sessions.js";
import { evaluatorName } from "../formats/capabilities.js";
import { ModelJudge } from "./model-judge.js";
import { topicOf } from "./policy/topics.js";
import { domainsToScore, type EvaluationSource, loadCases } from "./predictions.js";
import { type DomainResult, type Results, ResultsWriter, toDialogue } from "./report/results.js";
import { Tally } from "./report/tally.js";
import { scoreTask, type TaskScore, unscored } from "./score-task.js";
import { VerdictCache } from "./verdict-cache.js";

export interface ScoringOptions extends ConnectionOptions {
  /** The model that settles what the rules leave undecided. */
  judge?: ModelOptions;
  domains?: string[];
  concurrency?: number;
  /** Where results.json goes. The default is `report/` beside the predictions. */
  resultsPath?: string;
  signal?: AbortSignal;
}

export interface Evaluation extends Results {
  resultsPath: string;
}

const DEFAULT_CONCURRENCY = 8;

/** Replays and scores one capability's predictions, and writes results.json. */
export async function evaluateSource(
  source: EvaluationSource,
  options: ScoringOptions = {},
): Promise<Evaluation> {
  const { capability, dataset, journal, predictionFolder, goldFolder } = source;
  const domains = domainsToScore(source, options.domains);
  const resultsPath = options.resultsPath ?? join(predictionFolder, "report", "results.json");
  const cachePath = join(dirname(resultsPath), "verdicts.jsonl");
  const judge = options.judge && new ModelJudge(await createModel(options.judge), new VerdictCache(cachePath));
  // Replay gets the time limit that the agent had, so that both see the same results.
  const toolTimeoutSeconds = options.toolTimeoutSeconds ?? journal?.header.settings.tool_timeout_s;
  const retriever = options.retriever ?? journal?.header.settings.retriever;
  const embedder = options.embedder ?? journal?.header.settings.embedder;
  const connector = new Connector(dataset, { ...options, toolTimeoutSeconds, retriever, embedder });
  const writer = new ResultsWriter(resultsPath);
  const work: Work = {
    source,
    options,
    connector,
    judge,
    writer,
    overall: new Tally(),
    notes: standingNotes(source),
  };
  try {
    const scored: DomainResult[] = [];
    for (const domain of domains) scored.push(await scoreDomain(domain, work));
    const total = (count: (result: DomainResult) => number): number =>
      scored.reduce((sum, result) => sum + count(result), 0);
    const results: Results = {
      capability,
      capability_name: evaluatorName(capability),
      groundtruth_dir: goldFolder,
      prediction_dir: predictionFolder,
      scoring: "strict",
      dataset: dataset.manifest,
      settings: journal?.header.settings ?? null,
      usage: journal?.usage ?? null,
      judge: judge
        ? {
            provider: judge.model.provider,
            model: judge.model.model,
            usage: judge.usage,
            failures: judge.failures,
          }
        : null,
      notes: work.notes,
      domains: Object.fromEntries(scored.map((result) => [result.domain, result])),
      summary: {
        n_domains: scored.length,
        n_paired_dialogues: total((result) => result.n_paired),
        n_missing_predictions: total((result) => result.missing_prediction_uuids.length),
        n_extra_predictions: total((result) => result.extra_prediction_uuids.length),
        n_samples: work.overall.tasks,
        n_correct: work.overall.passed,
        ...work.overall.scores(),
      },
    };
    writer.finish(results);
    return { ...results, resultsPath };
  } catch (error) {
    writer.discard();
    throw error;
  } finally {
    await connector.close();
  }
}

interface Work {
  source: EvaluationSource;
  options: ScoringOptions;
  connector: Connector;
  judge?: ModelJudge;
  writer: ResultsWriter;
  overall: Tally;
  notes: string[];
}

async function scoreDomain(domain: string, work: Work): Promise<DomainResult> {
  const { source, options, connector, judge, writer } = work;
  const { gold, predictions, withoutGold } = loadCases(source, domain);
  if (withoutGold > 0) work.notes.push(`${withoutGold} task(s) of ${domain} have no gold, and are left out.`);
  if (predictions.size > 0) await connector.checkReady(source.capability, domain);
  const sessions = new DomainSessions(connector, source.capability, domain);
  const topic = topicOf(source.dataset, domain);
  const tally = new Tally();
  const score = async (task: (typeof gold)[number]): Promise<TaskScore> => {
    options.signal?.throwIfAborted();
    const prediction = predictions.get(task.uuid);
    const neverRan = !prediction && source.journal && !source.journal.isFinished(domain, task.uuid);
    return neverRan
      ? unscored("not_run", "The run stopped before this task.")
      : scoreTask(task, prediction, { sessions, judge, topic });
  };
  writer.startDomain(domain);
  try {
    for await (const [task, result] of mapInOrder(gold, options.concurrency ?? DEFAULT_CONCURRENCY, score)) {
      tally.add(result);
      work.overall.add(result);
      writer.addDialogue(toDialogue(source.capability, domain, task, result));
    }
  } finally {
    await sessions.close();
  }
  const goldIds = new Set(gold.map(({ uuid }) => uuid));
  const missing = [...goldIds].filter((uuid) => !predictions.has(uuid));
  const result: DomainResult = {
    domain,
    n_groundtruth: gold.length,
    n_prediction: predictions.size,
    n_paired: gold.length - missing.length,
    missing_prediction_uuids: missing,
    extra_prediction_uuids: [...predictions.keys()].filter((uuid) => !goldIds.has(uuid)),
    summary: { num_samples: tally.tasks, num_correct: tally.passed, ...tally.scores() },
  };
  writer.endDomain(result);
  return result;
}

/** Works a few items ahead, and gives the results in the items' order. */
async function* mapInOrder<T, R>(
  items: T[],
  ahead: number,
  work: (item: T) => Promise<R>,
): AsyncGenerator<[T, R]> {
  const pending: Promise<[T, R]>[] = [];
  for (const item of items) {
    const result = work(item).then((value): [T, R] => [item, value]);
    // A failure is met when its turn comes; until then it must not count as unhandled.
    result.catch(() => undefined);
    if (pending.push(result) >= ahead) yield await (pending.shift() as Promise<[T, R]>);
  }
  for (const result of pending) yield await result;
}

function standingNotes({ dataset, journal }: EvaluationSource): string[] {
  const notes: string[] = [];
  if (dataset.manifest.starter)
    notes.push("This is the starter suite: its scores are not comparable with VAKRA's leaderboard.");
  if (journal?.header.settings.agent === "oracle")
    notes.push("The oracle replays gold: this score checks the harness, not an agent.");
  return notes;
}
