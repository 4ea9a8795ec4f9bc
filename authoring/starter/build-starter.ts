import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Dataset, writeManifest } from "../../formats/vakra/dataset.js";
import { InputError, messageOf } from "../../util/errors.js";
import { Random } from "../../util/random.js";
import { Database } from "../../util/sqlite.js";
import { readTextFile } from "../../util/text-file.js";
import { buildDomain, type DomainSummary } from "../pipeline/build-domain.js";
import { fillLeague } from "./hockey/league.js";
import { readSource, sourcePath } from "./read-source.js";
import { loadRealTables } from "./real-tables.js";
import { fillSupportDesk } from "./support-desk.js";

const STARTER_SEED = "toolgauge";

const RELEASED_SQLITE = 3_053_002;
const SQLITE_VERSION_OFFSET = 96;

const DOMAINS: Record<string, (database: Database, random: Random) => void> = {
  airports: (database) => loadRealTables(database, "airports"),
  countries: (database) => loadRealTables(database, "countries"),
  hockey: fillLeague,
  support_desk: fillSupportDesk,
};

export const STARTER_DOMAINS: string[] = Object.keys(DOMAINS);

/** Builds the starter suite into a folder. The same seed gives the same bytes. */
export async function buildStarter(folder: string, seed: string = STARTER_SEED): Promise<DomainSummary[]> {
  // The manifest comes first, because it keeps VAKRA's path variables from redirecting the files.
  writeManifest(folder, { name: seed === STARTER_SEED ? "starter" : "private starter", starter: true });
  const dataset = new Dataset(folder);
  const summaries: DomainSummary[] = [];
  for (const [domain, fillTables] of Object.entries(DOMAINS)) {
    const random = new Random(seed).fork(domain);
    const database = new Database(":memory:");
    try {
      database.pragma("foreign_keys = OFF");
      database.exec(readTextFile(sourcePath(domain, "schema.sql")));
      database.transaction(fillTables)(database, random.fork("tables"));
      mkdirSync(dirname(dataset.databasePath(domain)), { recursive: true });
      database.prepare("VACUUM INTO ?").run(dataset.databasePath(domain));
      stampAsReleased(dataset.databasePath(domain));
      // The other domains' collections are the distractors.
      const source = { ...readSource(domain), retrievers: STARTER_DOMAINS };
      summaries.push(await buildDomain(dataset, database, source, random.fork("tasks")));
    } finally {
      database.close();
    }
  }
  return summaries;
}

/** SQLite writes its own version into a file's header. Left there, an upgrade would change every run's dataset hash. */
function stampAsReleased(path: string): void {
  const bytes = readFileSync(path);
  bytes.writeUInt32BE(RELEASED_SQLITE, SQLITE_VERSION_OFFSET);
  writeFileSync(path, bytes);
}

/** Builds the suite beside its place and then moves it there, so that no process ever sees half of it. */
export async function installStarter(folder: string): Promise<void> {
  let draft: string;
  try {
    mkdirSync(dirname(folder), { recursive: true });
    draft = mkdtempSync(`${folder}.draft-`);
  } catch (error) {
    throw new InputError(
      `The starter suite cannot be built in ${dirname(folder)} (${messageOf(error)}).`,
      "Set TOOLGAUGE_CACHE to a folder that you can write to.",
    );
  }
  const isInstalled = (): boolean => existsSync(join(folder, "dataset.json"));
  try {
    await buildStarter(join(draft, "suite"));
    // A cache cleaner may have left the folders and taken the files.
    if (!isInstalled()) rmSync(folder, { recursive: true, force: true });
    renameSync(join(draft, "suite"), folder);
  } catch (error) {
    // Another process got there first, with the same bytes.
    if (!isInstalled()) throw error;
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}
