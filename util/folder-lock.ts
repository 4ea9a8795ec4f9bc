import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { codeOf, InputError, messageOf } from "./errors.js";
import { Database } from "./sqlite.js";

/**
 * Takes a folder for this process, and returns the function that gives it back. The lock is SQLite's
 * operating-system lock on an empty file, so it cannot outlive its holder, even after `kill -9`.
 */
export function lockFolder(
  folder: string,
  ifTaken = new InputError(`Another run is using ${folder}.`, "Wait for it, or choose another --output."),
): () => void {
  let database: Database | undefined;
  try {
    mkdirSync(folder, { recursive: true });
    database = new Database(join(folder, ".lock"), { timeout: 200 });
    database.pragma("journal_mode = MEMORY");
    database.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    database?.close();
    if (codeOf(error) === "SQLITE_BUSY") throw ifTaken;
    throw new InputError(`Cannot write to ${folder} (${messageOf(error)}).`, "Choose another folder.");
  }
  return () => void database.close();
}
