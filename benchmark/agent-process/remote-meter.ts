import type { MeteredReply, MeteredRequest, SendOptions } from "../../agents/agent-interface.js";
import { jsonOrNothing, storedRequest } from "../agent-values.js";
import type { AgentSide } from "./messages.js";
import type { TaskLine } from "./task-line.js";

type Send<T> = (options: SendOptions) => Promise<MeteredReply<T>>;

interface Pending {
  send: Send<unknown>;
  /** What the agent's own `send` came to. It gets that very object back, and not a copy. */
  outcome?: { reply: unknown; isJson: boolean } | { error: unknown };
}

/** `context.meter` inside an agent's process. The runner's meter decides, and the agent's code sends. */
export class RemoteMeter {
  private readonly pending = new Map<number, Pending>();
  private lastRequest = 0;

  constructor(
    private readonly task: number,
    private readonly line: TaskLine,
  ) {}

  async request<T>(metered: MeteredRequest, send: Send<T>): Promise<T> {
    const request = ++this.lastRequest;
    const pending: Pending = { send };
    const parameters = { task: this.task, request, metered: storedRequest(metered) };
    this.pending.set(request, pending);
    try {
      const recorded = await this.line.ask("request", parameters);
      if (!pending.outcome || "error" in pending.outcome) return recorded as T;
      if (!pending.outcome.isJson) throw new Error("A reply given to meter.request must be plain JSON.");
      return pending.outcome.reply as T;
    } catch (error) {
      throw pending.outcome && "error" in pending.outcome ? pending.outcome.error : error;
    } finally {
      this.pending.delete(request);
    }
  }

  async send({
    task,
    request,
    maxOutputTokens,
    isPaced,
  }: Parameters<AgentSide["send"]>[0]): Promise<MeteredReply<unknown>> {
    const { line } = this;
    const pending = this.pending.get(request) as Pending;
    const options: SendOptions = {
      maxOutputTokens,
      pace: isPaced ? () => line.ask("pace", { task, request }) : undefined,
      wait: (milliseconds) => line.ask("wait", { task, request, milliseconds: Number(milliseconds) }),
      discard: (usage) => line.tell("discard", { task, request, usage: jsonOrNothing(usage) }),
    };
    try {
      const { reply, usage, facts } = await line.watch(() => pending.send(options));
      const stored = jsonOrNothing(reply);
      pending.outcome = { reply, isJson: stored !== undefined };
      return {
        reply: stored,
        usage: jsonOrNothing(usage),
        facts: jsonOrNothing(facts),
      } as MeteredReply<unknown>;
    } catch (error) {
      pending.outcome = { error };
      throw error;
    }
  }
}
