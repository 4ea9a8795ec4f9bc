import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readdirSync, readFileSync, readSync, statSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "./cache-folder.js";
import { sha256 } from "./json.js";
import { writeTextFile } from "./write-file.js";

/** Files above this size are hashed once, and then recognised by their size and times. */
const REMEMBER_ABOVE_BYTES = 64 * 2 ** 20;

/** The names, without `.json`, of the JSON files in a folder that may not exist. */
export function jsonStems(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder)
    .filter((name) => name.endsWith(".json") && !name.startsWith("."))
    .map((name) => name.slice(0, -".json".length))
    .sort();
}

/** SHA-256 of a file of any size, or of its first bytes. */
export function hashFile(path: string, bytes = Infinity): string {
  const hash = createHash("sha256");
  const chunk = Buffer.allocUnsafe(1 << 18);
  const descriptor = openSync(path, "r");
  try {
    for (let left = bytes, size = 1; size > 0; left -= size) {
      size = readSync(descriptor, chunk, 0, Math.min(chunk.length, left), null);
      hash.update(chunk.subarray(0, size));
    }
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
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
