// `generate` on BIRD's databases and questions.
import { join } from "node:path";
import { expect, test } from "vitest";
import { runQuery } from "../../environment/catalog/run-query.js";
import { Database } from "../../util/sqlite.js";
import { generate } from "../authoring/generate-support.js";
import { toolgauge } from "../support/cli.js";
import { readJson, scratch } from "../support/files.js";
import { referenceData } from "../support/reference-data.js";

const pathOf = (name) => referenceData("real/databases", name, `${name}.sqlite`);

/** In processes of their own, so that the tests share the cores. */
async function succeed(...args) {
  const { code, stdout, stderr } = await toolgauge([...args, "--json"], { outlivesTest: true });
  expect(code, stdout + stderr).toBe(0);
  return JSON.parse(stdout);
}

test.concurrent.each(["hockey", "books", "disney"])(
  "%s gives a sound benchmark with no flags",
  async (name) => {
    const data = join(scratch(), "bench");
    const [{ tools, tasks }] = (await succeed("generate", pathOf(name), "--data", data)).domains;
    console.log(`${name}: ${tools} tools, ${Object.values(tasks).join(" + ")} tasks`);
    expect(Math.min(tools, tasks[1], tasks[2], tasks[3])).toBeGreaterThanOrEqual(50);
    expect(await succeed("audit", "--data", data)).toMatchObject({ clean: true, findings: [] });
    await succeed("run", "--data", data, "--capability=1,2,3,4", "--agent=oracle", "--fail-under=1");
  },
);

test.concurrent("nine in ten of BIRD's questions become tasks that return the rows of their SQL", async () => {
  const questions = referenceData("bird-questions.json");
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
