interface Waiter {
  isAlone: boolean;
  start(): void;
}

/** Lets many in together, or one alone, in the order in which they came. */
export class Turns {
  private readonly waiting: Waiter[] = [];
  private inside = 0;
  private isExclusive = false;

  /** Resolves to the function that ends the turn. */
  take(isAlone: boolean): Promise<() => void> {
    return new Promise((resolve) => {
      this.waiting.push({ isAlone, start: () => resolve(() => this.end()) });
      this.advance();
    });
  }

  private end(): void {
    this.inside--;
    this.advance();
  }

  private advance(): void {
    for (let [next] = this.waiting; next; [next] = this.waiting) {
      if (this.inside > 0 && (this.isExclusive || next.isAlone)) return;
      this.waiting.shift();
      this.inside++;
      this.isExclusive = next.isAlone;
      next.start();
    }
  }
}
