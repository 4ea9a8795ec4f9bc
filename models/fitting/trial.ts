import type { ApiName } from "../api-name.js";
import type { Adaptation } from "./adaptation.js";
import type { Composed } from "./compose.js";

const MAX_ADAPTATIONS = 12;

const isSame = (left: Adaptation, right: Adaptation): boolean =>
  left.api === right.api && left.note === right.note;

/** What has been tried for one request, on top of what its server is known to need. */
export class Trial {
  readonly triedApis = new Set<ApiName>();
  /** The tokens at which the server cut the reply, once it has. */
  cutAt?: number;
  private own: Adaptation[] = [];

  constructor(private readonly learned: Adaptation[]) {}

  /** After a cut, going without a limit is no remedy, since the server's own is what cut the reply. */
  get adaptations(): Adaptation[] {
    return [...this.learned.filter(({ dropsLimit }) => !dropsLimit || this.cutAt === undefined), ...this.own];
  }

  noteCut(tokens: number): void {
    this.cutAt = tokens;
    this.own = this.own.filter(({ dropsLimit }) => !dropsLimit);
  }

  /** Takes the first of these that the request did not have. False when there is none. */
  adapt({ applied }: Composed, candidates: Adaptation[]): boolean {
    const fresh = candidates.find(
      (candidate) => ![...applied, ...this.own].some((known) => isSame(known, candidate)),
    );
    if (!fresh || this.own.length >= MAX_ADAPTATIONS) return false;
    this.own.push(fresh);
    return true;
  }

  /** Takes back the latest adaptation if it was a switch of API, and says to which. */
  undoSwitch(): ApiName | undefined {
    return this.own.at(-1)?.switchTo && this.own.pop()?.switchTo;
  }

  /** Only what has led to a reply is kept, so that a wrong guess does not outlive its request. */
  remember({ applied }: Composed, wasCut: boolean): void {
    for (const adaptation of applied) {
      if (adaptation.isOneOff || (wasCut && adaptation.defaultLimit !== undefined)) continue;
      const known = this.learned.findIndex((other) => isSame(other, adaptation));
      this.learned[known < 0 ? this.learned.length : known] = adaptation;
    }
  }
}
