import { InputError, suggest } from "../../util/errors.js";
import type { Embed } from "./embed.js";

export interface Embedder {
  /** `lexical`, or `kind:model`. An index records it. */
  name: string;
  embed: Embed;
}

interface Kind {
  defaultModel: string;
  load(model: string): Promise<Embed>;
}

const BATCH = 64;

const KINDS: Record<string, Kind> = {
  lexical: { defaultModel: "", load: async () => (await import("./lexical.js")).embedLexically },
  transformers: {
    defaultModel: "Xenova/all-MiniLM-L6-v2",
    load: async (model) => (await import("./local-model.js")).loadLocalModel(model),
  },
  openai: {
    defaultModel: "text-embedding-3-small",
    load: async (model) => (await import("./served-models.js")).servedEmbedding("openai", model),
  },
  ollama: {
    defaultModel: "nomic-embed-text",
    load: async (model) => (await import("./served-models.js")).servedEmbedding("ollama", model),
  },
};

/** An embedder's full name, with its kind's default model filled in. */
export function embedderName(given: string): string {
  const [kind = "", model] = given.split(/:(.*)/s);
  if (!Object.hasOwn(KINDS, kind)) {
    throw new InputError(
      `There is no embedder "${kind}".`,
      `${suggest(kind, Object.keys(KINDS))} Add :MODEL to choose a model.`,
    );
  }
  return kind === "lexical" ? kind : `${kind}:${model || KINDS[kind]?.defaultModel}`;
}

export async function createEmbedder(given: string): Promise<Embedder> {
  const name = embedderName(given);
  const [kind = "", model = ""] = name.split(/:(.*)/s);
  const embedBatch = await (KINDS[kind] as Kind).load(model);
  return {
    name,
    async embed(texts, signal) {
      const vectors: number[][] = [];
      for (let start = 0; start < texts.length; start += BATCH) {
        vectors.push(...(await embedBatch(texts.slice(start, start + BATCH), signal)));
      }
      return vectors;
    },
  };
}
