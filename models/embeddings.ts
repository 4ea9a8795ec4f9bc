// Embeddings from a server, for the embedders and for the gateway.

import type { Usage } from "../formats/usage.js";
import { HarnessFault } from "../util/errors.js";
import { tryParseJson } from "../util/json.js";
import type { SendOptions } from "./chat.js";
import { type EndpointOptions, resolveEndpoint } from "./endpoint.js";
import { type Body, numberOf, recordOf, recordsOf } from "./loose-json.js";
import { providerNamed } from "./providers.js";
import { outage, readProblem } from "./reading/problem.js";
import { errorWithin } from "./reading/server-error.js";
import { openAiCounts, toUsage } from "./reading/usage.js";
import { refusalFault, withRetries } from "./retry.js";

export interface EmbeddingRequest extends SendOptions {
  model: string;
  /** Texts, or lists of tokens. */
  input: unknown[];
  dimensions?: number;
  signal?: AbortSignal;
}

export type EmbeddingServer = (request: EmbeddingRequest) => Promise<{ vectors: number[][]; usage: Usage }>;

/** The server that EMBEDDING_BASE_URL and EMBEDDING_API_KEY name, where they differ from the agent's. */
export function ownEmbeddingServer(): EndpointOptions | undefined {
  const { EMBEDDING_BASE_URL: baseUrl, EMBEDDING_API_KEY: apiKey } = process.env;
  // The agent's key must not go to another server.
  return baseUrl || apiKey
    ? { provider: "openai", baseUrl: baseUrl || undefined, apiKey: apiKey ?? "" }
    : undefined;
}

export async function connectEmbeddings(
  options: EndpointOptions & { maxRetries?: number },
): Promise<EmbeddingServer> {
  const { provider, maxRetries } = options;
  if (["anthropic", "watsonx", "rits"].includes(provider)) {
    const remedy = "Name a server that has them in EMBEDDING_BASE_URL.";
    throw new HarnessFault(`Embeddings are not served through ${provider}. ${remedy}`, { fatal: true });
  }
  const endpoint = resolveEndpoint(options);
  const post = (await providerNamed(provider).load()).connect(endpoint);
  const isOllama = provider === "ollama";
  return async ({ model, input, dimensions, ...sending }) => {
    const body = { model, input, dimensions, encoding_format: isOllama ? undefined : "float" };
    const outcome = await withRetries(
      async (signal) => {
        const { status, headers, text } = await post(isOllama ? "/api/embed" : "/embeddings", body, { signal });
        const reply = tryParseJson(text);
        const error = status >= 300 ? (reply ?? text) : errorWithin(reply);
        if (error !== undefined) return { problem: readProblem(status, error, headers) };
        const vectors = vectorsIn(recordOf(reply));
        if (vectors.length === input.length) return { vectors, reply: recordOf(reply) };
        return { problem: outage(`the reply has ${vectors.length} embeddings for ${input.length} texts`) };
      },
      { ...sending, endpoint, maxRetries },
    );
    if (outcome.problem) throw refusalFault(endpoint, outcome.problem);
    const { usage, prompt_eval_count } = outcome.reply;
    const counted = numberOf(prompt_eval_count) ?? openAiCounts(recordOf(usage)).input;
    return {
      vectors: outcome.vectors,
      usage: toUsage({ input: counted }, () => JSON.stringify(input).length, 0),
    };
  };
}

/** OpenAI promises each item's index, and not their order. */
function vectorsIn({ embeddings, data }: Body): number[][] {
  const items = recordsOf(data).toSorted((left, right) => Number(left.index ?? 0) - Number(right.index ?? 0));
  const vectors: unknown[] = Array.isArray(embeddings) ? embeddings : items.map(({ embedding }) => embedding);
  return vectors.filter((vector) => Array.isArray(vector));
}
