import type { ChromaClient, Collection } from "chromadb";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { createEmbedder, type Embedder, embedderName } from "../../models/embedders/embedder.js";
import { unlessAborted } from "../../util/abort.js";
import { HarnessFault, InputError, messageOf } from "../../util/errors.js";
import { chromaUrl, connectChroma, findCollection, indexName } from "./chroma-client.js";
import type { Hit, Retriever, RetrieverOptions } from "./retriever.js";

/** VAKRA's store names no embedder that we could load. This is its model, as transformers.js needs it. */
const VAKRA_EMBEDDER =
  "transformers:onnx-community/granite-embedding-english-r2-ONNX?pooling=cls&normalize=false";

interface Index {
  collection: Collection;
  embedder: Embedder;
}

/** A search of a Chroma server, with the embedder that each index was made with. */
export class ChromaRetriever implements Retriever {
  private client?: ChromaClient;
  private readonly indexes = new Map<string, Index>();
  private readonly embedders = new Map<string, Promise<Embedder>>();

  constructor(
    private readonly dataset: Dataset,
    private readonly options: RetrieverOptions,
    private readonly timeLimitMs: number,
  ) {}

  async checkReady(collection: string): Promise<void> {
    await this.indexOf(collection);
  }

  async embedderOf(collection: string): Promise<string> {
    return (await this.indexOf(collection)).embedder.name;
  }

  async search(name: string, question: string, count: number, signal?: AbortSignal): Promise<Hit[]> {
    const { collection, embedder } = await this.indexOf(name);
    const queryEmbeddings = await embedder.embed([question], signal);
    const querying = collection.query({ queryEmbeddings, nResults: count });
    const found = await unlessAborted(querying, AbortSignal.timeout(Math.ceil(this.timeLimitMs))).catch(
      (error) => {
        throw new HarnessFault(`Chroma could not search ${name}: ${messageOf(error)}`);
      },
    );
    if (!found)
      throw new HarnessFault(
        "Chroma did not answer within the call's time limit. Check it, or raise --tool-timeout.",
      );
    const hits = (found.rows()[0] ?? []).map(({ id, document, distance, metadata }) => ({
      id,
      text: document ?? "",
      distance: distance ?? 0,
      metadata: { doc_id: String(metadata?.doc_id ?? id), from_clapnq: metadata?.from_clapnq === true },
    }));
    // Chroma leaves the order of equal distances open, and a replay must see what the run saw.
    return hits.sort((left, right) => left.distance - right.distance || (left.id < right.id ? -1 : 1));
  }

  private async indexOf(name: string): Promise<Index> {
    const index = this.indexes.get(name) ?? (await this.open(name));
    this.indexes.set(name, index);
    return index;
  }

  private async open(name: string): Promise<Index> {
    this.client ??= await connectChroma(chromaUrl(this.options.chromaUrl));
    const collection = await findCollection(this.client, indexName(this.dataset, name));
    const { embedder: recorded, passages } = collection?.metadata ?? {};
    if (!collection || (passages !== undefined && passages !== (await collection.count()))) {
      throw new InputError(
        `Chroma has no whole index of this dataset's ${name} documents.`,
        "Make it with toolgauge chroma.",
      );
    }
    const asked = this.options.embedder && embedderName(this.options.embedder);
    if (asked && recorded && asked !== recorded) {
      throw new InputError(
        `The ${name} index was made with the embedder ${recorded}, not ${asked}.`,
        `Leave out --embedder, or index again with: toolgauge chroma --embedder ${asked} --reindex`,
      );
    }
    const chosen = asked || String(recorded ?? VAKRA_EMBEDDER);
    const loading = this.embedders.get(chosen) ?? createEmbedder(chosen);
    this.embedders.set(chosen, loading);
    const embedder = await loading;
    if (!recorded) await requireSameVectors(collection, embedder);
    return { collection, embedder };
  }
}

/** An index that others made names no embedder, so one of its passages is embedded again and compared. */
async function requireSameVectors(collection: Collection, embedder: Embedder): Promise<void> {
  const [stored] = (await collection.get({ limit: 1, include: ["documents", "embeddings"] })).rows();
  if (!stored?.document || !stored.embedding) return;
  const [fresh = []] = await embedder.embed([stored.document]);
  const gap = Math.hypot(...stored.embedding.map((value, at) => value - (fresh[at] ?? 0)));
  // Wide enough for a quantised copy of the same model.
  if (fresh.length === stored.embedding.length && gap <= 0.25 * Math.hypot(...stored.embedding)) return;
  throw new InputError(
    `The ${collection.name} index was not made with the embedder ${embedder.name}: their vectors differ.`,
    "Name its model with --embedder.",
  );
}
