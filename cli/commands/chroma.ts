import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { connectChroma, DEFAULT_CHROMA_PORT } from "../../environment/retrieval/chroma-client.js";
import { indexCollection } from "../../environment/retrieval/chroma-index.js";
import { startChroma } from "../../environment/retrieval/chroma-server.js";
import { workingCopy } from "../../environment/retrieval/working-copy.js";
import { openDataset } from "../../library/open-dataset.js";
import { createEmbedder } from "../../models/embedders/embedder.js";
import { cacheFolder } from "../../util/cache-folder.js";
import { HarnessFault, InputError } from "../../util/errors.js";
import { jsonStems } from "../../util/files.js";
import { interruptSignal } from "../interrupt.js";
import { addDataFlags, type DataFlags, wholeNumber } from "../options.js";
import { print, printNotice } from "../output.js";
import { ProgressDisplay } from "../progress.js";

interface Flags extends DataFlags {
  embedder: string;
  port: number;
  store?: string;
  chromaUrl?: string;
  reindex?: boolean;
}

export function define(command: Command): void {
  addDataFlags(command)
    .option("--embedder <name>", "lexical, transformers:MODEL, openai:MODEL or ollama:MODEL", "lexical")
    .option("--port <n>", "0 picks a free one", wholeNumber(0, 65535), DEFAULT_CHROMA_PORT)
    .option("--store <dir>", "the server's folder (default: in the cache, with a copy of indexed_documents)")
    .option("--chroma-url <url>", "index this running server and exit, instead of starting one")
    .option("--reindex", "replace the indexes that are there")
    .action(chroma);
}

async function chroma(flags: Flags): Promise<void> {
  const dataset = await openDataset(flags);
  const collections = jsonStems(join(dataset.root, "documents"));
  const hasStore = existsSync(dataset.chromaStore);
  if (collections.length === 0 && !hasStore && !flags.store) {
    throw new InputError(`${dataset.root} has neither documents nor indexed_documents.`, "Check --data.");
  }
  const embedder = await createEmbedder(flags.embedder);
  const announce = (folder: string): void => printNotice(`Copying ${dataset.chromaStore} to ${folder}, once.`);
  const needsCopy = hasStore && !flags.store && !flags.chromaUrl;
  const copy = needsCopy ? await workingCopy(dataset.chromaStore, announce) : undefined;
  // Only now, so that Ctrl-C ends a long copy at once.
  const signal = interruptSignal();
  const store = flags.store ?? copy?.folder ?? join(cacheFolder(), "chroma");
  const server = flags.chromaUrl ? undefined : await startChroma(store, flags.port);
  try {
    const client = await connectChroma(flags.chromaUrl ?? server?.url ?? "");
    for (const name of collections) {
      const display = new ProgressDisplay(`indexing ${name}`);
      const onProgress = (done: number, total: number): void => display.update(done, total);
      await indexCollection(client, dataset, name, embedder, { reindex: flags.reindex, signal, onProgress });
    }
    if (collections.length > 0)
      print(`Indexed ${collections.length} collection(s) with the embedder ${embedder.name}.`);
    if (!server || signal.aborted) return;
    print(`Chroma is serving at ${server.url}`);
    printNotice(`Run with: --retriever chroma --chroma-url ${server.url}\nStop it with Ctrl-C.`);
    await Promise.race([server.ended, new Promise((resolve) => signal.addEventListener("abort", resolve))]);
    if (!signal.aborted) throw new HarnessFault("The Chroma server has ended.");
  } finally {
    await server?.stop();
    copy?.release();
  }
}
