import { readdirSync } from "node:fs";
import type { Database } from "better-sqlite3";
import { readTextFile } from "../../util/text-file.js";
import { sourcePath } from "./read-source.js";

/** Fills a domain's tables from its extracts of public data: a line of column names, then a row a line. */
export function loadRealTables(database: Database, domain: string): void {
  for (const file of readdirSync(sourcePath(domain)).filter((name) => name.endsWith(".jsonl"))) {
    const lines = readTextFile(sourcePath(domain, file)).trim().split("\n");
    const [columns = [], ...rows] = lines.map((line) => JSON.parse(line) as unknown[]);
    const insert = database.prepare(
      `INSERT INTO ${file.replace(".jsonl", "")} (${columns}) VALUES (${columns.map(() => "?")})`,
    );
    for (const row of rows) insert.run(row);
  }
}
