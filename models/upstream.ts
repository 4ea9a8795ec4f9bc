// The models behind the gateway. Nothing is loaded, and no key is needed, until an agent asks for one.
import { HarnessFault, messageOf } from "../util/errors.js";
import type { ApiName } from "./api-name.js";
import type { ChatModel } from "./chat.js";
import { createModel } from "./create-model.js";
import { connectEmbeddings, type EmbeddingServer, ownEmbeddingServer } from "./embeddings.js";
import type { ModelOptions } from "./settings.js";

export class Upstream {
  private readonly models = new Map<string, Promise<ChatModel>>();
  private embeddingServer?: Promise<EmbeddingServer>;

  constructor(private readonly options: Partial<ModelOptions>) {}

  /** With no provider chosen, an agent gets the one whose API it speaks. */
  model(name: string, spoken: ApiName): Promise<ChatModel> {
    const { baseUrl, temperature = null } = this.options;
    const provider = this.options.provider ?? (spoken === "messages" && !baseUrl ? "anthropic" : "openai");
    const key = `${provider} ${name}`;
    const model =
      this.models.get(key) ?? createModel({ ...this.options, provider, model: name, temperature }).catch(halt);
    this.models.set(key, model);
    return model;
  }

  embeddings(): Promise<EmbeddingServer> {
    const server = ownEmbeddingServer() ?? { ...this.options, provider: this.options.provider ?? "openai" };
    this.embeddingServer ??= connectEmbeddings({ ...server, maxRetries: this.options.maxRetries }).catch(halt);
    return this.embeddingServer;
  }
}

function halt(error: unknown): never {
  throw new HarnessFault(`The agent asked for a model that cannot be served: ${messageOf(error)}`, {
    fatal: true,
  });
}
