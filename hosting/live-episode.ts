import { setMaxListeners } from "node:events";
import { outcomeOf } from "../benchmark/outcome.js";
import { ToolRecorder } from "../benchmark/recorded-tools.js";
import { endEpisode, releaseQuietly } from "../benchmark/task-tools.js";
import type { Episode } from "../environment/episode.js";
import type { ToolSet } from "../environment/tool-set.js";
import type { RecordedCall } from "../formats/journal.js";
import type { ToolArguments, ToolResult } from "../formats/tools.js";
import { unlessAborted } from "../util/abort.js";
import { HarnessFault, isHarnessFault, messageOf } from "../util/errors.js";
import type { Ending, Instance, InstanceStore } from "./instance-store.js";

export interface EpisodeSetup {
  store: Pick<InstanceStore, "calls" | "saveCall">;
  maxCalls: number;
  replayable: boolean;
  /** How long the last calls and the reading of the end state may take together. */
  endingSeconds: number;
  /** A fault of the tools, or a call too many, ends the instance. */
  onInterrupted(ending: Ending): void;
}

const ENDED = new Error("This instance has ended.");
const FAILED = new Error("The server failed, and this instance has ended. Create a new one.");

const endingBy = (reason: Error): Ending => ({ outcome: outcomeOf(reason), error: reason.message });

/** A running instance's episode. It stores each call, and reads the end state. */
export class LiveEpisode {
  /** All that the agent can reach. */
  readonly tools: ToolSet = {
    list: () => this.forAgent(() => this.recorder.forAgent().list()),
    call: (name, args) => this.forAgent(() => this.call(name, args)),
  };
  private readonly recorder: ToolRecorder;
  private readonly aborter = new AbortController();
  private readonly requests = new Set<Promise<unknown>>();
  private isOpen = true;
  private interruption?: Error;

  constructor(
    private readonly instance: Instance,
    private readonly episode: Episode,
    private readonly setup: EpisodeSetup,
  ) {
    const { signal } = this.aborter;
    setMaxListeners(0, signal);
    const interrupt = (reason: Error): void => this.interrupt(reason);
    this.recorder = new ToolRecorder(episode, async (all) => all, signal, interrupt, setup.maxCalls);
    this.recorder.calls.push(...setup.store.calls(instance.id));
  }

  /** Takes no more requests, reads the end state and releases the episode. A fault on the way can change the ending. */
  async finish(asked: Ending): Promise<Ending> {
    this.isOpen = false;
    const { endingSeconds, replayable } = this.setup;
    const deadline = new AbortController();
    const late = new HarnessFault(`The last calls and the end state took over ${endingSeconds} s.`);
    const timer = setTimeout(() => deadline.abort(late), endingSeconds * 1000);
    // An answer is scored with all its calls' results. A write that lands late could reach the next instance.
    if (asked.outcome === "answered" || !replayable)
      await unlessAborted(Promise.allSettled(this.requests), deadline.signal);
    this.aborter.abort(ENDED);
    let ending = asked;
    const interruption = this.interruption ?? (deadline.signal.aborted ? late : undefined);
    if (asked.outcome === "answered" && interruption) ending = { ...asked, ...endingBy(interruption) };
    const { state, fault } = await endEpisode(
      this.episode,
      ending.outcome === "harness_fault",
      deadline.signal,
    );
    clearTimeout(timer);
    // An agent that has failed already is not saved by a state that cannot be read.
    if (fault && (ending.outcome === "answered" || fault.fatal)) return { ...ending, ...endingBy(fault) };
    return { ...ending, state };
  }

  /** Releases the episode of an instance that goes on after a restart. */
  async suspend(): Promise<void> {
    this.isOpen = false;
    this.aborter.abort(ENDED);
    await releaseQuietly(this.episode);
  }

  private async forAgent<T>(send: () => Promise<T>): Promise<T> {
    if (!this.isOpen) throw ENDED;
    const request = send();
    this.requests.add(request);
    try {
      return await request;
    } catch (error) {
      // A fault's text may quote the gold or name a hidden tool, so only the host gets to read it.
      throw isHarnessFault(error) ? FAILED : error;
    } finally {
      this.requests.delete(request);
    }
  }

  private async call(name: string, args: ToolArguments): Promise<ToolResult> {
    const position = this.recorder.calls.length;
    const result = this.recorder.forAgent().call(name, args);
    const recorded = this.recorder.calls[position];
    if (!recorded) return result;
    // Saved before it runs too: a forbidden call counts even if its result never comes.
    recorded.started_ms = Date.now() - this.instance.started_ms;
    this.save(position, recorded);
    await result;
    if (!this.aborter.signal.aborted) this.save(position, recorded);
    return result;
  }

  /** The stored calls are what is scored, so one that cannot be stored ends the instance. */
  private save(position: number, call: RecordedCall): void {
    try {
      this.setup.store.saveCall(this.instance.id, position, call);
    } catch (error) {
      const fault = new HarnessFault(`A call could not be stored: ${messageOf(error)}`);
      this.interrupt(fault);
      throw fault;
    }
  }

  private interrupt(reason: Error): void {
    this.interruption ??= reason;
    if (this.isOpen) this.setup.onInterrupted(endingBy(reason));
  }
}
