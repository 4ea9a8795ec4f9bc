// One task inside an agent file's process: the context that the agent gets, and what becomes of its leftovers.

import { setMaxListeners } from "node:events";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { AgentError, type PlainError, toError, withPlace } from "../../agents/agent-errors.js";
import type { AgentContext, AgentInterface, AgentResponse } from "../../agents/agent-interface.js";
import { MAX_CALLS_PER_TASK } from "../../formats/limits.js";
import type { ToolDefinition, ToolResult } from "../../formats/tools.js";
import { jsonOrNothing, storedCall, storedMessage, storedResponse } from "../agent-values.js";
import { Refusals } from "../refusals.js";
import { ToolCopies } from "../tool-copies.js";
import { currentLeftovers, Leftovers } from "./leftovers.js";
import { LINGER_MS, type Stopped, type TaskStart } from "./messages.js";
import { RemoteMeter } from "./remote-meter.js";
import type { Line } from "./task-line.js";
import { ToolUnpacker } from "./tool-lists.js";

/** After its time is up, how long an agent has to say that its model's server was to blame. */
const GRACE_MS = 25;
const POLL_MS = 5;

/** The errors that the harness handed to the agent, and what to do if one goes unhandled. */
const handedOut = new WeakMap<object, () => void>();
const unpacker = new ToolUnpacker();
const ignore = (): void => undefined;

export const currentTask = (): number | undefined => currentLeftovers()?.task;

/** Whether a stray error is only the echo of a task's end, which is no reason to end the process. */
export function isExcused(error: unknown): boolean {
  const onUnhandled = handedOut.get(error as object) ?? handedOut.get((error as Error)?.cause as object);
  onUnhandled?.();
  return onUnhandled !== undefined;
}

export class RemoteTask {
  readonly meter: RemoteMeter;
  private readonly ending = new AbortController();
  private readonly leftovers: Leftovers;
  private readonly refusals = new Refusals();
  private readonly toolCopies = new ToolCopies();
  private running?: Promise<unknown>;
  private isRunning = true;
  private isForgotten = false;
  private returnedAt?: number;
  private lateCall?: Error;
  private unanswered = 0;
  private calls = 0;
  /** Lists that are on their way, by whether they are of all tools. A flood of requests shares one. */
  private readonly lists = new Map<boolean, Promise<ToolDefinition[]>>();

  constructor(
    private readonly start: TaskStart,
    private readonly channel: Line,
    private readonly onForget: () => void,
  ) {
    setMaxListeners(0, this.ending.signal);
    this.leftovers = new Leftovers(start.task);
    this.meter = new RemoteMeter(start.task, {
      ask: (method, parameters) => this.ask(method, parameters),
      tell: (method, parameters) => channel.tell(method, parameters),
      watch: (code) => this.leftovers.watch(code),
    });
  }

  async run(agent: AgentInterface): Promise<{ response: AgentResponse; lingers: boolean }> {
    try {
      const running = this.leftovers.watch(async () => agent.run(this.start.input, this.context()));
      this.running = running.catch(ignore);
      const given: AgentResponse = await running.finally(() => this.noteReturn());
      const response = storedResponse(given);
      // A rejection that it left unhandled shows only now.
      await nextTurn();
      if (this.lateCall) throw this.lateCall;
      const lingers = this.hasLeftovers(performance.now() + LINGER_MS);
      if (!lingers) this.forget();
      return { response, lingers };
    } catch (error) {
      await nextTurn();
      this.forget();
      throw error;
    }
  }

  async linger(): Promise<void> {
    const deadline = performance.now() + LINGER_MS;
    do await sleep(POLL_MS);
    while (!this.lateCall && performance.now() <= deadline && this.hasLeftovers(deadline));
    await sleep(POLL_MS);
    this.forget();
    if (this.lateCall) throw this.lateCall;
  }

  async stop(reason: PlainError): Promise<Omit<Stopped, "busyMs">> {
    const { idleMs } = this.leftovers;
    this.abort(toError(reason));
    await Promise.race([this.running, sleep(GRACE_MS)]);
    // Its last word goes first.
    await sleep(0);
    await nextTurn();
    this.forget();
    return { isRunning: this.isRunning, idleMs };
  }

  private context(): AgentContext {
    const { task, context, hasMeter } = this.start;
    return {
      ...context,
      signal: this.ending.signal,
      tools: {
        list: (options) => this.whileOpen("tools.list()", () => this.list(Boolean(options?.all))),
        call: (name, args) => this.whileOpen("a tool", () => this.call(name, args)),
      },
      meter: hasMeter
        ? { request: (request, send) => this.whileOpen("the meter", () => this.meter.request(request, send)) }
        : undefined,
      record: (message, usage) => {
        if (this.isForgotten) return;
        this.channel.tell("record", {
          task,
          message: storedMessage(message).value,
          usage: jsonOrNothing(usage),
        });
      },
    };
  }

  private async list(all: boolean): Promise<ToolDefinition[]> {
    const listed =
      this.lists.get(all) ??
      this.ask("list", { task: this.start.task, all })
        .then((packed) => unpacker.unpack(packed))
        .finally(() => this.lists.delete(all));
    this.lists.set(all, listed);
    return this.toolCopies.of(await listed);
  }

  private call(name: unknown, args: unknown): Promise<ToolResult> {
    const { task, maxCalls } = this.start;
    // So many are over the limit whatever they hold, and the runner is already ending the task.
    if (++this.calls > maxCalls + MAX_CALLS_PER_TASK + 1) return new Promise(ignore);
    // A call can change the tools.
    this.lists.clear();
    const call = storedCall(name, args);
    return this.ask("call", { task, name: call?.name, args: call?.arguments });
  }

  private readonly ask: Line["ask"] = async (method, parameters) => {
    this.unanswered++;
    try {
      return await this.channel.ask(method, parameters);
    } catch (error) {
      if (this.ending.signal.aborted || (error as Error).name !== "Error")
        handedOut.set(error as Error, ignore);
      throw error;
    } finally {
      this.unanswered--;
    }
  };

  /** An agent that handles the refusal of a late call, as the loser of a race does, has done no harm. */
  private whileOpen<T>(called: string, action: () => Promise<T>): Promise<T> {
    if (!this.ending.signal.aborted) return action();
    if (this.returnedAt === undefined) return this.refusals.next(this.ending.signal.reason);
    const message = `The agent called ${called} after it had returned`;
    const late = new AgentError(withPlace(message, String(new Error().stack)));
    handedOut.set(late, () => {
      this.lateCall ??= late;
    });
    return this.refusals.next(late);
  }

  private noteReturn(): void {
    this.isRunning = false;
    if (this.ending.signal.aborted) return;
    this.returnedAt = performance.now();
    this.abort(new Error("The task has ended."));
  }

  private abort(reason: Error): void {
    handedOut.set(reason, ignore);
    this.leftovers.watch(() => this.ending.abort(reason));
  }

  private hasLeftovers(deadline: number): boolean {
    return this.unanswered > 0 || this.leftovers.hasTimer(this.returnedAt ?? 0, deadline);
  }

  private forget(): void {
    this.isForgotten = true;
    this.leftovers.close();
    this.onForget();
  }
}
