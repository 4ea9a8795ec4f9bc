import type { ModelMeter } from "../../agents/agent-interface.js";
import type { ReplyFacts } from "../../formats/model-records.js";
import { APIS } from "../../models/apis/apis.js";
import type { ChatMessage } from "../../models/chat.js";
import { type Body, numberOf } from "../../models/loose-json.js";
import { wholeReply } from "../../models/reading/read-reply.js";
import { splitThoughts } from "../../models/reading/thoughts.js";
import { errorOf } from "../../models/reply-error.js";
import type { AgentApi } from "../../models/translation/agent-api.js";
import { type Answer, answerFor } from "../../models/translation/answer.js";
import { Conversation } from "../../models/translation/conversation.js";
import type { Upstream } from "../../models/upstream.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import { Transcript } from "./transcript.js";

/** What the gateway needs of a running task. */
export interface TaskLink {
  meter: ModelMeter;
  signal: AbortSignal;
  allowedModels?: string[];
  record(message: unknown): void;
  end(reason: Error): void;
}

/** What the journal keeps, and a replay sends again. Replies of the first release have only `text`. */
interface Relayed extends Answer {
  facts?: ReplyFacts;
}

/** One task's requests to the gateway. */
export class GatewayTask {
  private readonly conversation = new Conversation();
  private readonly transcript: Transcript;
  private last?: { facts: ReplyFacts; asked: ChatMessage[]; hasThoughts: boolean };
  private requests = 0;

  constructor(
    readonly link: TaskLink,
    private readonly upstream: Upstream,
  ) {
    this.transcript = new Transcript(link.record);
  }

  async chat(api: AgentApi, model: string, body: Body, headers: Record<string, string>): Promise<Answer> {
    const request = this.conversation.read(api, body, headers);
    const content = canonicalJson(body);
    const id = sha256(`${this.requests++} ${content}`).slice(0, 24);
    const journalled = this.transcript.addRequest(api, body, request);
    const relayed = await this.link.meter.request<Relayed>(
      { model, content, journalled, fitsLimit: true },
      async (options) => {
        const served = await this.upstream.model(model, api.name);
        const reply = await served.complete({ ...request, ...options, signal: this.link.signal });
        this.conversation.rememberReply(reply.message);
        const { usage, facts } = reply;
        return { reply: { ...answerFor(api, body, reply, { id, model }), facts }, usage, facts };
      },
    );
    // The answer is read back, so that a replay builds the same state and transcript.
    const whole = relayed.status ? undefined : wholeReply(relayed.text, APIS[api.name]).body;
    const said = whole && APIS[api.name].read(whole);
    if (whole && api.name === "responses") this.conversation.rememberResponse(body, whole);
    if (said) this.transcript.add([{ role: "assistant", content: said.text, calls: said.calls }], true);
    const { hasThoughts } = splitThoughts(said?.text ?? "");
    this.last = relayed.facts && { facts: relayed.facts, asked: request.messages, hasThoughts };
    return relayed;
  }

  embed(model: string, body: Body): Promise<Answer> {
    // One text may be given as its tokens.
    const isList = Array.isArray(body.input) && typeof body.input[0] !== "number";
    const input = isList ? (body.input as unknown[]) : [body.input];
    const journalled = { api: "embeddings", inputs: input.length };
    return this.link.meter.request<Answer>(
      { model, content: canonicalJson(body), journalled },
      async (options) => {
        const embed = await this.upstream.embeddings();
        const request = { model, input, dimensions: numberOf(body.dimensions), signal: this.link.signal };
        const { vectors, usage } = await embed({ ...options, ...request });
        const data = vectors.map((vector, index) => ({
          object: "embedding",
          index,
          embedding:
            body.encoding_format === "base64"
              ? Buffer.from(new Float32Array(vector).buffer).toString("base64")
              : vector,
        }));
        const counts = { prompt_tokens: usage.input_tokens, total_tokens: usage.input_tokens };
        return { reply: { text: JSON.stringify({ object: "list", model, data, usage: counts }) }, usage };
      },
    );
  }

  /**
   * Why the task's end is not simply the agent's: its last reply was refused or cut, and it asked no more.
   * An answer stands where the agent met a limit of its own making, since it may have planned for that.
   */
  blame(hasAnswered: boolean): Error | undefined {
    if (!this.last) return undefined;
    const error = errorOf(this.last.facts, this.last.asked);
    const isOwnLimit =
      this.last.facts.cut_by === "agent" || (error as { outcome?: string })?.outcome === "context_limit";
    return hasAnswered && isOwnLimit ? undefined : error;
  }

  /** Frameworks print the model's text as it is, and a thought in it is no answer. */
  withoutThoughts(answer: string): string {
    return this.last?.hasThoughts ? splitThoughts(answer).answer : answer;
  }
}
