import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { jsonStems, rememberedHash } from "../../util/files.js";
import { canonicalJson, sha256 } from "../../util/json.js";
import { countRecords } from "../../util/record-file.js";
import { ABSENT, type DatasetState, type FileHashes, GOLD } from "../dataset-state.js";
import type { Capability } from "./capabilities.js";
import type { Dataset } from "./dataset.js";
import { readGold } from "./tasks.js";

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
