import pLimit from "p-limit";

/** Lets tasks start servers and read state side by side, and lets one piece of work hold all of that up. */
export class Traffic {
  private readonly running = new Set<Promise<unknown>>();
  private readonly inTurn = pLimit(1);
  private pause?: Promise<unknown>;

  async shared<T>(work: () => Promise<T>): Promise<T> {
    while (this.pause) await this.pause;
    const result = work();
    const settled = result.catch(() => undefined).finally(() => this.running.delete(settled));
    this.running.add(settled);
    return result;
  }

  /** Waits for the work that has asked so far to be alone. */
  drained(): Promise<void> {
    return this.inTurn(() => undefined);
  }

  /** Starts once the shared work under way has ended. New shared work waits for it. */
  alone<T>(work: () => Promise<T>): Promise<T> {
    return this.inTurn(() => {
      const result = Promise.all(this.running).then(work);
      this.pause = result
        .catch(() => undefined)
        .finally(() => {
          this.pause = undefined;
        });
      return this.pause.then(() => result);
    });
  }
}
