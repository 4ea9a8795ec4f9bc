import {
  chmodSync,
  constants,
  existsSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  statSync,
} from "node:fs";
import { cp } from "node:fs/promises";
import { join } from "node:path";
import { cacheFolder } from "../../util/cache-folder.js";
import { InputError, messageOf } from "../../util/errors.js";
import { lockFolder } from "../../util/folder-lock.js";
import { sha256 } from "../../util/json.js";

export interface WorkingCopy {
  folder: string;
  release(): void;
}

/**
 * A copy of a Chroma store in the cache, for one server at a time. Chroma writes to any store that it opens,
 * and a dataset's files must stay as they were downloaded. It is made again when the store has changed.
 */
export async function workingCopy(store: string, onCopy: (folder: string) => void): Promise<WorkingCopy> {
  const home = join(cacheFolder(), "stores", sha256(store).slice(0, 16));
  const release = lockFolder(
    home,
    new InputError(`Another Chroma server is serving ${store}.`, "Use that one, or stop it first."),
  );
  const folder = join(home, stateOf(store));
  if (existsSync(folder)) return { folder, release };
  const draft = join(home, "draft");
  try {
    for (const name of readdirSync(home))
      if (!name.startsWith(".")) rmSync(join(home, name), { recursive: true, force: true });
    onCopy(folder);
    mkdirSync(draft);
    // Where the file system can share blocks, the copy takes neither time nor space.
    await cp(store, draft, { recursive: true, dereference: true, mode: constants.COPYFILE_FICLONE });
    // The original may be read-only.
    for (const name of ["", ...filesIn(draft)]) chmodSync(join(draft, name), 0o700);
    renameSync(draft, folder);
    return { folder, release };
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    release();
    throw new InputError(
      `${store} could not be copied to ${home} (${messageOf(error)}).`,
      "Free some space, or move the cache with TOOLGAUGE_CACHE.",
    );
  }
}

const filesIn = (folder: string): string[] => readdirSync(folder, { recursive: true, encoding: "utf8" }).sort();

function stateOf(store: string): string {
  const facts = filesIn(store).map((name) => {
    const { size, mtimeMs } = statSync(join(store, name));
    return [name, size, mtimeMs];
  });
  return sha256(JSON.stringify(facts)).slice(0, 16);
}
