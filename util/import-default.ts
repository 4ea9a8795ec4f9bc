import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { createJiti } from "jiti";
import { compiledPath } from "./package-info.js";

/** Runs a user's TypeScript or JavaScript module. `source` is its decoded text, for a file that is not UTF-8. */
export async function importDefault(path: string, source: string): Promise<unknown> {
  // The alias lets the file import "toolgauge" from a folder where it is not installed.
  const jiti = createJiti(import.meta.url, { alias: { toolgauge: compiledPath("index.js") }, fsCache: false });
  const bytes = readFileSync(path);
  const module = await (isUtf8(bytes) && !bytes.includes(0)
    ? jiti.import(path)
    : jiti.evalModule(source, { filename: path, async: true, forceTranspile: true }));
  return (module as { default?: unknown })?.default ?? module;
}
