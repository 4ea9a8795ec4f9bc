import { resolveEndpoint } from "../agents/providers/providers.js";
import { withRetries } from "../agents/providers/retry.js";
import type { Embed } from "./embedder.js";

/** Any OpenAI-compatible `/embeddings`. EMBEDDING_BASE_URL lets it differ from the agent's server. */
export async function openAiEmbedding(model: string): Promise<Embed> {
  const { EMBEDDING_BASE_URL: baseUrl, EMBEDDING_API_KEY } = process.env;
  // The agent's key must not go to another server.
  const apiKey = EMBEDDING_API_KEY || (baseUrl ? "" : undefined);
  const { endpoint, retry } = resolveEndpoint({
    provider: "openai",
    model,
    baseUrl: baseUrl || undefined,
    apiKey,
  });
  const { default: OpenAI } = await import("openai");
  const client = new OpenAI({ baseURL: endpoint.baseUrl, apiKey: endpoint.apiKey ?? "none", maxRetries: 0 });
  return (input, signal) =>
    withRetries(
      async () => {
        const { data } = await client.embeddings.create({ model, input, encoding_format: "float" }, { signal });
        return onePerText(
          data?.toSorted((left, right) => left.index - right.index).map(({ embedding }) => embedding),
          input,
        );
      },
      { ...retry, signal },
    );
}

export async function ollamaEmbedding(model: string): Promise<Embed> {
  const { endpoint, retry } = resolveEndpoint({ provider: "ollama", model });
  const { ollamaClient } = await import("../agents/providers/ollama.js");
  return (input, signal) =>
    withRetries(
      async () => onePerText((await ollamaClient(endpoint, signal).embed({ model, input })).embeddings, input),
      {
        ...retry,
        signal,
      },
    );
}

function onePerText(vectors: number[][] | undefined, texts: string[]): number[][] {
  if (vectors?.length === texts.length) return vectors;
  throw new Error(`the reply has ${vectors?.length ?? 0} embeddings for ${texts.length} texts`);
}
