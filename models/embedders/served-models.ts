import { connectEmbeddings, ownEmbeddingServer } from "../embeddings.js";
import type { Embed } from "./embed.js";

/** For a caller that sets no limit of its own. */
const TIME_LIMIT_MS = 300_000;

/** Ollama's embeddings, or those of any OpenAI-compatible server. */
export async function servedEmbedding(provider: "openai" | "ollama", model: string): Promise<Embed> {
  const embed = await connectEmbeddings((provider === "openai" && ownEmbeddingServer()) || { provider });
  return async (input, signal = AbortSignal.timeout(TIME_LIMIT_MS)) =>
    (await embed({ model, input, signal })).vectors;
}
