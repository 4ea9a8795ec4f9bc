// A domain is made in a temporary folder, and reaches the user's dataset only when it is whole and checked.

import { copyFileSync, existsSync, mkdirSync, realpathSync, renameSync, rmSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ALL_CAPABILITIES, type Capability } from "../../formats/vakra/capabilities.js";
import { checksumsPath, readChecksums } from "../../formats/vakra/checksums.js";
import { Dataset, writeManifest } from "../../formats/vakra/dataset.js";
import { readUniverses, writeUniverses } from "../../formats/vakra/universes.js";
import { draftPath } from "../../util/drafts.js";
import { InputError } from "../../util/errors.js";
import { readJsonFile } from "../../util/json-file.js";
import { writeJsonArray, writeJsonFile } from "../../util/write-file.js";

/** It passes for a starter suite, which keeps VAKRA's path variables from redirecting its files. */
export function stagingDataset(folder: string): Dataset {
  writeManifest(folder, { name: "draft", starter: true });
  return new Dataset(folder);
}

/** Every file that a domain can have, from the dataset's root. The catalog is last, since it announces the domain. */
function filesOf(staged: Dataset, domain: string): string[] {
  return [
    staged.databasePath(domain),
    staged.documentsPath(domain),
    staged.universesPath(domain),
    ...ALL_CAPABILITIES.flatMap((capability) => [
      staged.goldPath(capability, domain),
      staged.inputPath(capability, domain),
    ]),
    staged.catalogPath(domain),
  ].map((path) => relative(staged.root, path));
}

/** Fails before any work is done, if writing the domains would cost the user a file. */
export function requireRoom(
  staged: Dataset,
  folder: string,
  domains: string[],
  force: boolean,
  inputs: string[] = [],
): void {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false)
    throw new InputError(`${folder} is not a folder.`, "Choose another --data.");
  const taken = domains
    .flatMap((domain) => filesOf(staged, domain))
    .map((file) => join(folder, file))
    .filter(existsSync);
  const input = inputs
    .filter(existsSync)
    .find((path) => taken.some((file) => realpathSync(file) === realpathSync(path)));
  if (input)
    throw new InputError(
      `The dataset would replace its own source, ${input}.`,
      "Choose another --data or --domain.",
    );
  if (taken[0] && !force)
    throw new InputError(
      `${taken[0]} already exists.`,
      "Choose another --data, or add --force to replace the domain.",
    );
}

/** Takes tasks out of a staged domain, and returns how many are left. */
export function removeTasks(
  staged: Dataset,
  capability: Capability,
  domain: string,
  uuids: Set<string>,
): number {
  let left = 0;
  for (const path of [staged.inputPath(capability, domain), staged.goldPath(capability, domain)]) {
    const kept = (readJsonFile(path) as { uuid: string }[]).filter(({ uuid }) => !uuids.has(uuid));
    left = kept.length;
    if (left > 0) writeJsonArray(path, kept, 0);
    else rmSync(path);
  }
  if (capability === 1) {
    const path = staged.universesPath(domain);
    if (left > 0)
      writeUniverses(
        path,
        [...readUniverses(path)].filter(([uuid]) => !uuids.has(uuid)),
      );
    else rmSync(path);
  }
  return left;
}

/** Moves staged domains into a dataset, and leaves its other domains as they are. */
export function install(staged: Dataset, folder: string, domains: string[]): void {
  const files = domains.flatMap((domain) => filesOf(staged, domain));
  const made = files.filter((file) => existsSync(join(staged.root, file)));
  const checksums = readChecksums(checksumsPath(folder));
  const draftOf = (file: string): string => draftPath(join(folder, file));
  try {
    // Everything is copied before anything is replaced, so a full disk leaves the earlier domain whole.
    for (const file of made) {
      mkdirSync(dirname(draftOf(file)), { recursive: true });
      copyFileSync(join(staged.root, file), draftOf(file));
    }
    for (const file of files) {
      if (made.includes(file)) renameSync(draftOf(file), join(folder, file));
      else rmSync(join(folder, file), { force: true });
    }
  } finally {
    for (const file of made) rmSync(draftOf(file), { force: true });
  }
  for (const sums of Object.values(checksums)) for (const domain of domains) delete sums[domain];
  for (const [capability, sums] of Object.entries(readChecksums(checksumsPath(staged.root))))
    checksums[capability] = { ...checksums[capability], ...sums };
  writeJsonFile(checksumsPath(folder), checksums);
}
