const MAX_REFUSALS = 1000;

/** The replies to what an agent asks after its task has ended. */
export class Refusals {
  private count = 0;

  /** A loop that catches every error would spin for ever without yielding, so in the end it gets no reply. */
  next(reason: unknown): Promise<never> {
    return ++this.count > MAX_REFUSALS ? new Promise(() => undefined) : Promise.reject(reason);
  }
}
