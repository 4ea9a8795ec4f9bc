import type { ChromaClient } from "chromadb";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { readPassages } from "../../formats/vakra/documents.js";
import type { Embedder } from "../../models/embedders/embedder.js";
import { InputError } from "../../util/errors.js";
import { findCollection, indexName } from "./chroma-client.js";
import { toStored } from "./retriever.js";

const BATCH = 128;
/** Chroma's default search is approximate enough that two builds of one index disagree. */
const HNSW = { space: "l2", ef_search: 2000, ef_construction: 200 } as const;

export interface IndexOptions {
  /** Replaces an index that another embedder made. */
  reindex?: boolean;
  signal?: AbortSignal;
  onProgress?(done: number, total: number): void;
}

/** Indexes one collection. Work that was cut short goes on where it stopped. */
export async function indexCollection(
  client: ChromaClient,
  dataset: Dataset,
  name: string,
  embedder: Embedder,
  options: IndexOptions = {},
): Promise<void> {
  const passages = readPassages(dataset.documentsPath(name)).map(toStored);
  const index = indexName(dataset, name);
  let collection = await findCollection(client, index);
  if (collection && options.reindex) {
    await client.deleteCollection({ name: index });
    collection = undefined;
  }
  if (collection && collection.metadata?.embedder !== embedder.name) {
    throw new InputError(
      `The ${name} index was made with the embedder ${collection.metadata?.embedder}, not ${embedder.name}.`,
      "Add --reindex to replace it, or name that embedder.",
    );
  }
  collection ??= await client.createCollection({
    name: index,
    metadata: { embedder: embedder.name, passages: passages.length },
    configuration: { hnsw: HNSW },
    embeddingFunction: null,
  });
  for (let done = await collection.count(); done < passages.length; done += BATCH) {
    options.onProgress?.(done, passages.length);
    options.signal?.throwIfAborted();
    const batch = passages.slice(done, done + BATCH);
    const documents = batch.map(({ text }) => text);
    await collection.upsert({
      ids: batch.map(({ id }) => id),
      documents,
      metadatas: batch.map(({ metadata }) => metadata),
      embeddings: await embedder.embed(documents, options.signal),
    });
  }
  options.onProgress?.(passages.length, passages.length);
}
