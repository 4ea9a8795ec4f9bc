import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { cacheFolder } from "../../util/cache-folder.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import { countRecords } from "../../util/record-file.js";
import { writeTextFile } from "../../util/write-file.js";
import type { Capability } from "./capabilities.js";
import { type Dataset, hashFile, jsonStems } from "./dataset.js";
import { readGold } from "./tasks.js";

/** Files above this size are hashed once, and then recognised by their size and times. */
const REMEMBER_ABOVE_BYTES = 64 * 2 ** 20;

const ABSENT = "absent";
const GOLD = "gold";

/** Short hashes, by `kind/name`. The kinds are tasks, tools, documents, descriptions, database and gold. */
export type FileHashes = Record<string, string>;

export interface DatasetState {
  /** Of all that an agent can meet: tasks, tools and data, but not gold. */
  sha256: string;
  files: FileHashes;
}

export function datasetState(
  dataset: Dataset,
  capability: Capability,
  domains: readonly string[],
  { withGold = false } = {},
): DatasetState {
  const files: FileHashes = {};
  const hashes = new Map<string, string>();
  const hashOf = (label: string, path: string): string => {
    const hash = hashes.get(path) ?? (existsSync(path) ? rememberedHash(path) : ABSENT);
    hashes.set(path, hash);
    files[label] = hash.slice(0, 16);
    return hash;
  };
  const all = domains.flatMap((domain) => {
    const hasDocuments = capability === 4 && existsSync(dataset.catalogPath(domain));
    const collections = hasDocuments ? dataset.collections(domain) : [];
    if (withGold) files[`${GOLD}/${domain}`] = goldHash(dataset.goldPath(capability, domain));
    return [
      hashOf(`tasks/${domain}`, dataset.inputPath(capability, domain)),
      hashOf(`tools/${domain}`, capability === 1 ? dataset.universesPath(domain) : dataset.catalogPath(domain)),
      ...collections.map((name) => hashOf(`documents/${name}`, dataset.documentsPath(name))),
      hashOf(`database/${domain}`, dataset.databasePath(domain)),
    ];
  });
  for (const domain of domains) {
    // SQLite keeps recent changes in a file beside the database. The hash of the whole must stay as released.
    const log = `${dataset.databasePath(domain)}-wal`;
    const label = `database/${domain}`;
    if (statSync(log, { throwIfNoEntry: false })?.size)
      files[label] = sha256(files[label] + rememberedHash(log)).slice(0, 16);
  }
  // Left out of the whole too, so that a run stays valid when a later import brings descriptions.
  if (capability === 4 && existsSync(dataset.descriptionsPath))
    hashOf("descriptions/the collections", dataset.descriptionsPath);
  return { sha256: sha256(all.join("\n")), files };
}

export const datasetFingerprint = (
  dataset: Dataset,
  capability: Capability,
  domains: readonly string[],
): string => datasetState(dataset, capability, domains).sha256;

/** The files that both know and that differ, in words. Gold that came only later is no change. */
export function changedFiles(before: FileHashes, after: FileHashes, { withGold = true } = {}): string[] {
  return Object.entries(before).flatMap(([label, hash]) => {
    const [kind, name] = label.split("/");
    const now = after[label] ?? hash;
    if (now === hash || (kind === GOLD && (!withGold || hash === ABSENT))) return [];
    return `the ${kind} of ${name}${now === ABSENT ? " (missing or unreadable)" : ""}`;
  });
}

const goldHashes = new Map<string, string>();

/** Of what the gold says, so that saving it in another encoding or layout is no change. Unreadable gold counts as none. */
function goldHash(path: string): string {
  try {
    const bytes = rememberedHash(path);
    const known = goldHashes.get(bytes);
    if (known) return known;
    const records = Array.from(readGold(path).values(), (record) => sha256(canonicalJson(record)).slice(0, 16));
    const hash = sha256(records.sort().join()).slice(0, 16);
    goldHashes.set(bytes, hash);
    return hash;
  } catch {
    return ABSENT;
  }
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
