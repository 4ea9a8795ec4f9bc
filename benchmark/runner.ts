import { setImmediate as nextTurn } from "node:timers/promises";
import { modelNotes } from "../evaluator/report/model-notes.js";
import {
  Journal,
  promptVersionOf,
  type RunHeader,
  type RunSettings,
  type TaskEntry,
} from "../formats/journal.js";
import type { ModelFacts } from "../formats/model-tally.js";
import { keyOf, type SuiteKey } from "../formats/suite-key.js";
import type { Task } from "../formats/task.js";
import type { Usage } from "../formats/usage.js";
import { redact } from "../util/secrets.js";
import { type Attempt, attemptTask } from "./attempt.js";
import { keysInWork } from "./hide-secrets.js";
import type { JournalWriter } from "./journal-writer.js";
import type { MeterSetup } from "./metering/meter.js";
import { episodeContextOf } from "./mounted-suite.js";
import { OpeningCrashes } from "./opening-crashes.js";
import { type RunPlan, tasksOf } from "./plan.js";
import { RunLog } from "./run-log.js";

/** This many faults with no finished task between them mean that something is down. */
const MAX_FAULTS_IN_A_ROW = 3;

const UNMETERED =
  "The first task asked no model through the gateway. --max-cost limits only requests that go through it.";

const HOLDS_KEY =
  "holds a secret in its answer, a call or a result. Those are stored as they are, so do not share this run.";

export interface Progress extends SuiteKey {
  folder: string;
  total: number;
  /** Tasks with a result that stands, including those from before the run was resumed. */
  finished: number;
  /** The task that has just ended. Absent in the first report. */
  entry?: TaskEntry;
  /** What the user should know about the run. */
  remarks?: string[];
}

export interface RunControls {
  concurrency: number;
  /** Runs a task when a place is free. Suites that run side by side share the places. */
  limit<T>(task: () => Promise<T>): Promise<T>;
  metering: MeterSetup;
  maxCost?: number;
  /** Counts the crashes with which a run opens as failures, however many and alike. */
  keepGoing?: boolean;
  /** Has tasks attempted elsewhere. Undefined when the run was interrupted first. */
  dispatch?(task: Task, header: RunHeader, signal?: AbortSignal): Promise<Attempt | undefined>;
  onTask?(entry: TaskEntry, settings: RunSettings): void;
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
}

export interface RunOutcome extends SuiteKey {
  folder: string;
  total: number;
  finished: number;
  /** Why tasks are left, when some are. */
  stopped?: string;
  usage: Usage;
  /** Null when no model request was metered. */
  models: ModelFacts | null;
  /** What a reader must know about how the model was asked. */
  notes: string[];
  /** Equal for two runs that did the same, whenever and wherever they ran. */
  content_sha256: string;
}

/** A content filter may let a task through another time, so a resumed run tries those too. */
const isPending = (journal: Journal, domain: string, uuid: string): boolean =>
  !journal.isFinished(domain, uuid) || journal.outcomeOf(domain, uuid) === "refused";

/** Runs the tasks of one suite that its journal does not yet hold a result for. */
export class Runner {
  private readonly log: RunLog;
  private readonly progress: Progress;
  /** How many tasks are queued or running in each domain that is in use. */
  private readonly tasksLeft = new Map<string, number>();
  private readonly crashes: OpeningCrashes;
  private hasWarnedOfKey = false;
  private faultsInARow = 0;
  private refusals = 0;
  private lastFault?: string;
  private halted = false;
  private readonly metering: MeterSetup;

  constructor(
    private readonly plan: RunPlan,
    private readonly folder: string,
    private readonly writer: JournalWriter,
    private readonly controls: RunControls,
  ) {
    const { settings, tasks } = plan.header;
    const finished = settings.domains.flatMap((domain) =>
      writer.journal.uuids(domain).filter((uuid) => !isPending(writer.journal, domain, uuid)),
    ).length;
    const total = Object.values(tasks).reduce((sum, count) => sum + count, 0);
    this.progress = { ...keyOf(settings), folder, total, finished };
    this.log = new RunLog(folder);
    this.crashes = new OpeningCrashes(!controls.keepGoing);
    const replayed = plan.replayOf === undefined ? undefined : Journal.open(plan.replayOf);
    const recorded = (domain: string, uuid: string): TaskEntry["exchanges"] =>
      replayed?.entry(domain, uuid)?.exchanges;
    this.metering = plan.replayOf === undefined ? controls.metering : { ...controls.metering, recorded };
  }

  async run(): Promise<RunOutcome> {
    const { suite, header, notices } = this.plan;
    const { journal } = this.writer;
    this.log.write(
      `start: ${this.progress.finished} of ${this.progress.total} finished, dataset ${header.dataset.name}, ${JSON.stringify(header.settings)}`,
    );
    for (const notice of notices) this.log.write(notice);
    this.controls.onProgress?.({ ...this.progress, remarks: notices });
    if (!this.controls.dispatch) suite.warmUp?.(episodeContextOf(header.settings));
    try {
      const queue = this.pendingTasks();
      const atOnce = Math.min(this.controls.concurrency, suite.maxConcurrency ?? Infinity);
      const lanes = await Promise.allSettled(Array.from({ length: atOnce }, () => this.lane(queue)));
      for (const lane of lanes) if (lane.status === "rejected") throw lane.reason;
      this.recordHeldCrashes();
      suite.export?.(journal, this.folder);
      // With every task refused there is no score at all, which must not pass for a finished run.
      if (this.refusals > 0 && this.refusals === this.progress.total) {
        this.progress.finished = 0;
        this.lastFault = "The provider's content filter refused every task. Check its settings.";
      }
      const { total, finished } = this.progress;
      const reason = this.controls.signal?.aborted ? "The run was interrupted." : this.lastFault;
      const stopped = finished < total ? reason : undefined;
      this.log.write(`end: ${finished} of ${total} finished. ${stopped ?? ""}`);
      return {
        ...this.progress,
        stopped,
        usage: journal.usage,
        models: journal.models.facts() ?? null,
        notes: modelNotes(journal, this.controls.maxCost),
        content_sha256: this.writer.seal(this.controls.maxCost),
      };
    } finally {
      await Promise.all([...this.tasksLeft.keys()].map((domain) => suite.closeDomain?.(domain)));
      this.log.close();
    }
  }

  /**
   * Domains are loaded as their turn comes, and one's last tasks overlap with the next one's first.
   * Tasks that were tried before come last, the longest ago first, so that no lasting fault keeps another task from running.
   */
  private *pendingTasks(): Generator<Task> {
    const { suite, header } = this.plan;
    const { journal } = this.writer;
    const retries: { domain: string; offset: number; read(): Task }[] = [];
    for (const domain of header.settings.domains) {
      const { uuids, index } = tasksOf(suite, header.settings, domain);
      const untried: string[] = [];
      for (const uuid of uuids.filter((one) => isPending(journal, domain, one))) {
        const offset = journal.offsetOf(domain, uuid);
        if (offset === undefined) untried.push(uuid);
        else retries.push({ domain, offset, read: () => index.get(uuid) as Task });
      }
      this.addTasksLeft(domain, untried.length);
      for (const uuid of untried) yield index.get(uuid) as Task;
    }
    for (const { domain } of retries) this.addTasksLeft(domain, 1);
    for (const { read } of retries.sort((left, right) => left.offset - right.offset)) yield read();
  }

  private addTasksLeft(domain: string, change: number): void {
    const left = (this.tasksLeft.get(domain) ?? 0) + change;
    if (left > 0) this.tasksLeft.set(domain, left);
    else this.tasksLeft.delete(domain);
  }

  private async lane(queue: Generator<Task>): Promise<void> {
    // A lane that leaves this loop closes the queue, which ends the other lanes too.
    for (const task of queue) {
      if (!(await this.crashes.mayStart())) return;
      let attempt: Attempt | undefined;
      try {
        attempt = await this.controls.limit(() => this.attempt(task));
      } finally {
        for (const ready of this.crashes.take(attempt)) this.record(ready);
      }
      if (!attempt) return;
      this.addTasksLeft(task.domain, -1);
      if (!this.tasksLeft.has(task.domain)) await this.plan.suite.closeDomain?.(task.domain);
      // An agent that never waits for I/O would otherwise keep Ctrl-C from being heard.
      await nextTurn();
    }
  }

  private async attempt(task: Task): Promise<Attempt | undefined> {
    const { suite, agent, gateway, header, rank } = this.plan;
    const { signal, dispatch } = this.controls;
    if (this.halted || signal?.aborted) return undefined;
    if (dispatch) return dispatch(task, header, signal);
    return attemptTask(task, {
      agent,
      gateway,
      rank,
      metering: this.metering,
      settings: header.settings,
      promptVersion: promptVersionOf(header),
      suite,
      signal,
    });
  }

  private recordHeldCrashes(): void {
    const { total, finished } = this.progress;
    const { attempts, areResults, isBroken } = this.crashes.finish(total - finished, total);
    for (const attempt of attempts)
      this.record(areResults ? attempt : { ...attempt, entry: { ...attempt.entry, to_retry: true } });
    if (!isBroken) return;
    const error = redact(attempts[0]?.entry.error ?? "").replace(/\.$/, "");
    this.lastFault = `The first ${attempts.length} tasks all ended with the same agent error: ${error}. Mend the agent and resume, or add --keep-going to count such tasks as failed.`;
  }

  private record({ entry: attempted, offer, fatal }: Attempt): void {
    const entry = this.writer.appendTask(attempted, offer);
    this.controls.onTask?.(entry, this.plan.header.settings);
    this.log.write(
      `${entry.domain} ${entry.uuid} ${entry.outcome} ${entry.calls.length} call(s) ${entry.duration_s} s ${entry.error}`,
    );
    if (entry.outcome === "refused") this.refusals++;
    if (entry.outcome === "harness_fault") {
      this.lastFault = entry.error;
      this.halted ||= fatal || ++this.faultsInARow >= MAX_FAULTS_IN_A_ROW;
    } else if (!entry.to_retry) {
      this.faultsInARow = 0;
      this.progress.finished++;
    }
    // A budget that limits nothing should be known now, not after the money is gone.
    const isFirstResult = entry.outcome === "answered" && this.progress.finished === 1;
    const mayBeUnmetered = isFirstResult && this.plan.gateway && this.controls.maxCost !== undefined;
    const notices = mayBeUnmetered && !this.writer.journal.models.facts() ? [UNMETERED] : [];
    if (!this.hasWarnedOfKey && keysInWork(entry).length > 0) {
      this.hasWarnedOfKey = true;
      notices.push(`Task ${entry.uuid} of ${entry.domain} ${HOLDS_KEY}`);
    }
    this.controls.onProgress?.({ ...this.progress, entry, remarks: notices.length > 0 ? notices : undefined });
  }
}
