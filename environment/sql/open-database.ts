import { closeSync, existsSync, openSync, readSync } from "node:fs";
import { Database } from "../../util/sqlite.js";

/** Opens a database read-only. Nothing is written to it or beside it. */
export function openDatabase(path: string): Database {
  // A reader of a WAL database creates two side files, which fails on a read-only mount.
  if (process.env.SQLITE_USE_URI === "1" && usesWal(path) && !existsSync(`${path}-wal`)) {
    // Slashes are escaped because better-sqlite3 takes the name for a path and looks for its folder.
    return new Database(`file:${encodeURIComponent(path)}?immutable=1`, {
      readonly: true,
    });
  }
  return new Database(path, { readonly: true, fileMustExist: true });
}

function usesWal(path: string): boolean {
  const descriptor = openSync(path, "r");
  const writeVersion = Buffer.alloc(1);
  readSync(descriptor, writeVersion, 0, 1, 18);
  closeSync(descriptor);
  return writeVersion[0] === 2;
}
