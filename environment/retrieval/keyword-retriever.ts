import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { readPassages } from "../../formats/vakra/documents.js";
import { cacheFolder } from "../../util/cache-folder.js";
import { draftPath, removeAbandonedDrafts } from "../../util/drafts.js";
import { InputError } from "../../util/errors.js";
import { rememberedHash } from "../../util/files.js";
import { Database } from "../../util/sqlite.js";
import type { QueryPool } from "../sql/query-pool.js";
import { writeIndex } from "./keyword-index.js";
import type { Hit, Retriever } from "./retriever.js";

const INDEX_VERSION = 1;

/** SQLite FTS5. An index is built on first use in the cache folder, since a dataset may be read-only. */
export class KeywordRetriever implements Retriever {
  private readonly indexes = new Map<string, string>();

  constructor(
    private readonly dataset: Dataset,
    private readonly pool: QueryPool,
  ) {}

  async checkReady(collection: string): Promise<void> {
    this.indexOf(collection);
  }

  async search(collection: string, question: string, count: number, signal?: AbortSignal): Promise<Hit[]> {
    return this.pool.run("search", this.indexOf(collection), { question, count }, signal);
  }

  private indexOf(collection: string): string {
    const path = this.indexes.get(collection) ?? this.build(this.dataset.documentsPath(collection));
    this.indexes.set(collection, path);
    return path;
  }

  private build(source: string): string {
    if (!existsSync(source)) {
      const remedy = existsSync(this.dataset.chromaStore)
        ? "This dataset has a Chroma store: serve it with toolgauge chroma, and add --retriever chroma."
        : "Put the passages there, or for VAKRA's data run: toolgauge download --capability 4";
      throw new InputError(`The documents ${source} are missing.`, remedy);
    }
    const path = join(cacheFolder(), "indexes", `${INDEX_VERSION}-${rememberedHash(source)}.sqlite`);
    if (existsSync(path)) return path;
    const passages = readPassages(source);
    removeAbandonedDrafts([path]);
    const draft = draftPath(path);
    mkdirSync(dirname(path), { recursive: true });
    rmSync(draft, { force: true });
    const database = new Database(draft);
    try {
      writeIndex(database, passages);
    } finally {
      database.close();
    }
    renameSync(draft, path);
    return path;
  }
}
