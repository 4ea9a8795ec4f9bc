import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "./cache-folder.js";
import type { Capability } from "./capabilities.js";
import { type Dataset, hashFile, jsonStems } from "./dataset.js";
import { sha256 } from "./json.js";
import { countRecords } from "./record-file.js";
import { writeTextFile } from "./write-file.js";

/** Files above this size are hashed once, and then recognised by their size and times. */
const REMEMBER_ABOVE_BYTES = 64 * 2 ** 20;

/** A hash of all that an agent can meet in these domains: tasks, tools and data, but not gold. */
export function datasetFingerprint(
  dataset: Dataset,
  capability: Capability,
  domains: readonly string[],
): string {
  const files = domains.flatMap((domain) => [
    dataset.inputPath(capability, domain),
    capability === 1 ? dataset.universesPath(domain) : dataset.catalogPath(domain),
    ...(capability === 4 && existsSync(dataset.catalogPath(domain)) ? dataset.collections(domain) : []).map(
      (name) => dataset.documentsPath(name),
    ),
    dataset.databasePath(domain),
  ]);
  return sha256(files.map((path) => (existsSync(path) ? rememberedHash(path) : "absent")).join("\n"));
}

/** What tells one set of gold from another, and how many tasks it has. */
export function goldIdentity(goldFolder: string): { id: string; n_tasks: number } {
  const paths = jsonStems(goldFolder).map((domain) => join(goldFolder, `${domain}.json`));
  return {
    id: sha256(paths.map(rememberedHash).join()).slice(0, 16),
    n_tasks: paths.reduce((sum, path) => sum + countRecords(path), 0),
  };
}

export function rememberedHash(path: string): string {
  const { size, mtimeMs, ctimeMs } = statSync(path);
  if (size <= REMEMBER_ABOVE_BYTES) return hashFile(path);
  const note = join(cacheFolder(), "hashes", sha256(`${path} ${size} ${mtimeMs} ${ctimeMs}`));
  if (existsSync(note)) return readFileSync(note, "utf8");
  const hash = hashFile(path);
  try {
    writeTextFile(note, hash);
  } catch {
    // A cache that cannot be written only costs time.
  }
  return hash;
}
