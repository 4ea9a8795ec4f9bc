import { existsSync } from "node:fs";
import { unlessAborted } from "../../util/abort.js";
import { HarnessFault, InputError, isHarnessFault, messageOf } from "../../util/errors.js";
import { hashFile } from "../../util/files.js";
import type { AgentHost, Isolation, Seat, TaskLimits } from "../agent-host.js";
import { AgentProcess } from "./agent-process.js";
import { ProcessSeat } from "./process-seat.js";
import { Turns } from "./turns.js";

const LOAD_SECONDS = 300;

export interface FileHostOptions {
  /** Ends the wait for a file that is slow to load. */
  signal?: AbortSignal;
  onWarning?(text: string): void;
}

interface Loaded {
  process: AgentProcess;
  maxTools?: number;
}

/**
 * Runs an agent file in a process of its own, which serves all tasks until it crashes or hangs. There is never more
 * than one such process, since a module may hold a port or a lock.
 */
export class FileHost implements AgentHost {
  readonly sha256: string;
  private readonly turns = new Turns();
  private latest?: AgentProcess;
  private loading?: Promise<Loaded>;
  private warnedOf?: AgentProcess;
  private isClosed = false;

  private constructor(
    readonly path: string,
    private readonly options: FileHostOptions,
  ) {
    this.sha256 = hashFile(path);
  }

  /** @throws InputError when the file cannot be loaded. */
  static async start(path: string, options: FileHostOptions): Promise<FileHost> {
    const host = new FileHost(path, options);
    try {
      await unlessAborted(host.loaded(false), options.signal);
      options.signal?.throwIfAborted();
      return host;
    } catch (error) {
      await host.close();
      throw error;
    }
  }

  async seat(isolation: Isolation, limits: TaskLimits, signal?: AbortSignal): Promise<Seat | undefined> {
    const seating = this.takeSeat(isolation, limits);
    const seat = await unlessAborted(seating, signal);
    if (!seat) void seating.then((unused) => unused.leave(undefined));
    return seat;
  }

  async close(): Promise<void> {
    this.isClosed = true;
    await this.latest?.close();
  }

  private async takeSeat(isolation: Isolation, limits: TaskLimits): Promise<Seat> {
    const endTurn = await this.turns.take(isolation !== "shared");
    try {
      const { process, maxTools } = await this.loaded(isolation === "fresh");
      return new ProcessSeat(process, {
        isolation,
        limits,
        maxTools,
        onLeave: ({ isHung, retry }) => {
          if (isHung) void this.retire(process);
          if (retry) this.warnOnce(process);
          endTurn();
        },
      });
    } catch (error) {
      const message = `The agent could not be started again. ${messageOf(error)}`;
      return {
        agent: { run: () => Promise.reject(new HarnessFault(message, { fatal: true })) },
        leave: async () => void endTurn(),
      };
    }
  }

  /** A task that hangs may hold something that later ones need. Those beside it end first. */
  private async retire(process: AgentProcess): Promise<void> {
    const endTurn = await this.turns.take(true);
    await process.close();
    endTurn();
  }

  private warnOnce(process: AgentProcess): void {
    if (this.warnedOf === process) return;
    this.warnedOf = process;
    const cause =
      process.death?.error.message ?? "A task ran out of time while the agent's process was busy or hung";
    this.options.onWarning?.(
      `${cause.replace(/\.$/, "")}. The tasks that were in flight are tried again, one at a time.`,
    );
  }

  private async loaded(mustBeFresh: boolean): Promise<Loaded> {
    const earlier = this.loading;
    const loaded = await earlier;
    if (loaded && !loaded.process.death && !(mustBeFresh && loaded.process.tasksTaken > 0)) return loaded;
    // Another task may have started it again while this one waited.
    if (this.loading === earlier) this.loading = this.load();
    return this.loading as Promise<Loaded>;
  }

  private async load(): Promise<Loaded> {
    const { path } = this;
    await this.latest?.close();
    if (this.isClosed) throw new Error("The run has ended.");
    if (!existsSync(path) || hashFile(path) !== this.sha256)
      throw new InputError(`${path} was edited during the run.`, "Restore it, or start a new run.");
    const process = new AgentProcess();
    this.latest = process;
    const timer = setTimeout(() => process.kill(`It took over ${LOAD_SECONDS} s.`), LOAD_SECONDS * 1000);
    try {
      const { maxTools, busyMs } = await process.channel.ask("load", path);
      process.busyMs = busyMs;
      return { process, maxTools };
    } catch (error) {
      if (isHarnessFault(error)) throw error;
      const lead = process.death ? `The agent in ${path} could not be loaded: ` : "";
      throw new InputError(lead + messageOf(error));
    } finally {
      clearTimeout(timer);
    }
  }
}
