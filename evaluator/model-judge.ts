import type { Results } from "../formats/report.js";
import { addUsage, noUsage, type Usage } from "../formats/usage.js";
import type { ChatMessage, ChatModel, ChatReply } from "../models/chat.js";
import { createModel } from "../models/create-model.js";
import { asDiscarded, type Price, PriceList, priced, readOwnRates } from "../models/prices.js";
import { splitThoughts } from "../models/reading/thoughts.js";
import { type ModelOptions, toRecorded } from "../models/settings.js";
import { InputError, isHarnessFault, messageOf } from "../util/errors.js";
import { sha256 } from "../util/json.js";
import { redact, withoutKeys } from "../util/secrets.js";
import { DEFAULT_JUDGE_SECONDS, undecided, type Verdict } from "./verdict.js";
import { type CachedVerdict, VerdictCache } from "./verdict-cache.js";

/** As a judge's provider, it stands for the model of the run that is scored. */
export const SELF = "self";

export interface JudgeOptions extends ModelOptions {
  /** Has it check every verdict that the rules gave on prose, passes included. */
  review?: boolean;
  /** How many times each case is judged. The majority wins, so the number must be odd. */
  votes?: number;
  /** A file of prices to override the list prices. */
  prices?: string;
  /** The time limit of one verdict. The default is 300. */
  timeoutSeconds?: number;
}

/** One thing to ask a judge, and how to read its reply. */
export interface Question<T> {
  /** The check of a task that it decides, if it does. */
  check?: string;
  /** From 1, where the same question is asked again for a verdict of its own. */
  repeat?: number;
  messages: ChatMessage[];
  replySchema?: Record<string, unknown>;
  read(reply: string): T | undefined;
}

export interface Ruling {
  passed: boolean;
  reason: string;
}

/** After this many faults in a row the judge is taken to be down, and is not waited for again. */
const MAX_FAULTS_IN_A_ROW = 3;
/** Votes at temperature 0 would all be the same vote. */
const VOTING_TEMPERATURE = 0.7;

export async function createJudge(options: JudgeOptions, cachePath?: string): Promise<ModelJudge> {
  const { votes = 1 } = options;
  if (options.provider === SELF)
    throw new InputError(
      "--judge self is the model of a run, and this is no run.",
      "Name the judge's provider.",
    );
  if (!Number.isInteger(votes) || votes < 1 || votes % 2 === 0)
    throw new InputError(`${votes} votes can end in a tie.`, "Give an odd number.");
  let model = await createModel(options);
  if (votes > 1 && model.temperature === 0 && options.temperature === undefined)
    model = await createModel({ ...options, temperature: VOTING_TEMPERATURE });
  const price = await new PriceList(readOwnRates(options.prices), options).of(model.model);
  return new ModelJudge(model, new VerdictCache(cachePath), { ...options, votes, price });
}

/** A model that settles what the rules cannot. When it fails, the verdict stays undecided and uncached. */
export class ModelJudge {
  readonly usage: Usage = noUsage();
  /** How many cases the judge failed to decide. */
  failures = 0;
  private faultsInARow = 0;
  private lastFault = "";
  private lastFailure = "";
  private readonly adaptations = new Set<string>();

  readonly votes: number;
  readonly reviews: boolean;
  private readonly price?: Price;
  private readonly timeoutSeconds: number;

  constructor(
    readonly model: ChatModel,
    private readonly cache: VerdictCache,
    options: Pick<JudgeOptions, "review" | "timeoutSeconds"> & { votes: number; price?: Price },
  ) {
    this.votes = options.votes;
    this.reviews = options.review ?? false;
    this.price = options.price;
    this.timeoutSeconds = options.timeoutSeconds ?? DEFAULT_JUDGE_SECONDS;
  }

  /** What a report says about this judge. */
  record(): NonNullable<Results["judge"]> {
    const { provider, model, temperature, settings } = this.model;
    const { votes, usage, failures } = this;
    const adaptations = this.adaptations.size > 0 ? [...this.adaptations] : undefined;
    return {
      provider,
      model,
      votes,
      usage,
      failures,
      temperature,
      settings: toRecorded(settings),
      adaptations,
    };
  }

  notes(): string[] {
    const adapted = `To fit the judge's server, Toolgauge ${[...this.adaptations].join("; ")}.`;
    const failed = `The judge gave no verdict ${this.failures} time(s). The last reason: ${this.lastFailure}`;
    return [...(this.adaptations.size > 0 ? [adapted] : []), ...(this.failures > 0 ? [failed] : [])];
  }

  /** The rules' verdict where that stands, or else the judge's. */
  async settle(ruled: Verdict, question: () => Question<Ruling>, mayReview = true): Promise<Verdict> {
    if (ruled.result === "undecided") return this.decide(question());
    if (!this.reviews || !mayReview) return ruled;
    const verdict = await this.decide(question());
    const isOverruled = verdict.result !== "undecided" && verdict.result !== ruled.result;
    return isOverruled ? { ...verdict, overruled: { result: ruled.result, reason: ruled.reason } } : verdict;
  }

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
      this.lastFailure = redact(messageOf(error));
      return undecided(`The model judge gave no verdict. ${this.lastFailure}`);
    }
  }

  /** One reading. It throws when the judge fails, or when its reply cannot be read. */
  async ask<T>(question: Question<T>, vote = 0, spent: Usage = noUsage()): Promise<T> {
    const { provider, model, temperature } = this.model;
    const settings = toRecorded(this.model.settings);
    const turn = question.repeat ? [question.repeat, vote] : vote;
    const key = sha256(
      JSON.stringify([provider, model, temperature, question.messages, turn, ...(settings ? [settings] : [])]),
    );
    const cached = this.cache.get(key);
    const known = cached && question.read(splitThoughts(cached.reply).answer);
    if (known !== undefined) {
      this.noteAdaptations(cached?.adaptations);
      return known;
    }
    const { reply, adaptations } = await this.complete(question, spent);
    this.noteAdaptations(adaptations);
    const reading = question.read(reply);
    if (reading === undefined)
      throw new Error(`Its reply could not be read: ${JSON.stringify(reply.slice(0, 200))}`);
    this.cache.set(key, { reply, adaptations });
    return reading;
  }

  private noteAdaptations(notes: string[] = []): void {
    for (const note of notes) this.adaptations.add(note);
  }

  private async complete({ messages, replySchema }: Question<unknown>, spent: Usage): Promise<CachedVerdict> {
    if (this.faultsInARow >= MAX_FAULTS_IN_A_ROW) throw new Error(this.lastFault);
    const count = (usage: Partial<Usage>): void => {
      for (const total of [this.usage, spent]) addUsage(total, usage);
    };
    let reply: ChatReply;
    try {
      reply = await this.model.complete({
        messages,
        replySchema,
        signal: AbortSignal.timeout(this.timeoutSeconds * 1000),
        discard: (usage) => usage && count(asDiscarded(priced(usage, this.price))),
      });
    } catch (error) {
      const isLate = error instanceof Error && error.name === "TimeoutError";
      this.lastFault = isLate
        ? `It gave no reply within ${this.timeoutSeconds} s. Raise --judge-timeout.`
        : messageOf(error);
      if (isLate || isHarnessFault(error)) this.faultsInARow++;
      throw new Error(this.lastFault);
    }
    // A refusal of this one request, such as 413, says nothing about the next.
    this.faultsInARow = 0;
    count(priced(reply.usage, this.price, reply.facts));
    const { ending, detail, adaptations } = reply.facts;
    if (ending !== "complete") throw new Error(`Its reply was not complete (${ending}): ${detail}.`);
    return { reply: withoutKeys(reply.message.content), adaptations };
  }
}
