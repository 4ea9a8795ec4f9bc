import { mkdirSync, renameSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { asyncBufferFromFile, parquetReadObjects } from "hyparquet";
import { CANDIDATE_COLUMNS } from "../../environment/recruiting/candidates.js";
import { draftPath } from "../../util/drafts.js";
import { InputError, messageOf } from "../../util/errors.js";
import { Database } from "../../util/sqlite.js";
import { readTextFile } from "../../util/text-file.js";

/** Copies BPO's Parquet table, and its one canned result, into a SQLite file. Times become milliseconds. */
export async function writeCandidateDatabase(folder: string, path: string): Promise<void> {
  const source = join(folder, "data", "candidate_data.parquet");
  const canned = readTextFile(join(folder, "data", "large_response_fixture.json"));
  const rows = await asyncBufferFromFile(source)
    .then((file) => parquetReadObjects({ file, columns: [...CANDIDATE_COLUMNS] }))
    .catch((error) => {
      throw new InputError(
        `It cannot be read as Parquet, with the columns that BPO needs (${source}: ${messageOf(error)}).`,
        "Restore the file.",
      );
    });
  const draft = draftPath(path);
  mkdirSync(dirname(path), { recursive: true });
  rmSync(draft, { force: true });
  const database = new Database(draft);
  database.exec(`CREATE TABLE candidates (${CANDIDATE_COLUMNS}); CREATE TABLE canned (text TEXT)`);
  const insert = database.prepare(`INSERT INTO candidates VALUES (${CANDIDATE_COLUMNS.map(() => "?")})`);
  const stored = (cell: unknown): unknown =>
    cell instanceof Date || typeof cell === "boolean"
      ? Number(cell)
      : Array.isArray(cell)
        ? JSON.stringify(cell)
        : (cell ?? null);
  database.transaction(() => {
    for (const row of rows) insert.run(CANDIDATE_COLUMNS.map((column) => stored(row[column])));
    database.prepare("INSERT INTO canned VALUES (?)").run(canned);
  })();
  database.exec(`CREATE INDEX by_requisition ON candidates (requisition_id);
    CREATE INDEX by_template ON candidates (requisition_template_id);
    CREATE INDEX by_kind ON candidates (department, seniority_level)`);
  database.close();
  renameSync(draft, path);
}
