import { rmSync } from "node:fs";
import { join } from "node:path";
import { QueryPool } from "../../environment/sql/query-pool.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import type { Passage } from "../../formats/vakra/documents.js";
import { InputError } from "../../util/errors.js";
import { Random } from "../../util/random.js";
import { Database } from "../../util/sqlite.js";
import { buildDomain, type DomainSummary } from "../pipeline/build-domain.js";
import { type Brief, deriveSource } from "./derive-source.js";
import { addLinks } from "./profile/links.js";
import { Names } from "./profile/names.js";
import { describeProfile, type ProfileSummary } from "./profile/profile-summary.js";
import { subjectsOf } from "./profile/subjects.js";
import { profileTables } from "./profile/tables.js";
import type { OwnTasks } from "./questions/own-tasks.js";
import type { Pair } from "./questions/read-pairs.js";
import type { Reworder } from "./reword.js";
import { copyDatabase } from "./source/copy-database.js";
import type { CsvConventions } from "./source/csv-columns.js";
import { LimitedQueries } from "./source/limited-query.js";
import { addIndexes, dropUnusableViews } from "./source/prepare-database.js";
import { takeSnapshot } from "./source/snapshot.js";

export interface Order extends CsvConventions, Pick<Brief, "domain" | "mostTasks" | "mostTools"> {
  source: string;
  seed: string;
  exclude: string[];
  pairs: Pair[];
  passages: Passage[];
  reworder?: Reworder;
  timeLimitMs: number;
  /** Whether a statement's result can change by itself. */
  isUnsteady(sql: string): boolean;
  onStep(step: string): void;
}

export interface GeneratedDomain {
  built: DomainSummary;
  profile: ProfileSummary;
  own: OwnTasks;
  /** The facts that only the documents give. */
  moved: string[];
}

/** Copies and profiles a user's data, derives a source from it, and hands that to the pipeline. */
export async function generateDomain(staged: Dataset, order: Order): Promise<GeneratedDomain> {
  const { domain, reworder, isUnsteady, onStep } = order;
  const snapshot = join(staged.root, "snapshot.sqlite");
  const path = staged.databasePath(domain);
  onStep("Copying the data");
  const margins = await takeSnapshot(order.source, snapshot, order);
  const { omitted, knownNames } = copyDatabase(snapshot, path, order.exclude, order.source);
  rmSync(snapshot);

  const database = new Database(path);
  const pool = new QueryPool(order.timeLimitMs);
  try {
    // A dropped view must leave no text behind.
    database.exec("PRAGMA secure_delete = ON; PRAGMA synchronous = OFF");
    const queries = new LimitedQueries(pool, path);
    omitted.push(...(await dropUnusableViews(database, queries, isUnsteady)));
    onStep("Profiling tables and keys");
    const tables = profileTables(database);
    if (!tables.some(({ rows }) => rows > 0))
      throw new InputError(
        `${order.source} has no table with rows${order.exclude.length > 0 ? " left" : ""}.`,
        "Tasks are made from the data, so a schema is not enough.",
      );
    addLinks(database, tables);
    const subjects = subjectsOf(tables);
    const profile = describeProfile(tables, subjects, [...margins, ...omitted]);
    addIndexes(
      database,
      subjects,
      order.pairs.map(({ sql }) => sql),
    );

    const names = new Names();
    let own: OwnTasks = { tools: [], drafts: [], pairs: new Map(), skipped: [] };
    if (order.pairs.length > 0) {
      onStep("Running your questions");
      const { ownTasks } = await import("./questions/own-tasks.js");
      own = await ownTasks(order.pairs, { database, queries, knownNames, toolNames: names, isUnsteady });
    }
    onStep("Making tools and tasks");
    const random = new Random(order.seed).fork(domain);
    const { source, moved } = deriveSource(database, subjects, { ...order, own, names }, random.fork("source"));
    if (reworder)
      Object.assign(source, {
        tools: await reworder.tools(source.tools),
        reword: reworder.drafts.bind(reworder),
      });
    const built = await buildDomain(staged, database, source, random.fork("tasks"));
    return { built, profile, own, moved: moved.map(({ subject, field }) => `${subject.noun}: ${field.words}`) };
  } finally {
    pool.close();
    database.close();
  }
}
