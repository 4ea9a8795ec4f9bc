import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import * as z from "zod";
import { cacheFolder } from "../../util/cache-folder.js";
import { InputError, messageOf } from "../../util/errors.js";
import { checked } from "../../util/json-file.js";
import { importOptional } from "../../util/optional-package.js";
import type { Embed } from "./embed.js";

const optionsSchema = z.strictObject({
  pooling: z.enum(["mean", "cls"]).default("mean"),
  normalize: z.stringbool().default(true),
  dtype: z.string().default("fp32"),
});

type Extractor = (texts: string[], options: object) => Promise<{ tolist(): number[][] }>;

interface Transformers {
  env: { remoteHost: string };
  pipeline(task: "feature-extraction", model: string, options: object): Promise<Extractor>;
}

/** A transformers.js model, by Hugging Face id or folder, with options as in `MODEL?pooling=cls`. */
export async function loadLocalModel(given: string): Promise<Embed> {
  const [id = "", query] = given.split("?");
  const { dtype, ...output } = checked(
    optionsSchema,
    Object.fromEntries(new URLSearchParams(query)),
    `The embedder ${given}`,
  );
  const { env, pipeline } = await importOptional<Transformers>(
    "@huggingface/transformers",
    "A local embedding model",
  );
  if (process.env.HF_ENDPOINT) env.remoteHost = process.env.HF_ENDPOINT;
  const model = existsSync(id) ? resolve(id) : id;
  const extract = await pipeline("feature-extraction", model, {
    dtype,
    cache_dir: join(cacheFolder(), "models"),
  }).catch((error) => {
    throw new InputError(
      `The embedding model ${id} could not be loaded: ${messageOf(error)}.`,
      "Check the network, or name a folder that holds its config.json, tokenizer.json and onnx/model.onnx.",
    );
  });
  return async (texts) => {
    const vectors: number[][] = [];
    // One at a time, because padding to the longest of a batch costs more than it saves on a CPU.
    for (const text of texts) vectors.push(...(await extract([text], output)).tolist());
    return vectors;
  };
}
