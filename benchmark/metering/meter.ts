import { setTimeout as sleep } from "node:timers/promises";
import {
  BudgetError,
  type MeteredRequest,
  type ModelMeter,
  type SendOptions,
} from "../../agents/agent-interface.js";
import { HarnessFault } from "../../formats/errors.js";
import { addUsage, type Exchange, noUsage, type RunSettings, type Usage } from "../../formats/journal.js";
import { sha256 } from "../../formats/json.js";
import { costOf, type Price, type Prices, priceOf } from "../../formats/prices.js";
import { redact } from "../../formats/secrets.js";
import { type Ledger, LocalLedger, type SharedLimits } from "./ledger.js";

/** The most that one reply may take while a budget is in force. */
const MOST_OUTPUT_TOKENS = 8192;
const POLL_MS = 15;
const PER_TOKEN: Price = { input: 1e6, output: 1e6 };

export interface MeterSetup extends SharedLimits {
  prices: Prices;
  /** Answers every request from an earlier run, which then needs no model. */
  recorded?(domain: string, uuid: string): Exchange[] | undefined;
}

/** What the replies so far say about the next one's size. A provider's tokenizer is not ours to run. */
export class SizeGuess {
  tokensPerCharacter?: number;
  longestOutput = 0;

  learn(characters: number, { input_tokens, output_tokens }: Usage): void {
    this.tokensPerCharacter = Math.max(this.tokensPerCharacter ?? 0, input_tokens / characters);
    this.longestOutput = Math.max(this.longestOutput, output_tokens);
  }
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

/** Counts, limits and records one task's model requests. Built-in agents and the gateway both go through it. */
export class TaskMeter implements ModelMeter {
  readonly usage: Usage = noUsage();
  readonly exchanges: Exchange[] = [];
  private readonly started = performance.now();
  private readonly tokens?: Ledger;
  private readonly ownGuess = new SizeGuess();
  private steps = 0;

  /** `end` stops the task, so that an agent cannot catch a spent budget and carry on. */
  constructor(
    private readonly settings: RunSettings,
    private readonly setup: MeterSetup,
    private readonly guess: SizeGuess,
    private readonly task: { signal: AbortSignal; end(reason: Error): void; recorded?: Exchange[] },
  ) {
    this.tokens = settings.max_tokens === undefined ? undefined : new LocalLedger(settings.max_tokens);
  }

  async request<T>(
    request: MeteredRequest,
    send: (options: SendOptions) => Promise<{ reply: T; usage: Usage }>,
  ): Promise<T> {
    try {
      const price = this.admit(request.model);
      const hash = sha256(redact(request.content));
      const started = performance.now();
      const { reply, usage } = this.setup.recorded
        ? this.replayed<T>(hash)
        : await this.sendWithinBudgets(request, price, send);
      const times = {
        started_ms: Math.round(started - this.started),
        latency_ms: Math.round(performance.now() - started),
      };
      this.exchanges.push({ model: request.model, request_sha256: hash, reply, usage, ...times });
      addUsage(this.usage, usage);
      if (this.usage.input_tokens + this.usage.output_tokens > (this.settings.max_tokens ?? Infinity))
        throw this.tokensSpent();
      return reply;
    } catch (error) {
      if (error instanceof Error && /^(BudgetError|HarnessFault)$/.test(error.name)) this.task.end(error);
      throw error;
    }
  }

  private admit(model: string): Price | undefined {
    const { allow_models: allowed, max_steps = Infinity } = this.settings;
    this.task.signal.throwIfAborted();
    if (allowed && !allowed.includes(model))
      throw new RefusedModelError(`The model "${model.slice(0, 100)}" is not allowed in this run.`, allowed);
    const price = priceOf(this.setup.prices, model);
    if (!price && this.setup.cost) {
      throw new RefusedModelError(
        `The model "${model.slice(0, 100)}" has no price, and this run has a dollar budget. Add it with --prices.`,
        allowed ?? [...this.setup.prices.keys()],
      );
    }
    if (++this.steps > max_steps)
      throw new BudgetError("step_limit", `The agent reached its limit of ${max_steps} model request(s).`);
    return price;
  }

  private replayed<T>(hash: string): { reply: T; usage: Usage } {
    const { recorded = [] } = this.task;
    const position = recorded.findIndex(({ request_sha256 }) => request_sha256 === hash);
    const [exchange] = position < 0 ? [] : recorded.splice(position, 1);
    if (exchange) return { reply: exchange.reply as T, usage: exchange.usage };
    if (recorded.length === 0 && this.tokens) throw this.tokensSpent();
    throw new HarnessFault(
      "The replayed run has no reply to this request: the agent or the tools have changed, or the task ran out of time.",
    );
  }

  private async sendWithinBudgets<T>(
    request: MeteredRequest,
    price: Price | undefined,
    send: (options: SendOptions) => Promise<{ reply: T; usage: Usage }>,
  ): Promise<{ reply: T; usage: Usage }> {
    const budgets = [
      ...(this.tokens ? [{ ledger: this.tokens, price: PER_TOKEN, spent: () => this.tokensSpent() }] : []),
      ...(this.setup.cost && price ? [{ ledger: this.setup.cost, price, spent: runBudgetSpent }] : []),
    ];
    const held: ((typeof budgets)[number] & { amount: number; output: number })[] = [];
    let used = noUsage();
    try {
      for (const budget of budgets)
        held.push({ ...budget, ...(await this.reserve(budget, request.content.length)) });
      const tightest = held.toSorted((left, right) => left.output - right.output)[0];
      const pace =
        this.setup.nextTurn &&
        (async (): Promise<void> =>
          sleep(await this.setup.nextTurn?.(), undefined, { signal: this.task.signal }));
      const { reply, usage } = await send({ maxOutputTokens: tightest?.output, pace });
      used = { ...usage, cost_usd: price && costOf(price, usage) };
      for (const guess of [this.guess, this.ownGuess]) guess.learn(request.content.length, usage);
      // A reply that a budget cut short is not the agent's answer.
      if (tightest && tightest.output < MOST_OUTPUT_TOKENS && usage.output_tokens >= tightest.output) {
        addUsage(this.usage, used);
        throw tightest.spent();
      }
      return { reply, usage: used };
    } finally {
      for (const { ledger, price: rate, amount } of held) await ledger.settle(amount, costOf(rate, used));
    }
  }

  /** Until a first reply has shown how long a token is, one request takes all that is left, and so goes alone. */
  private async reserve(
    { ledger, price, spent }: { ledger: Ledger; price: Price; spent(): Error },
    characters: number,
  ): Promise<{ amount: number; output: number }> {
    for (; ; await sleep(POLL_MS, undefined, { signal: this.task.signal })) {
      // A task's own limit must not depend on what other tasks did before it.
      const { tokensPerCharacter, longestOutput } = ledger === this.tokens ? this.ownGuess : this.guess;
      const input = Math.ceil((tokensPerCharacter ?? 0) * characters);
      const cost = (output_tokens: number): number => costOf(price, { input_tokens: input, output_tokens });
      const amount = await ledger.reserve(
        cost(longestOutput + 1),
        tokensPerCharacter === undefined ? Infinity : cost(MOST_OUTPUT_TOKENS),
      );
      if (amount === "spent") throw spent();
      if (amount === "wait") continue;
      const affordable =
        price.output > 0 ? Math.floor(((amount - cost(0)) * 1e6) / price.output + 1e-6) : Infinity;
      return { amount, output: Math.min(MOST_OUTPUT_TOKENS, affordable) };
    }
  }

  private tokensSpent(): BudgetError {
    return new BudgetError("token_limit", `The agent reached its limit of ${this.settings.max_tokens} tokens.`);
  }
}
