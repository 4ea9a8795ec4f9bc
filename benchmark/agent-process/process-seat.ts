import type { AgentContext, AgentInterface, AgentResponse, Message } from "../../agents/agent-interface.js";
import type { Outcome } from "../../formats/journal.js";
import { type Isolation, mayBeOthersDoing, type Seat, type TaskLimits } from "../agent-host.js";
import { TimeLimitError } from "../task-clock.js";
import { type AgentProcess, plainReason } from "./agent-process.js";
import { LINGER_MS, type Stopped } from "./messages.js";

/** A process that takes longer than this to hear of a task's end is blocked. */
const BLOCKED_MS = 2000;
/** A task that ran out of time is tried again if its process was busy for this share of it. */
const BUSY_SHARE = 0.1;
/** Or if it hung for this share, since it may have waited for a lock that another task held. */
const IDLE_SHARE = 0.25;

export interface SeatTerms {
  isolation: Isolation;
  limits: TaskLimits;
  maxTools?: number;
  /** `isHung` says that the task's code still runs. */
  onLeave(verdict: { isHung: boolean; retry?: Isolation }): void;
}

/** One try at one task in an agent file's process. It knows whether a failure can be laid at this task's door. */
export class ProcessSeat implements Seat {
  readonly agent: AgentInterface;
  private task = 0;
  private isRunning = false;
  private lingers = false;
  private busyAtStart = 0;
  /** True when the process ended under the task. */
  private wasCutOff = false;
  private stopping?: Promise<Stopped | undefined>;

  constructor(
    private readonly process: AgentProcess,
    private readonly terms: SeatTerms,
  ) {
    this.agent = { maxTools: terms.maxTools, run: (input, context) => this.run(input, context) };
  }

  async aftermath(): Promise<void> {
    if (!this.lingers) return;
    // Another task may keep the process busy for as long as its own limit allows.
    const patience = this.terms.limits.seconds * 1000 + LINGER_MS;
    await this.unlessBlocked(this.noting(this.process.channel.ask("linger", { task: this.task })), patience);
  }

  async leave(outcome: Outcome | undefined): Promise<Isolation | undefined> {
    const stopped = outcome && (await this.stopping);
    this.process.dismiss(this.task);
    if (stopped) this.process.busyMs = stopped.busyMs;
    const retry = this.retryAfter(outcome, stopped);
    this.terms.onLeave({ isHung: stopped?.isRunning ?? false, retry });
    return retry;
  }

  private retryAfter(outcome: Outcome | undefined, stopped: Stopped | undefined): Isolation | undefined {
    const { death, tasksTaken } = this.process;
    const { isolation } = this.terms;
    const wasOnlyTask = tasksTaken === 1;
    if (wasOnlyTask || isolation === "fresh" || !mayBeOthersDoing(outcome)) return undefined;
    if (!this.wasCutOff)
      return outcome === "time_limit" && stopped && this.mayBeHeldUp(stopped) ? "fresh" : undefined;
    if (death?.task === this.task && death.tasksInFlight === 1) return undefined;
    // A block costs a whole time limit each time, so the next try is the one that leaves no doubt.
    return isolation === "shared" && !death?.wasBlocked ? "alone" : "fresh";
  }

  private mayBeHeldUp({ busyMs, idleMs, isRunning }: Stopped): boolean {
    const limitMs = this.terms.limits.seconds * 1000;
    return busyMs - this.busyAtStart > BUSY_SHARE * limitMs || (isRunning && idleMs > IDLE_SHARE * limitMs);
  }

  private async run(input: string | Message[], given: AgentContext): Promise<AgentResponse> {
    const { tools: _tools, record: _record, signal, meter, ...context } = given;
    const task = this.process.admit(given);
    this.task = task;
    this.isRunning = true;
    // The process may be blocked already, and then hears of the task only later.
    this.busyAtStart = this.process.busyMs;
    const stopped = new Promise<never>((_resolve, reject) => {
      signal.addEventListener("abort", () => this.stop(signal.reason).then(() => reject(signal.reason)));
    });
    const start = { task, input, context, hasMeter: Boolean(meter), maxCalls: this.terms.limits.toolCalls };
    const running = this.noting(this.process.channel.ask("run", start)).finally(() => {
      this.isRunning = false;
    });
    const { response, lingers, busyMs } = await Promise.race([running, stopped]);
    this.process.busyMs = busyMs;
    this.lingers = lingers;
    return response;
  }

  private async stop(reason: unknown): Promise<void> {
    if (!this.isRunning && !(reason instanceof TimeLimitError)) return;
    const asked = this.noting(
      this.process.channel.ask("stop", { task: this.task, reason: plainReason(reason) }),
    );
    this.stopping = this.unlessBlocked(asked, BLOCKED_MS).catch(() => undefined);
    await this.stopping;
  }

  private noting<T>(reply: Promise<T>): Promise<T> {
    return reply.catch((error) => {
      this.wasCutOff ||= error === this.process.death?.error;
      throw error;
    });
  }

  private unlessBlocked<T>(reply: Promise<T>, milliseconds: number): Promise<T> {
    const kill = (): void => this.process.kill("The agent blocked its process, which was killed.", true);
    const timer = setTimeout(kill, milliseconds).unref();
    return reply.finally(() => clearTimeout(timer));
  }
}
