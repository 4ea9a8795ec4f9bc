import type { ReplyFacts } from "../formats/model-records.js";
import { HarnessFault } from "../util/errors.js";
import type { ChatModel, ChatReply, ChatRequest } from "./chat.js";
import { isOpenAiItself } from "./endpoint.js";
import type { Adaptation } from "./fitting/adaptation.js";
import { budgetLimit, type Composed, compose, type Target } from "./fitting/compose.js";
import { findAdaptations, toolCapIn } from "./fitting/find-adaptation.js";
import { allowing } from "./fitting/output-limit.js";
import { Trial } from "./fitting/trial.js";
import { defined } from "./loose-json.js";
import { providerNamed } from "./providers.js";
import { promptShortfall, visibleCharacters } from "./reading/cut-prompt.js";
import type { Problem, ProblemKind } from "./reading/problem.js";
import { type Reading, readReply, replyOfProblem } from "./reading/read-reply.js";
import { refusalFault, withRetries } from "./retry.js";
import { connect as connectOllama } from "./transport/ollama.js";
import type { Endpoint, Received, Transport } from "./transport/transport.js";

/** The limit that a reply is asked for again with, when a server's own has cut it. A model that needs more is rambling. */
const ROOMY_LIMIT = 32_000;
/** A shorter prompt fits even the smallest of Ollama's default windows. */
const SMALL_PROMPT_CHARACTERS = 4000;

const ENDINGS: ProblemKind[] = ["refused", "mistake", "cut", "overflow", "rejected"];

/** Asks a server, fits each request to what the server has refused before, and reads the reply. */
export class ServedModel {
  private readonly learned: Adaptation[] = [];
  private readonly target: Target;
  private lacksOllamaApi = false;

  constructor(
    private readonly endpoint: Endpoint,
    private readonly transport: Transport,
    choice: Pick<ChatModel, "model" | "temperature" | "settings">,
    private readonly maxRetries?: number,
  ) {
    const provider = providerNamed(endpoint.provider);
    this.target = { ...choice, provider, isOpenAiItself: isOpenAiItself(endpoint) };
  }

  async complete(request: ChatRequest): Promise<ChatReply> {
    const trial = new Trial(this.learned);
    for (;;) {
      const sent = await compose(request, this.target, trial.adaptations);
      for (const { api } of [...sent.applied, { api: sent.api.name }]) trial.triedApis.add(api);
      const { received, ...reading } = await this.send(sent);
      if (reading.problem && this.hasRemedy(reading.problem, sent, trial)) {
        request.discard?.(reading.usage);
        continue;
      }
      const reply = reading.problem ? this.settle(reading.problem, received, sent) : reading.reply;
      if (reply.facts.ending === "cut") reply.facts.cut_by = this.whoCut(reply, sent);
      if (this.needsAnotherTry(reply, sent, trial)) {
        request.discard?.(reply.usage);
        continue;
      }
      if (!reading.problem) trial.remember(sent, reply.facts.ending === "cut");
      return this.withFacts(reply, sent);
    }
  }

  private send(sent: Composed): Promise<Reading & { received: Received }> {
    const { api, body, request } = sent;
    const { endpoint, maxRetries } = this;
    const transport = api.name === "ollama" ? connectOllama(endpoint) : this.transport;
    const own = request.native?.api === api.name ? request.native.headers : undefined;
    const headers = { ...own, ...this.target.settings.extraHeaders };
    return withRetries(
      async (signal) => {
        const received = await transport(api.path, body, { headers, signal });
        return { ...readReply(received, sent), received };
      },
      { ...request, endpoint, maxRetries },
    );
  }

  private hasRemedy(problem: Problem, sent: Composed, trial: Trial): boolean {
    // Where the other API is not there, the first one has its other remedies tried, or gives its own error.
    const undone = problem.kind === "missing" && trial.undoSwitch();
    this.lacksOllamaApi ||= undone === "ollama";
    if (undone) return true;
    const { provider, settings } = this.target;
    const otherApis = settings.api ? [] : provider.apis.filter((api) => !trial.triedApis.has(api));
    const leeway = { otherApis, maxOutputTokens: settings.maxOutputTokens, cutAt: trial.cutAt };
    return trial.adapt(sent, findAdaptations(problem, sent, leeway));
  }

  /** A problem that no adaptation helps: the reply of this one request, or a fault of the whole run. */
  private settle(problem: Problem, received: Received, sent: Composed): ChatReply {
    if (!ENDINGS.includes(problem.kind)) throw refusalFault(this.endpoint, problem);
    const cap = problem.kind === "rejected" ? toolCapIn(problem) : undefined;
    if (cap) throw refusalFault(this.endpoint, problem, `Start the run with --top-k-tools ${cap}.`);
    const reply = replyOfProblem(problem, problem.kind as ReplyFacts["ending"], received, sent);
    if (reply.facts.detail) reply.facts.detail = `${this.endpoint.label} answered ${reply.facts.detail}`;
    return reply;
  }

  private whoCut({ usage, facts }: ChatReply, { api, body, request }: Composed): ReplyFacts["cut_by"] {
    const limit = api.limitOf(body) ?? Infinity;
    const { maxOutputTokens = Infinity } = this.target.settings;
    const { outputLimit = Infinity } = request;
    const budget = budgetLimit(request, body);
    const isAtLimit =
      usage.output_tokens >= limit * 0.9 || (limit < Infinity && Boolean(usage.estimated_calls));
    const otherwise = facts.cut_by ?? (usage.output_tokens >= ROOMY_LIMIT * 0.9 ? "model" : "server");
    if (!isAtLimit) return otherwise;
    if (budget <= limit && budget < Math.min(maxOutputTokens, outputLimit)) return "budget";
    if (maxOutputTokens <= limit) return "settings";
    return outputLimit <= limit ? "agent" : otherwise;
  }

  private needsAnotherTry({ facts, usage, wire }: ChatReply, sent: Composed, trial: Trial): boolean {
    const { name: api } = sent.api;
    const isOllamaV1 =
      wire?.body?.system_fingerprint === "fp_ollama" && !this.target.settings.api && !this.lacksOllamaApi;
    if (isOllamaV1 && visibleCharacters(sent) > SMALL_PROMPT_CHARACTERS && !sent.request.native?.untranslatable)
      return trial.adapt(sent, [{ api, note: "used Ollama's own API, to set its window", switchTo: "ollama" }]);
    if (facts.cut_by !== "server" || trial.cutAt !== undefined) return false;
    trial.noteCut(usage.output_tokens);
    if (!sent.api.requiredLimit) trial.adapt(sent, [allowing(sent, ROOMY_LIMIT)]);
    return true;
  }

  private withFacts(reply: ChatReply, sent: Composed): ChatReply {
    const { provider, isOpenAiItself } = this.target;
    // The big services refuse a prompt that is too long. Servers that people run themselves may cut it.
    const mayCut = !isOpenAiItself && !provider.priceId && reply.wire?.body !== undefined;
    const shortfall = promptShortfall(sent, reply.usage, mayCut);
    if (shortfall === "cut") {
      sent.request.discard?.(reply.usage);
      throw new HarnessFault(
        `${this.endpoint.label} cut the prompt to ${reply.usage.input_tokens} tokens. Give the model a larger window (for Ollama, --provider ollama and --context-window), or lower --top-k-tools.`,
      );
    }
    const notes = sent.applied.map(({ note }) => note);
    const facts = defined({
      ...reply.facts,
      adaptations: notes.length > 0 ? [...new Set(notes)] : undefined,
      max_tools: sent.applied.findLast(({ maxTools }) => maxTools)?.maxTools,
      short_prompt: shortfall === "short" || undefined,
    });
    return { ...reply, facts };
  }
}
