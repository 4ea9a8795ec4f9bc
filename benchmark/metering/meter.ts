import { setTimeout as sleep } from "node:timers/promises";
import {
  BudgetError,
  type MeteredReply,
  type MeteredRequest,
  type ModelMeter,
  type SendOptions,
} from "../../agents/agent-interface.js";
import type { RunSettings } from "../../formats/journal.js";
import type { Exchange } from "../../formats/model-records.js";
import { addUsage, noUsage, type Usage } from "../../formats/usage.js";
import { asDiscarded, type Price, type PriceList, priced } from "../../models/prices.js";
import { estimateTokens } from "../../models/reading/usage.js";
import { HarnessFault } from "../../util/errors.js";
import { sha256 } from "../../util/json.js";
import { redact, withoutKeys } from "../../util/secrets.js";
import type { TaskClock } from "../task-clock.js";
import { type Ledger, LocalLedger, type SharedLimits } from "./ledger.js";
import { changedPart } from "./request-changes.js";
import { type Reservation, reserveCost, reserveTokens, type SizeGuess, USUAL_REPLY } from "./reservations.js";

/** Later requests wait on the agent's own time, or one that asks without end would never meet its time limit. */
const MAX_EXCUSED_REQUESTS = 500;

export interface MeterSetup extends SharedLimits {
  prices: PriceList;
  guess: SizeGuess;
  /** Answers every request from an earlier run, which then needs no model. */
  recorded?(domain: string, uuid: string): Exchange[] | undefined;
}

export interface MeteredTask {
  signal: AbortSignal;
  clock: TaskClock;
  /** Stops the task, so that an agent cannot catch a spent budget and carry on. */
  end(reason: Error): void;
  recorded?: Exchange[];
}

export class RefusedModelError extends Error {
  constructor(
    message: string,
    readonly allowed: string[],
  ) {
    super(message);
  }
}

class RunBudgetSpent extends HarnessFault {}

const runBudgetSpent = (): HarnessFault =>
  new RunBudgetSpent("The run's budget is spent. Resume it with a higher --max-cost.", { fatal: true });

export const isSpentBudget = (error: unknown): boolean =>
  error instanceof BudgetError || error instanceof RunBudgetSpent;

type Send<T> = (options: SendOptions) => Promise<MeteredReply<T>>;

/** One request on its way through the meter. */
interface Order<T> extends MeteredRequest {
  send: Send<T>;
  price?: Price;
  /** What its attempts that came to nothing have cost. */
  discarded: Usage;
}

/** `spent` is set where a budget cut the reply. */
type Delivery<T> = MeteredReply<T> & { spent?: Error };

/** Counts, limits and records one task's model requests. Built-in agents and the gateway both go through it. */
export class TaskMeter implements ModelMeter {
  readonly usage: Usage = noUsage();
  readonly exchanges: Exchange[] = [];
  private readonly started = performance.now();
  private readonly tokens?: Ledger;
  private readonly outstanding = new Set<Order<unknown>>();
  private latest?: Promise<unknown>;
  private previous = { content: "", model: "", inputTokens: 0 };
  private steps = 0;

  constructor(
    private readonly settings: RunSettings,
    private readonly setup: MeterSetup,
    private readonly task: MeteredTask,
  ) {
    this.tokens = settings.max_tokens === undefined ? undefined : new LocalLedger(settings.max_tokens);
  }

  /** True while a request is out, and no reply has come since it was made. */
  get isAwaitingLatest(): boolean {
    return this.latest !== undefined;
  }

  async latestSettled(): Promise<void> {
    await this.latest?.catch(() => undefined);
  }

  /** A request that the agent left behind was probably billed, so its input is estimated. */
  countAbandoned(): void {
    for (const { content, price } of this.outstanding) {
      const usage = { ...noUsage(), input_tokens: estimateTokens(content.length) };
      addUsage(this.usage, asDiscarded(priced(usage, price)));
    }
  }

  request<T>(request: MeteredRequest, send: Send<T>): Promise<T> {
    const reply = this.exchange(request, send).finally(() => {
      this.latest = undefined;
    });
    this.latest = reply;
    return reply;
  }

  private async exchange<T>(request: MeteredRequest, send: Send<T>): Promise<T> {
    const { model, content } = request;
    const discarded = noUsage();
    try {
      const price = await this.admit(model);
      const request_sha256 = sha256(withoutKeys(content));
      const started = performance.now();
      const { reply, usage, facts, spent } = this.setup.recorded
        ? this.replayed<T>(content)
        : await this.sendWithinBudgets({ ...request, send, price, discarded });
      this.exchanges.push({
        model,
        request_sha256,
        request: request.journalled ?? changedPart(this.previous.content, content),
        reply,
        ...facts,
        usage,
        started_ms: Math.round(started - this.started),
        latency_ms: Math.round(performance.now() - started),
      });
      this.previous = { content, model, inputTokens: usage.estimated_calls ? 0 : usage.input_tokens };
      addUsage(this.usage, usage);
      if (spent) throw spent;
      if (this.usage.input_tokens + this.usage.output_tokens > (this.settings.max_tokens ?? Infinity))
        throw this.tokensSpent();
      return reply;
    } catch (error) {
      if (error instanceof Error && /^(BudgetError|HarnessFault)$/.test(error.name)) this.task.end(error);
      throw error;
    } finally {
      addUsage(this.usage, discarded);
    }
  }

  private async admit(model: string): Promise<Price | undefined> {
    const { allow_models: allowed, max_steps = Infinity } = this.settings;
    const { prices, cost } = this.setup;
    const name = model.slice(0, 100);
    this.task.signal.throwIfAborted();
    if (allowed && !allowed.includes(model))
      throw new RefusedModelError(`The model "${name}" is not allowed in this run.`, allowed);
    const price = await this.excused(prices.of(model));
    if (!price && cost) {
      const message = `The model "${name}" has no price, and this run has a dollar budget. Add it with --prices.`;
      throw new HarnessFault(message, { fatal: true });
    }
    if (++this.steps > max_steps)
      throw new BudgetError("step_limit", `The agent reached its limit of ${max_steps} model request(s).`);
    return price;
  }

  private replayed<T>(content: string): Delivery<T> {
    const { recorded = [] } = this.task;
    // The recorded run may have known other secrets than this one does.
    const hashes = [...new Set([withoutKeys(content), content, redact(content)])].map(sha256);
    const position = recorded.findIndex(({ request_sha256 }) => hashes.includes(request_sha256));
    const [exchange] = position < 0 ? [] : recorded.splice(position, 1);
    if (exchange) {
      const {
        model: _,
        request_sha256,
        request,
        started_ms,
        latency_ms,
        reply,
        usage,
        ending,
        ...rest
      } = exchange;
      const spent =
        rest.cut_by === "budget" ? (this.tokens ? this.tokensSpent() : runBudgetSpent()) : undefined;
      return { reply: reply as T, usage, facts: ending && { ending, ...rest }, spent };
    }
    if (recorded.length === 0 && this.tokens) throw this.tokensSpent();
    throw new HarnessFault(
      "The replayed run has no reply to this request: the agent or the tools have changed, or the task ran out of time.",
    );
  }

  /** A reply that only a share of a budget has cut is asked for again, with all that is left. */
  private async sendWithinBudgets<T>(order: Order<T>, takesAll = false): Promise<Delivery<T>> {
    const held: Reservation[] = [];
    const wastedBefore = order.discarded.cost_usd ?? 0;
    let usage = noUsage();
    let delivery: Delivery<T> | undefined;
    try {
      await this.excused(this.reserve(order, takesAll, held));
      const [tightest] = held.toSorted((left, right) => left.outputTokens - right.outputTokens);
      const room = tightest?.outputTokens ?? Infinity;
      // An agent's own client would pass a large limit to a server that may refuse it.
      const limit = room === Infinity || order.fitsLimit || takesAll ? room : Math.min(room, USUAL_REPLY);
      const { reply, facts, usage: counted } = await this.send(order, limit);
      usage = priced(counted, order.price, facts);
      this.setup.guess.learn(order.content.length, usage);
      const isCut = facts ? facts.cut_by === "budget" : usage.output_tokens >= limit;
      if (!isCut) delivery = { reply, facts, usage };
      else if (takesAll || (limit === room && !tightest?.isShare)) {
        const spent = tightest?.ledger === this.tokens ? this.tokensSpent() : runBudgetSpent();
        delivery = { reply, usage, spent, facts: { ...facts, ending: "cut", cut_by: "budget" } };
      }
    } finally {
      const cost_usd = (usage.cost_usd ?? 0) + (order.discarded.cost_usd ?? 0) - wastedBefore;
      const taken = { ...(delivery ? usage : noUsage()), cost_usd };
      for (const { ledger, amount, used } of held) await ledger.settle(amount, used(taken));
    }
    if (delivery) return delivery;
    addUsage(order.discarded, asDiscarded(usage));
    return this.sendWithinBudgets(order, true);
  }

  private async reserve(order: Order<unknown>, takesAll: boolean, held: Reservation[]): Promise<void> {
    const { price, content, model } = order;
    const { signal } = this.task;
    const { cost, guess } = this.setup;
    if (this.tokens) {
      const hasGrown = model === this.previous.model && content.length >= this.previous.content.length;
      const tokens = await reserveTokens(this.tokens, hasGrown ? this.previous.inputTokens : 0, signal);
      if (!tokens) throw this.tokensSpent();
      held.push(tokens);
    }
    if (cost && price && price({ input_tokens: 1, output_tokens: 1 }) > 0) {
      const dollars = await reserveCost(cost, { price, guess, characters: content.length, takesAll }, signal);
      if (!dollars) throw runBudgetSpent();
      held.push(dollars);
    }
  }

  private send<T>(order: Order<T>, limit: number): Promise<MeteredReply<T>> {
    const { clock, signal } = this.task;
    const { nextTurn } = this.setup;
    let attemptedAt = performance.now();
    const wait = async (milliseconds: number | Promise<number>): Promise<void> => {
      await this.excused((async () => sleep(await milliseconds, undefined, { signal }))());
      attemptedAt = performance.now();
    };
    const options: SendOptions = {
      maxOutputTokens: limit < Infinity ? limit : undefined,
      pace: nextTurn && (() => wait(nextTurn())),
      wait,
      discard: (usage) => {
        clock.excuse(performance.now() - attemptedAt);
        attemptedAt = performance.now();
        if (usage) addUsage(order.discarded, asDiscarded(priced(usage, order.price)));
      },
    };
    const reply = clock.awaitReply(order.send(options)).finally(() => this.outstanding.delete(order));
    this.outstanding.add(order);
    return reply;
  }

  private excused<T>(waiting: Promise<T>): Promise<T> {
    return this.steps <= MAX_EXCUSED_REQUESTS ? this.task.clock.pause(waiting) : waiting;
  }

  private tokensSpent(): BudgetError {
    return new BudgetError("token_limit", `The agent reached its limit of ${this.settings.max_tokens} tokens.`);
  }
}
