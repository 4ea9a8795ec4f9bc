// `generate` on BIRD's databases and questions.
import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { runQuery } from "../../environment/catalog/run-query.js";
import { PACKAGE_ROOT } from "../../formats/package-info.js";
import { expectSound, generate } from "../authoring/generate-support.js";
import { readJson } from "../support/files.js";

const SHARED = process.env.SHARED_DATA ?? join(PACKAGE_ROOT, "../shared/data");
const pathOf = (name) => join(SHARED, "real/databases", name, `${name}.sqlite`);

test.concurrent.each(["hockey", "books", "disney"])(
  "%s gives a sound benchmark with no flags",
  async (name) => {
    const made = await generate(pathOf(name), { tasks: undefined });
    expect(Math.min(made.tools, made.tasks[1], made.tasks[2], made.tasks[3])).toBeGreaterThanOrEqual(50);
    await expectSound(made);
  },
);

test.concurrent("nine in ten of BIRD's questions become tasks that return the rows of their SQL", async () => {
  const questions = join(SHARED, "bird-questions.json");
  const pairs = readJson(questions);
  let same = 0;
  for (const name of new Set(pairs.map(({ db_id }) => db_id))) {
    const { gold, catalog, dataset } = await generate(pathOf(name), { questions, tasks: 0 });
    const [source, copy] = [pathOf(name), dataset.databasePath(name)].map(
      (path) => new Database(path, { readonly: true }),
    );
    for (const { query, calls } of gold(2)) {
      const { SQL } = pairs.find(({ db_id, question }) => db_id === name && question.trim() === query);
      const { text } = runQuery(
        copy,
        catalog.find((tool) => tool.name === calls[0].name),
        calls[0].arguments,
      );
      const rows = Object.values(JSON.parse(text))[0].map((row) =>
        row instanceof Object ? Object.values(row) : [row],
      );
      // This build of SQLite refuses strings in double quotes, so such a pair cannot be confirmed and does not count.
      if (/"/.test(SQL) && !compiles(source, SQL)) continue;
      expect(rows, query).toEqual(source.prepare(SQL).raw().all());
      same++;
    }
  }
  console.log(`${same} of ${pairs.length} pairs give the same rows`);
  expect(same / pairs.length).toBeGreaterThanOrEqual(0.9);
});

function compiles(database, sql) {
  try {
    return Boolean(database.prepare(sql));
  } catch {
    return false;
  }
}
