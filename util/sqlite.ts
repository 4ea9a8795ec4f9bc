// The one place that loads SQLite. Other files take only types from better-sqlite3.
import { createRequire } from "node:module";
import type BetterSqlite from "better-sqlite3";

const require = createRequire(import.meta.url);

/**
 * Version 12 aborts the process when it is compiled for Node 24.19 or later, and 13 does so on Node 20.
 * npm installs 13, which is optional, only where it can run.
 */
function load(): typeof BetterSqlite {
  if (Number.parseInt(process.versions.node, 10) >= 22) {
    try {
      return require("better-sqlite3-13");
    } catch {
      // The packages were installed under an older Node, or without the optional ones.
    }
  }
  return require("better-sqlite3");
}

export const Database: typeof BetterSqlite = load();
export type Database = BetterSqlite.Database;
