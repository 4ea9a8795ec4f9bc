import { setMaxListeners } from "node:events";
import { mkdirSync } from "node:fs";
import pLimit from "p-limit";
import { JournalWriter } from "../benchmark/journal-writer.js";
import type { RunPlan } from "../benchmark/plan.js";
import { createDefaultFolder, removeDerivedFiles, removeRun } from "../benchmark/run-folder.js";
import { type Progress, type RunControls, Runner, type RunOutcome } from "../benchmark/runner.js";
import { settingsOfRepeat } from "../benchmark/settings.js";
import type { TracingOptions } from "../benchmark/tracing/tracer.js";
import { type Evaluation, evaluateWith, notesOnChanges } from "../evaluator/evaluate.js";
import { createJudge, SELF } from "../evaluator/model-judge.js";
import { writeOverview } from "../evaluator/report/overview.js";
import type { ScoringChoices } from "../evaluator/scoring-choices.js";
import { readExclusions } from "../formats/findings.js";
import { Journal, type RunHeader } from "../formats/journal.js";
import { repeatFolder } from "../formats/report-files.js";
import { InputError, requireWhole } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import { registerEnvironmentSecrets } from "../util/secrets.js";
import { type MeteringOptions, meterSetup, spentSoFar } from "./metering.js";
import { type Cleanup, type PreparedRun, type PrepareOptions, prepareRun } from "./prepare-run.js";
import { targetsOf } from "./run-targets.js";
import { judgeOfRun, type ModelAccess } from "./self-judge.js";

const DEFAULT_CONCURRENCY = 4;
/** With a queue the workers set the pace, and this many tasks are out at a time. */
const DEFAULT_QUEUED_TASKS = 512;

export interface RunOptions
  extends PrepareOptions,
    MeteringOptions,
    Pick<ScoringChoices, "exclude" | "allowChangedData"> {
  /** How many tasks run at a time, over all domains and capabilities. */
  concurrency?: number;
  /** Runs the capabilities side by side, not one after another. */
  parallel?: boolean;
  /** False leaves the run unscored. */
  evaluate?: boolean;
  /** Sends OpenTelemetry spans. */
  tracing?: TracingOptions;
  /** Goes on although the first tasks all crash alike, and counts them as failed. */
  keepGoing?: boolean;
  onProgress?(progress: Progress): void;
}

export interface RunResult extends RunOutcome {
  dataset: RunHeader["dataset"];
  settings: RunHeader["settings"];
  evaluation?: Evaluation;
  /** Why there is no evaluation, when there is none. */
  notScored?: string;
}

export async function runBenchmark(options: RunOptions): Promise<RunResult[]> {
  const { signal } = options;
  requireWhole("concurrency", options.concurrency ?? 1, 1);
  registerEnvironmentSecrets();
  // A judge with no key should stop the run now, not after it has been paid for.
  if (options.judge && options.judge.provider !== SELF) await createJudge(options.judge);
  if (options.exclude) readExclusions(options.exclude, {});
  if (signal) setMaxListeners(0, signal);
  const targets = await targetsOf(options);
  const cleanups: Cleanup[] = [];
  try {
    const prepared: PreparedRun[] = [];
    const shared = { cleanups, fileHosts: new Map() };
    for (const target of targets) prepared.push(await prepareRun(target, targets.length > 1, options, shared));
    for (const run of prepared) await checkScoring(run, options);
    const controls = await controlsFor(prepared, options, cleanups);
    // Every journal is begun first, so that a resumed run knows of capabilities that never got their turn.
    const runs = prepared.map((run) => begin(run, options, cleanups));
    const results: RunResult[] = [];
    if (options.parallel)
      results.push(...(await allOrFirstError(runs.map((run) => execute(run, options, controls)))));
    else for (const run of runs) results.push(await execute(run, options, controls));
    if (options.output && results.filter(({ evaluation }) => evaluation).length > 1)
      writeOverview(options.output);
    return results;
  } finally {
    for (const cleanup of cleanups.reverse()) await cleanup();
  }
}

/** Finds now whatever would keep the run from being scored, before it has cost anything. */
async function checkScoring({ plan, folder, earlier }: PreparedRun, options: RunOptions): Promise<void> {
  const scorer = await plan.suite.openScorer(plan.header.settings);
  try {
    // Resuming removes the report, which a run that then cannot be scored would have lost.
    if (folder && earlier && options.evaluate !== false)
      notesOnChanges(scorer, { folder, journal: earlier }, { allowChangedData: options.allowChangedData });
  } finally {
    await scorer.close();
  }
  const ownModel =
    options.judge?.provider === SELF && judgeOfRun(options.judge, plan.header, accessOf(plan, options));
  if (ownModel) await createJudge(ownModel);
}

/** What the suites of one run share: places, budgets, the queue and the tracer. */
async function controlsFor(
  runs: PreparedRun[],
  options: RunOptions,
  cleanups: Cleanup[],
): Promise<RunControls> {
  const { queue, tracing, signal, onProgress, onWarning } = options;
  const concurrency = options.concurrency ?? (queue ? DEFAULT_QUEUED_TASKS : DEFAULT_CONCURRENCY);
  // A budget holds until it is raised.
  const maxCost =
    options.maxCost ??
    runs
      .map(({ earlier }) => earlier?.seal?.max_cost ?? earlier?.header.max_cost)
      .find((cost) => cost !== undefined);
  for (const { plan, earlier } of runs) if (!earlier) plan.header.max_cost = maxCost;
  const spent = spentSoFar(runs);
  const metering = await meterSetup(
    { ...options, maxCost, baseUrl: options.baseUrl ?? runs[0]?.plan.header.server },
    runs.map(({ plan }) => plan.header.settings),
    spent,
  );
  const controls: RunControls = {
    concurrency,
    limit: pLimit(concurrency),
    metering,
    maxCost,
    keepGoing: options.keepGoing,
    signal,
    onProgress,
  };
  if (tracing) {
    const tracer = await (await import("../benchmark/tracing/tracer.js")).startTracing(tracing);
    cleanups.push(() => tracer.close().then((warning) => void (warning && onWarning?.(warning))));
    controls.onTask = tracer.add;
  }
  if (queue) {
    if (options.replay) throw new InputError("--replay and --queue contradict each other.", "Give one.");
    const limits = {
      maxCost,
      spent,
      requestsPerMinute: options.requestsPerMinute,
      prices: metering.prices.ownRates,
    };
    const dispatcher = await (await import("../benchmark/queue/dispatcher.js")).openDispatcher(
      queue,
      runs.map(({ plan }) => plan.header),
      limits,
      onWarning,
    );
    cleanups.push(dispatcher.close);
    controls.dispatch = dispatcher.dispatch;
  }
  return controls;
}

interface BegunRun extends PreparedRun {
  folder: string;
  writer: JournalWriter;
}

function begin(run: PreparedRun, { overwrite }: RunOptions, cleanups: Cleanup[]): BegunRun {
  const { header } = run.plan;
  const folder = run.folder ?? createDefaultFolder(header.settings);
  if (!run.folder) cleanups.push(lockFolder(folder));
  if (overwrite) removeRun(folder, header.settings);
  if (run.earlier) removeDerivedFiles(folder, header.settings);
  const writer = writerFor(folder, header, run.earlier);
  cleanups.push(() => writer.close());
  return { ...run, folder, writer };
}

function writerFor(folder: string, header: RunHeader, earlier: Journal | undefined): JournalWriter {
  if (!earlier) return JournalWriter.create(folder, header);
  return earlier.header === header
    ? JournalWriter.continue(earlier)
    : JournalWriter.continueAs(earlier, header);
}

async function execute(
  { plan, folder, writer }: BegunRun,
  options: RunOptions,
  controls: RunControls,
): Promise<RunResult> {
  const { suite, header } = plan;
  let outcome = await new Runner(plan, folder, writer, controls).run();
  for (let repeat = 2; repeat <= (header.settings.repeats ?? 1) && !outcome.stopped; repeat++) {
    const { total, finished, stopped } = await runRepeat(plan, repeatFolder(folder, repeat), repeat, controls);
    outcome = { ...outcome, total: outcome.total + total, finished: outcome.finished + finished, stopped };
  }
  await suite.close();
  const result: RunResult = { ...outcome, dataset: header.dataset, settings: header.settings };
  const later = `Score it with: toolgauge evaluate ${folder}`;
  if (options.evaluate === false || options.signal?.aborted) return { ...result, notScored: later };
  const notScored = suite.whyUnscored?.(header.settings.domains);
  if (notScored) return { ...result, notScored };
  const { exclude, allowChangedData, concurrency, signal } = options;
  const judge = judgeOfRun(options.judge, header, accessOf(plan, options));
  const choices = { judge, exclude, allowChangedData, concurrency, signal };
  const scorer = await suite.openScorer(header.settings);
  try {
    return { ...result, evaluation: await evaluateWith(scorer, { folder, journal: writer.journal }, choices) };
  } catch (error) {
    if (signal?.aborted) return { ...result, notScored: later };
    throw error;
  } finally {
    await scorer.close();
  }
}

function accessOf({ baseUrl }: RunPlan, { apiKey, extraBody, extraHeaders }: RunOptions): ModelAccess {
  return { baseUrl, apiKey, extraBody, extraHeaders };
}

/** A later repeat is a run of its own, inside the first one's folder and under its lock. */
async function runRepeat(
  first: RunPlan,
  folder: string,
  repeat: number,
  controls: RunControls,
): Promise<RunOutcome> {
  const settings = settingsOfRepeat(first.header.settings, repeat);
  const earlier = Journal.open(folder);
  const plan = {
    ...first,
    notices: [],
    replayOf: first.replayOf && repeatFolder(first.replayOf, repeat),
    header: earlier?.header ?? { ...first.header, settings },
  };
  mkdirSync(folder, { recursive: true });
  removeDerivedFiles(folder, settings);
  const writer = writerFor(folder, plan.header, earlier);
  // The first repeat has shown that the agent works.
  return new Runner(plan, folder, writer, { ...controls, keepGoing: true }).run().finally(() => writer.close());
}

/** Waits for all, so that nothing is still writing when the folders are unlocked. */
async function allOrFirstError<T>(promises: Promise<T>[]): Promise<T[]> {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}
