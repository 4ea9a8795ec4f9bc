// Finds runs. A name from a request is only ever compared with the names found here, never made into a path.
import { existsSync, readdirSync, realpathSync } from "node:fs";
import { join, relative, sep } from "node:path";
import { journalPath } from "../../formats/journal.js";
import { isScored, repeatFolder, reportPath } from "../../formats/report-files.js";
import { reviewsPath } from "../../formats/reviews.js";
import { PART_FOLDERS } from "../../formats/suite-key.js";
import { InputError } from "../../util/errors.js";

export interface FoundRun {
  name: string;
  path: string;
  /** One for each suite. */
  folders: string[];
}

const MAX_DEPTH = 3;

const holdsRun = (folder: string): boolean => existsSync(journalPath(folder)) || isScored(folder);

const partFolders = (path: string): string[] => PART_FOLDERS.map((folder) => join(path, folder));

export function findRuns(root: string, path: string = root, depth: number = 0): FoundRun[] {
  const folders = holdsRun(path) ? [path] : partFolders(path).filter(holdsRun);
  const name = relative(root, path).split(sep).join("/") || ".";
  const own = folders.length > 0 ? [{ name, path, folders }] : [];
  if (depth === MAX_DEPTH || folders[0] === path) return own;
  const others = subfolders(path).filter((folder) => !folders.includes(folder));
  return [...own, ...others.flatMap((folder) => findRuns(root, folder, depth + 1))];
}

/** Links are not followed. A folder that is missing or closed to us holds no runs. */
function subfolders(path: string): string[] {
  try {
    return readdirSync(path, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !entry.name.startsWith(".") && entry.name !== "node_modules")
      .map((entry) => join(path, entry.name));
  } catch {
    return [];
  }
}

/** The folder, and those of its further repeats. */
export function withRepeats(folder: string): string[] {
  const folders = [folder];
  while (existsSync(repeatFolder(folder, folders.length + 1)))
    folders.push(repeatFolder(folder, folders.length + 1));
  return folders;
}

/** A run that someone sent may hold links, which must not lead a request to other files. */
export function requireInside(root: string, { name, path: own }: FoundRun): void {
  const inside = join(realpathSync(root), sep);
  const paths = [own, ...partFolders(own)]
    .flatMap(withRepeats)
    .flatMap((folder) => [
      folder,
      journalPath(folder),
      reportPath(folder, "summary.json"),
      reportPath(folder, "tasks.jsonl"),
      join(reviewsPath(folder), ".."),
      reviewsPath(folder),
    ]);
  if (paths.some((path) => existsSync(path) && !join(realpathSync(path), sep).startsWith(inside)))
    throw new InputError(`"${name}" has a link that leaves the runs folder.`, "Copy the files in instead.");
}
