import type { Attempt } from "./attempt.js";

/** So many crashes, all alike and before any other result, mean that the agent is broken and not the tasks hard. */
const ENOUGH_CRASHES = 5;
/** The same, where these are all the tasks that the run has. */
const ENOUGH_OF_A_WHOLE_RUN = 3;

/** An error without what differs from task to task: ids, numbers and quoted text. Its file and line stay. */
function kindOf(error: string): string {
  const place = / \([^()]+:\d+\)$/.exec(error)?.[0] ?? "";
  const message = error.slice(0, error.length - place.length);
  return (
    message.replace(/"[^"]*"|(?<!\w)'[^']*'|[\w-]+/g, (word) => (/^["']|\d/.test(word) ? "*" : word)) + place
  );
}

/** Holds back the crashes with which a run opens, until it is clear whether they are results or a broken agent. */
export class OpeningCrashes {
  private held: Attempt[] = [];
  private running = 0;
  private readonly waiting: (() => void)[] = [];

  constructor(private isWatching: boolean) {}

  /** Waits while the tasks that are running may yet show the agent to be broken. False once they have. */
  async mayStart(): Promise<boolean> {
    while (this.held.length > 0 && this.held.length + this.running >= ENOUGH_CRASHES) {
      if (this.running === 0) return false;
      await new Promise<void>((resolve) => this.waiting.push(resolve));
    }
    this.running++;
    return true;
  }

  /** Takes a task's attempt, or none if it was interrupted, and gives those that can be recorded now. */
  take(attempt: Attempt | undefined): Attempt[] {
    this.running--;
    for (const wake of this.waiting.splice(0)) wake();
    if (!attempt) return [];
    const { outcome, error } = attempt.entry;
    if (!this.isWatching || outcome === "harness_fault") return [attempt];
    this.held.push(attempt);
    if (outcome === "agent_error" && kindOf(error) === kindOf(this.held[0]?.entry.error ?? "")) return [];
    this.isWatching = false;
    return this.held.splice(0);
  }

  /** What is still held when no task is left to start, and whether it is to be tried again on resuming. */
  finish(tasksLeft: number, total: number): { attempts: Attempt[]; areResults: boolean; isBroken: boolean } {
    const attempts = this.held.splice(0);
    const isBroken =
      attempts.length >= ENOUGH_CRASHES ||
      (attempts.length >= ENOUGH_OF_A_WHOLE_RUN && attempts.length === total);
    return { attempts, isBroken, areResults: !isBroken && attempts.length === tasksLeft };
  }
}
