import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { journalPath } from "../formats/journal.js";
import { repeatFolder } from "../formats/report-files.js";
import { PART_FOLDERS } from "../formats/suite-key.js";
import { submittedDomains } from "../formats/vakra/submission.js";
import { InputError } from "../util/errors.js";

/** The run folders at a path: the path itself, or for a run of several capabilities one for each. */
export function runFolders(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    throw new InputError(`${path} is not a folder.`, "Name the folder of a run, or of its prediction files.");
  }
  const holdsRun = (folder: string): boolean =>
    existsSync(journalPath(folder)) || submittedDomains(folder).length > 0;
  const parts = PART_FOLDERS.map((part) => join(path, part)).filter(holdsRun);
  if (parts.length > 0 && !existsSync(journalPath(path))) return parts;
  if (holdsRun(path)) return [path];
  const inside = readdirSync(path)
    .map((name) => join(path, name))
    .find((folder) => existsSync(journalPath(folder)));
  throw new InputError(
    `${path} holds no journal and no prediction files.`,
    `Name the folder that a run wrote${inside ? `, such as ${inside}` : ""}.`,
  );
}

/** A run's folder, and those of its later repeats that have begun. */
export function repeatsOf(folder: string): string[] {
  const folders = [folder];
  while (existsSync(journalPath(repeatFolder(folder, folders.length + 1))))
    folders.push(repeatFolder(folder, folders.length + 1));
  return folders;
}
