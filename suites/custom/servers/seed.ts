// The files with which a scratch folder starts.
import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { copyFile, mkdir, rm, writeFile } from "node:fs/promises";
import { dirname, join, resolve, sep } from "node:path";
import type { Locator, Place } from "../../../formats/suite-file/source.js";
import { isInputError, messageOf } from "../../../util/errors.js";
import { sha256 } from "../../../util/json.js";
import type { Copy } from "./arguments.js";

/** Of one `seed` folder, or of what one argument names. It is copied for every task. */
export const MAX_SEED_FILES = 10_000;
export const MAX_SEED_BYTES: number = 256 * 2 ** 20;

export interface SeedEntry extends Copy {
  isFolder: boolean;
}

/** Where a suite file is, or is about to be. */
export interface SuiteHome {
  source: Locator;
  path: string;
  folder: string;
}

const SMALLER = "Name a smaller one. If the server only reads it, write {suite}/ before it in `args`.";

/**
 * All that lies in a file or folder, in a fixed order. Links are followed, so that no copy leads back to the original.
 * @throws InputError with the line of `place`.
 */
export function listSeed(file: SuiteHome, place: Place, copy: Copy): SeedEntry[] {
  const entries: SeedEntry[] = [];
  let bytes = 0;
  const refuse = (cause: string, remedy: string): Error =>
    file.source.mistake(place, `${copy.from} is copied for each task, but ${cause}.`, remedy);

  const suitePath = existsSync(file.path) ? realpathSync(file.path) : file.path;
  const holdsSuite = (path: string): boolean => (suitePath + sep).startsWith(join(path, sep));

  function add({ from, to }: Copy): void {
    const stats = statSync(from);
    const isFolder = stats.isDirectory();
    if (!isFolder && !stats.isFile()) return;
    // The agent could read the expected answers there.
    if (holdsSuite(realpathSync(from)))
      throw refuse("it holds the suite file", "Keep the data in a folder of its own.");
    entries.push({ from, to, isFolder });
    bytes += isFolder ? 0 : stats.size;
    if (entries.length > MAX_SEED_FILES) throw refuse(`it has over ${MAX_SEED_FILES} files`, SMALLER);
    if (bytes > MAX_SEED_BYTES) throw refuse(`it has over ${MAX_SEED_BYTES / 2 ** 20} MiB`, SMALLER);
    const names = isFolder ? readdirSync(from).sort() : [];
    for (const name of names) add({ from: join(from, name), to: join(to, name) });
  }

  try {
    add(copy);
    // SQLite keeps its latest writes beside the database.
    if (existsSync(`${copy.from}-wal`)) add({ from: `${copy.from}-wal`, to: `${copy.to}-wal` });
  } catch (error) {
    if (isInputError(error)) throw error;
    throw refuse(`it cannot be read (${messageOf(error)})`, "Check the path, which is relative to this file.");
  }
  return entries;
}

/** The `seed` folder of the suite, or of one of its tasks. */
export function listSeedFolder(file: SuiteHome, owner: Place, seed: string | undefined): SeedEntry[] {
  if (seed === undefined) return [];
  const place = [...owner, "seed"];
  const entries = listSeed(file, place, { from: resolve(file.folder, seed), to: "." });
  if (entries[0]?.isFolder) return entries;
  throw file.source.mistake(place, "`seed` does not name a folder.", "Name the folder that holds the files.");
}

export function hashOfSeed(entries: SeedEntry[]): string {
  const lines = entries.map(({ from, to, isFolder }) => [
    to.replaceAll(sep, "/"),
    isFolder || sha256(readFileSync(from)),
  ]);
  return sha256(JSON.stringify(lines));
}

export async function copySeed(entries: SeedEntry[], scratch: string): Promise<void> {
  for (const { from, to, isFolder } of entries) {
    const path = join(scratch, to);
    if (isFolder) await mkdir(path, { recursive: true });
    else await copyFile(from, await cleared(path));
  }
}

/** A name that ends in a slash is an empty folder. */
export async function writeFiles(files: Record<string, string>, scratch: string): Promise<void> {
  for (const [name, text] of Object.entries(files)) {
    const path = join(scratch, name);
    if (name.endsWith("/")) await mkdir(path, { recursive: true });
    else await writeFile(await cleared(path), text);
  }
}

/** Makes room for a file. A task's own replaces the suite's, even one that is read-only. */
async function cleared(path: string): Promise<string> {
  await mkdir(dirname(path), { recursive: true });
  await rm(path, { force: true });
  return path;
}
