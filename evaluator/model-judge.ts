import type { ChatMessage, ChatModel, ChatReply } from "../agents/providers/chat-model.js";
import { createModel, type ModelOptions } from "../agents/providers/providers.js";
import { InputError, isHarnessFault, messageOf } from "../formats/errors.js";
import { addUsage, noUsage, type Usage } from "../formats/journal.js";
import { sha256 } from "../formats/json.js";
import { costOf, type Price, priceOf, readPrices } from "../formats/prices.js";
import { undecided, type Verdict } from "./verdict.js";
import { VerdictCache } from "./verdict-cache.js";

export interface JudgeOptions extends ModelOptions {
  /** How many times each case is judged. The majority wins, so the number must be odd. */
  votes?: number;
  /** A file of prices to override the bundled ones. */
  prices?: string;
}

/** One thing to ask a judge, and how to read its reply. */
export interface Question<T> {
  messages: ChatMessage[];
  replySchema?: Record<string, unknown>;
  read(reply: string): T | undefined;
}

export interface Ruling {
  passed: boolean;
  reason: string;
}

/** After this many faults in a row the judge is taken to be down, and is not waited for again. */
const MOST_FAULTS_IN_A_ROW = 3;
const TIME_LIMIT_MS = 300_000;
/** Votes at temperature 0 would all be the same vote. */
const VOTING_TEMPERATURE = 0.7;

export async function createJudge(options: JudgeOptions, cachePath?: string): Promise<ModelJudge> {
  const { votes = 1 } = options;
  if (!Number.isInteger(votes) || votes < 1 || votes % 2 === 0)
    throw new InputError(`${votes} votes can end in a tie.`, "Give an odd number.");
  let model = await createModel(options);
  if (votes > 1 && model.temperature === 0)
    model = await createModel({ temperature: VOTING_TEMPERATURE, ...options });
  return new ModelJudge(
    model,
    new VerdictCache(cachePath),
    votes,
    priceOf(readPrices(options.prices), model.model),
  );
}

/** A model that settles what the rules cannot. When it fails, the verdict stays undecided and uncached. */
export class ModelJudge {
  readonly usage: Usage = noUsage();
  /** How many cases the judge failed to decide. */
  failures = 0;
  private faultsInARow = 0;
  private lastFault = "";
  private takesSchemas = true;

  constructor(
    readonly model: ChatModel,
    private readonly cache: VerdictCache,
    readonly votes: number,
    private readonly price?: Price,
  ) {}

  /** Stops asking as soon as one side has a majority. */
  async decide(question: Question<Ruling>): Promise<Verdict> {
    const rulings: Ruling[] = [];
    try {
      for (;;) {
        const ruling = await this.ask(question, rulings.length);
        const agreeing = [...rulings, ruling].filter(({ passed }) => passed === ruling.passed).length;
        rulings.push(ruling);
        if (agreeing <= this.votes / 2) continue;
        const tally = this.votes > 1 ? ` (${agreeing} of ${rulings.length} votes)` : "";
        return { result: ruling.passed ? "pass" : "fail", reason: ruling.reason + tally, by: "model" };
      }
    } catch (error) {
      this.failures++;
      return undecided(`The model judge gave no verdict. ${messageOf(error)}`);
    }
  }

  /** One reading. It throws when the judge fails, or when its reply cannot be read. */
  async ask<T>(question: Question<T>, vote = 0, spent: Usage = noUsage()): Promise<T> {
    const { provider, model, temperature } = this.model;
    const key = sha256(JSON.stringify([provider, model, temperature, question.messages, vote]));
    const known = question.read(this.cache.get(key) ?? "");
    if (known !== undefined) return known;
    const { message, usage } = await this.complete(question);
    for (const total of [this.usage, spent])
      addUsage(total, { ...usage, cost_usd: this.price && costOf(this.price, usage) });
    const reading = question.read(message.content);
    if (reading === undefined)
      throw new Error(`Its reply could not be read: ${JSON.stringify(message.content.slice(0, 200))}`);
    this.cache.set(key, message.content);
    return reading;
  }

  private async complete(question: Question<unknown>): Promise<ChatReply> {
    if (this.faultsInARow >= MOST_FAULTS_IN_A_ROW) throw new Error(this.lastFault);
    const replySchema = this.takesSchemas ? question.replySchema : undefined;
    try {
      const reply = await this.model.complete({
        messages: question.messages,
        replySchema,
        signal: AbortSignal.timeout(TIME_LIMIT_MS),
      });
      this.faultsInARow = 0;
      return reply;
    } catch (error) {
      // Not every server has structured output. The instructions ask for the same JSON.
      if (
        replySchema &&
        /refused the request: (400|422|500).*(format|schema|output_config)/i.test(messageOf(error))
      ) {
        this.takesSchemas = false;
        return this.complete(question);
      }
      // A refusal of this one request, such as 413, says nothing about the next.
      const isDown = isHarnessFault(error) && (error.fatal || !/refused the request/.test(error.message));
      if (isDown) [this.faultsInARow, this.lastFault] = [this.faultsInARow + 1, error.message];
      throw error;
    }
  }
}
