import { existsSync } from "node:fs";
import type { ChromaClient, Collection } from "chromadb";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { InputError, messageOf } from "../../util/errors.js";
import { rememberedHash } from "../../util/files.js";
import { importOptional } from "../../util/optional-package.js";
import { publicUrl } from "../../util/secrets.js";

export const DEFAULT_CHROMA_PORT = 8001;

/** We always pass vectors. This keeps the client from looking for an embedding package of its own. */
const NO_EMBEDDING = {
  generate: (): Promise<number[][]> => Promise.reject(new Error("vectors are required")),
};

export function chromaUrl(given: string | undefined): string {
  return given || process.env.CHROMA_URL || `http://127.0.0.1:${DEFAULT_CHROMA_PORT}`;
}

export async function connectChroma(url: string): Promise<ChromaClient> {
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) {
    throw new InputError(
      `"${publicUrl(url)}" is not a Chroma address.`,
      "Start CHROMA_URL with http:// or https://.",
    );
  }
  const chroma = await importOptional<typeof import("chromadb")>("chromadb", "The Chroma retriever");
  const { hostname, port, protocol } = new URL(url);
  const ssl = protocol === "https:";
  const token = process.env.CHROMA_API_KEY;
  const headers = token ? { "x-chroma-token": token } : undefined;
  const client = new chroma.ChromaClient({
    host: hostname,
    port: Number(port || (ssl ? 443 : 80)),
    ssl,
    headers,
  });
  await client.heartbeat().catch((error) => {
    throw new InputError(
      `No Chroma server answers at ${publicUrl(url)} (${messageOf(error).slice(0, 60)}).`,
      "Start one with toolgauge chroma, or set CHROMA_URL.",
    );
  });
  return client;
}

/**
 * Our indexes carry the hash of their documents in their name, so a stale one is never searched and
 * datasets can share a server. A collection without documents is a ready-made one, under its plain name.
 */
export function indexName(dataset: Dataset, collection: string): string {
  const path = dataset.documentsPath(collection);
  return existsSync(path) ? `toolgauge-${collection}-${rememberedHash(path).slice(0, 12)}` : collection;
}

export async function findCollection(client: ChromaClient, name: string): Promise<Collection | undefined> {
  try {
    return await client.getCollection({ name, embeddingFunction: NO_EMBEDDING });
  } catch (error) {
    if ((error as Error).name === "ChromaNotFoundError") return undefined;
    throw error;
  }
}
