import type { Readable, Writable } from "node:stream";
import { AgentError, type PlainError } from "../../agents/agent-errors.js";
import type { AgentContext, SendOptions } from "../../agents/agent-interface.js";
import type { ToolArguments } from "../../formats/tools.js";
import type { Usage } from "../../formats/usage.js";
import { messageOf } from "../../util/errors.js";
import { compiledPath } from "../../util/package-info.js";
import { type ProcessGroup, startGroup } from "../process-group.js";
import { AgentOutput } from "./agent-output.js";
import { Channel, type Handlers } from "./channel.js";
import { type AgentSide, FROM_AGENT, type RunnerSide, TO_AGENT } from "./messages.js";
import { ToolPacker } from "./tool-lists.js";

/** Why a process is no more. */
export interface Death {
  error: Error;
  /** The task whose code was running, where that is known. */
  task?: number;
  /** True when it was killed for not answering. */
  wasBlocked?: boolean;
  /** How many tasks it had then. */
  tasksInFlight: number;
}

/** The harness's own errors need no place. */
export function plainReason(error: unknown): PlainError {
  const { name = "Error", outcome, fatal } = (error ?? {}) as Partial<PlainError>;
  return { name, message: messageOf(error), outcome, fatal };
}

/** The runner's side of an agent file's process. */
export class AgentProcess {
  readonly channel: Channel<RunnerSide, AgentSide>;
  readonly output = new AgentOutput();
  /** Never rejects. */
  readonly ended: Promise<void>;
  death?: Death;
  /** How many tasks it has been given in all. */
  tasksTaken = 0;
  /** For how long it had been busy, when it last said. */
  busyMs = 0;
  private readonly contexts = new Map<number, AgentContext>();
  private readonly sending = new Map<string, SendOptions>();
  private readonly packer = new ToolPacker();
  private readonly group: ProcessGroup;
  private readonly toAgent: Writable | undefined;

  constructor() {
    const entry = compiledPath("benchmark/agent-process/main.js");
    this.group = startGroup([process.execPath, entry], {
      env: process.env,
      stdin: "inherit",
      hasChannel: true,
    });
    const { stdout, stderr, stdio } = this.group.child;
    const pipes = (stdio ?? []) as unknown[];
    this.toAgent = pipes[TO_AGENT] as Writable | undefined;
    this.channel = new Channel((line) => this.toAgent?.write(line), this.handlers(), plainReason);
    for (const stream of [stdout, stderr]) this.output.follow(stream);
    (pipes[FROM_AGENT] as Readable | undefined)?.on("data", (chunk: Buffer) => {
      try {
        if (!this.death) this.channel.receive(chunk);
      } catch {
        this.kill("The agent wrote to the harness's own pipe, or changed how JSON is written.");
      }
    });
    this.ended = this.group.ended.then(
      (status) => this.die(new AgentError(this.silentEnd(status))),
      (fault) => this.die(fault),
    );
  }

  /** Lets a task's requests through to its context, until `dismiss`. */
  admit(context: AgentContext): number {
    this.contexts.set(++this.tasksTaken, context);
    this.output.renew();
    return this.tasksTaken;
  }

  dismiss(task: number): void {
    this.contexts.delete(task);
  }

  kill(reason: string, wasBlocked = false): void {
    this.die(new AgentError(reason), { wasBlocked });
    this.group.kill();
  }

  async close(): Promise<void> {
    this.toAgent?.end();
    await this.group.seeOut();
    await this.ended;
  }

  private die(error: Error, facts: Pick<Death, "task" | "wasBlocked"> = {}): void {
    this.death ??= { error, ...facts, tasksInFlight: this.contexts.size };
    this.channel.close(this.death.error);
  }

  private silentEnd(status: number | string): string {
    const said = /^(FATAL ERROR|Fatal).*/m.exec(this.output.tail)?.[0] ?? "";
    return `The agent's process ended with ${status}. ${said}`.trim();
  }

  private contextOf(task: number): AgentContext {
    const context = this.contexts.get(task);
    if (!context) throw new Error("The task has ended.");
    return context;
  }

  private handlers(): Handlers<RunnerSide> {
    const optionsOf = (of: { task: number; request: number }): SendOptions | undefined =>
      this.sending.get(`${of.task} ${of.request}`);
    return {
      list: async ({ task, all }) => this.packer.pack(await this.contextOf(task).tools.list({ all })),
      call: ({ task, name, args }) => this.contextOf(task).tools.call(name as string, args as ToolArguments),
      record: ({ task, message, usage }) => this.contextOf(task).record?.(message, usage as Usage),
      request: ({ task, request, metered }) =>
        this.contextOf(task).meter?.request(metered, (options) => {
          const key = `${task} ${request}`;
          const { maxOutputTokens, pace } = options;
          this.sending.set(key, options);
          return this.channel
            .ask("send", { task, request, maxOutputTokens, isPaced: Boolean(pace) })
            .finally(() => this.sending.delete(key));
        }),
      pace: (of) => optionsOf(of)?.pace?.(),
      wait: (of) => optionsOf(of)?.wait?.(of.milliseconds),
      discard: (of) => optionsOf(of)?.discard?.((of.usage ?? undefined) as Usage | undefined),
      crash: ({ task, message }) => this.die(new AgentError(message), { task }),
    };
  }
}
