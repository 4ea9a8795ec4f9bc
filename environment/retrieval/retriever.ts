import type { Passage } from "../../formats/vakra/documents.js";

export const RETRIEVER_KINDS = ["fts5", "chroma"] as const;
export type RetrieverKind = (typeof RETRIEVER_KINDS)[number];

export interface RetrieverOptions {
  /** The default is fts5, which needs no server. */
  retriever?: RetrieverKind;
  /** The default is CHROMA_URL, then the local address that `toolgauge chroma` serves on. */
  chromaUrl?: string;
  /** Refused unless Chroma's index was made with it. The default is the one that the index names. */
  embedder?: string;
}

export interface Hit {
  id: string;
  text: string;
  /** Smaller is nearer. Each back end has its own scale. */
  distance: number;
  metadata: { doc_id: string; from_clapnq: boolean };
}

/** A search over a dataset's collections. */
export interface Retriever {
  /** Throws, with the remedy, unless the collection can be searched. */
  checkReady(collection: string): Promise<void>;
  embedderOf?(collection: string): Promise<string>;
  /** At most `count` passages, nearest first. */
  search(collection: string, question: string, count: number, signal?: AbortSignal): Promise<Hit[]>;
}

/** A passage under the id and metadata that VAKRA's index gives it. */
export function toStored({ id, text, from_clapnq = false }: Passage, position: number): Omit<Hit, "distance"> {
  return { id: `${id}_${position}`, text, metadata: { doc_id: id, from_clapnq } };
}
