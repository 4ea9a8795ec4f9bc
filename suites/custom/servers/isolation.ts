// Finds state that outlives a task, by comparing what the task's own state calls read. It sends no write but `reset`.
import { setTimeout as sleep } from "node:timers/promises";
import type { Step } from "../../../formats/suite-file/schema.js";
import type { ToolArguments } from "../../../formats/tools.js";
import { HarnessFault } from "../../../util/errors.js";
import { canonicalJson } from "../../../util/json.js";
import type { Reading } from "../end-state.js";
import { mapTexts } from "../scratch-path.js";

/** A tool whose results differ each time proves nothing, and each try holds up the other tasks. */
const MAX_TRIES_PER_TOOL = 3;
/** More fresh readings that must bear a suspicion out. The pause lets a clock that counts seconds move on. */
const CONFIRMATIONS = 2;
const PAUSE_MS = 550;
const MAX_SENT_WORDS = 100_000;

/** Dates, times of day, seconds since 1970 and UUIDs. */
const NOISE =
  /\d{4}-\d\d-\d\d|\b\d{1,2}\/\d{1,2}\/\d{2,4}|\d{1,2}:\d\d(:\d\d([.,]\d+)?)?|\b1\d{9}(\d{3}){0,3}(\.\d+)?\b|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/gi;

/** The ways in which a task that has ended can read its state calls again. */
export interface Probe {
  calls: Step[];
  /** What they gave in fresh state, before the set-up. */
  before: Reading[];
  readOwn(): Promise<Reading[]>;
  stopOwn(): Promise<void>;
  readFresh(): Promise<Reading[]>;
}

/** What one state call gave, without its noise. */
interface Change {
  position: number;
  tool: string;
  before: string;
  end: string;
}

export class IsolationCheck {
  private readonly triesLeft = new Map<string, number>();
  private readonly sentWords = new Set<string>();

  /** `takesTurns` says that one task runs at a time, after a reset. */
  constructor(private readonly takesTurns: boolean) {}

  isOpenFor(calls: Step[]): boolean {
    return calls.some(({ call }) => this.triesLeft.get(call) !== 0);
  }

  /** Whether a task changed something that has not yet been seen to go away. */
  isDue({ calls, before }: Probe, end: Reading[]): boolean {
    return this.changes(calls, before, end).length > 0;
  }

  /** A word that a task sent is a sure trace of it, even in a result that is never twice the same. */
  noteSent(args: ToolArguments): void {
    if (this.sentWords.size >= MAX_SENT_WORDS) return;
    mapTexts(Object.values(args), (text) => {
      for (const word of wordsOf(text)) this.sentWords.add(word);
      return text;
    });
  }

  /**
   * No other task may start a server meanwhile. It stops the task's own.
   * @throws HarnessFault, fatal, when fresh state still shows what a task did.
   */
  async run(probe: Probe): Promise<void> {
    const changes = this.changes(probe.calls, probe.before, await probe.readOwn());
    if (changes.length === 0) return;
    if (!this.takesTurns) await this.requireUndisturbed(probe, changes);
    // Some servers save their state only as they end.
    await probe.stopOwn();
    const first = await probe.readFresh();
    let suspects = changes.filter((change) => this.showsTrace(change, first, first));
    for (let count = 0; count < CONFIRMATIONS && suspects.length > 0; count++) {
      await sleep(PAUSE_MS);
      const again = await probe.readFresh();
      suspects = suspects.filter((change) => this.showsTrace(change, again, first));
    }
    if (suspects[0]) throw this.leak(`in fresh state, ${suspects[0].tool} still shows what a task did`);
    for (const { tool, position, before } of changes) {
      const left = this.triesLeft.get(tool) ?? MAX_TRIES_PER_TOOL;
      this.triesLeft.set(tool, steady(first[position]) === before ? 0 : Math.max(0, left - 1));
    }
  }

  /** A server that clears a shared store as it starts looks fresh, and ruins the tasks that are under way. */
  private async requireUndisturbed(probe: Probe, changes: Change[]): Promise<void> {
    // One that cannot run twice at once, as on a fixed port, disturbs no other.
    const fresh = await probe.readFresh().catch(() => undefined);
    if (!fresh) return;
    const own = await probe.readOwn();
    const wiped = changes.find(({ position, before }) =>
      [own, fresh].every((readings) => steady(readings[position]) === before),
    );
    if (wiped) throw this.leak(`starting another server undid what ${wiped.tool} showed in this task`);
  }

  private changes(calls: Step[], before: Reading[], end: Reading[]): Change[] {
    return calls
      .map(({ call }, position) => ({
        position,
        tool: call,
        before: steady(before[position]),
        end: steady(end[position]),
      }))
      .filter((change) => change.before !== change.end && this.triesLeft.get(change.tool) !== 0);
  }

  private showsTrace({ position, before, end }: Change, readings: Reading[], first: Reading[]): boolean {
    const fresh = steady(readings[position]);
    if (fresh === before) return false;
    if (fresh === end) return true;
    // Side by side, what is left may be another task's. A reset, though, may well leave a counter where it was.
    if (!this.takesTurns && fresh === steady(first[position])) return true;
    const known = new Set(wordsOf(before));
    return wordsOf(fresh).some((word) => this.sentWords.has(word) && !known.has(word));
  }

  private leak(evidence: string): HarnessFault {
    const remedy = this.takesTurns
      ? "Make `reset` clear it"
      : "Point the server's storage at {scratch} in its `args` or `env`, or give it a `reset` that clears it";
    const cause = `Tasks share state, so their scores would be wrong: ${evidence}.`;
    return new HarnessFault(`${cause} ${remedy}, and then start a new run.`, { fatal: true });
  }
}

const steady = (reading: Reading | undefined): string => canonicalJson(reading).replace(NOISE, "#");

const wordsOf = (text: string): string[] =>
  text.replace(/\\+[nrt]/g, " ").match(/\p{L}[\p{L}\p{N}]{2,40}/gu) ?? [];
