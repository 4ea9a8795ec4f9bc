// A small dataset that tests can bend: a zoo, with any further SQL, tools and tasks.
import { mkdirSync } from "node:fs";
import { dirname } from "node:path";
import { onTestFinished } from "vitest";
import { compileTool } from "../../authoring/pipeline/compile-tool.js";
import { writeCatalog } from "../../formats/catalog.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { writeUniverses } from "../../formats/vakra/universes.js";
import { connectTools, runBenchmark } from "../../index.js";
import { Database } from "../../util/sqlite.js";
import { dialoguesOf, put, scratch } from "./files.js";
import { startModelServer } from "./model-server.js";

const SCHEMA = `
  CREATE TABLE keepers (id INTEGER PRIMARY KEY, first TEXT, last TEXT);
  CREATE TABLE animals (name TEXT, kind TEXT, weight REAL, age INTEGER, born TEXT, keeper_id INTEGER);
  INSERT INTO keepers VALUES (1, 'Ada', 'Lind'), (2, 'Bo', 'Marsh');
  INSERT INTO animals VALUES
    ('Zoë', 'otter', 5.0, 3, '2021-04-09', 1), ('Pip', 'otter', 7.5, NULL, '2019-11-30 08:15:00', 1),
    ('Moss', 'yak', 545, 12, '2012-01-02', 2), ('Tulip', 'yak', 410.25, 9, 'unknown', 2),
    ('Quill', 'heron', 1.5, 2, NULL, 1), ('Fern', 'heron', 1.5, 4, '2020-06-17', 2), ('Basil', NULL, 30, 6, '2018-02-28', 1);`;

const TOOLS = {
  get_weight: ["one", "SELECT weight FROM animals WHERE name = :name"],
  get_kind: ["one", "SELECT kind FROM animals WHERE name = :name"],
  get_keeper: ["one", "SELECT first, last FROM keepers JOIN animals ON keeper_id = id WHERE name = :name"],
  get_names_by_kind: ["all", "SELECT name FROM animals WHERE kind = :kind"],
  get_older_than: ["all", "SELECT name FROM animals WHERE age > :age"],
  get_animals: ["all", "SELECT name, kind, weight FROM animals"],
};

const PARAMETERS = {
  name: { type: "string", description: "An animal" },
  kind: { type: "string", description: "A species" },
  age: { type: "integer", description: "Years" },
  weight: { type: "number", description: "Kilograms" },
};

export const RUNAWAY = [
  "one",
  "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT COUNT(*) AS total FROM n",
];
export const call = (name, args = {}) => ({ name, arguments: args });

export const WEIGHTS = Object.entries({ Moss: 545, Tulip: 410.25, Pip: 7.5, Basil: 30, Zoë: 5 }).map(
  ([name, weight]) => ({
    query: `How heavy is ${name}?`,
    answer: [[weight]],
    calls: [call("get_weight", { name })],
  }),
);

export const PASSAGES = [
  {
    id: "moss",
    text: "Moss the yak weighs 545 kilograms and was donated to the zoo by the explorer Ingrid Holt after a long winter.",
  },
  {
    id: "otters",
    text: "The otters are fed herring twice a day, and sleep in a hollow willow beside the northern pond of the park.",
  },
  {
    id: "café",
    text: "The café opens at nine and serves crêpes, soup and cocoa until the gates close for the evening each day.",
  },
];

export const ANIMALS = {
  server_type: "slot_filling",
  tables: [{ alias: "", table: "animals", prefix: "animals" }],
  joins: [],
};

/** Tasks get the ids t0, t1 and so on. */
export function zoo({
  sql = "",
  tools = {},
  tasks = WEIGHTS,
  capability = 2,
  passages = PASSAGES,
  catalog = {},
  split = "test",
  domain = "zoo",
  root = scratch(),
} = {}) {
  const dataset = new Dataset(root, split);
  mkdirSync(dirname(dataset.databasePath(domain)), { recursive: true });
  const database = new Database(dataset.databasePath(domain));
  database.exec(SCHEMA + sql);
  const compiled = Object.entries({ ...TOOLS, ...tools }).map(([name, [fetch, text]]) =>
    compileTool(database, { name, description: name.replaceAll("_", " "), sql: text, fetch }, PARAMETERS),
  );
  database.close();
  writeCatalog(dataset.catalogPath(domain), { domain, origin: "user", tools: compiled, ...catalog });
  put(dataset.documentsPath(domain), passages);
  writeUniverses(
    dataset.universesPath(domain),
    tasks.map(({ universe = ANIMALS }, at) => [`t${at}`, universe]),
  );
  const turns = ({ history = [], query }) =>
    [...history, { query }].map((turn, turn_id) => ({ turn_id, ...turn }));
  put(
    dataset.inputPath(capability, domain),
    tasks.map((task, at) => ({
      uuid: `t${at}`,
      domain,
      dialogue: { turns: turns(task) },
      additional_instructions: task.instructions,
    })),
  );
  put(
    dataset.goldPath(capability, domain),
    tasks.map((task, at) => ({
      uuid: `t${at}`,
      domain,
      ...task.gold,
      output: [
        {
          ...turns(task).at(-1),
          answer: task.answer,
          sequence: { tool_call: task.calls ?? [], tool_response: task.responses },
        },
      ],
    })),
  );
  return dataset.root;
}

export async function connect(options) {
  const client = await connectTools({ domain: "zoo", ...options });
  onTestFinished(() => client.close());
  return client;
}

/** An agent that makes the same calls and gives the same answer whatever it is asked. */
export const scripted = (calls, content) => ({
  async run(_input, { tools }) {
    for (const { name, arguments: args } of calls) await tools.call(name, args);
    return { content };
  },
});

export async function run(options) {
  const [result] = await runBenchmark({ capability: 2, output: scratch(), ...options });
  return {
    ...result,
    summary: result.evaluation?.summary,
    tasks: result.evaluation && dialoguesOf(result.folder),
  };
}

export async function modelServer(script, options) {
  const server = await startModelServer(script, options);
  onTestFinished(server.close);
  return server;
}

/** A stand-in model's script that answers WEIGHTS with one call, made again after an error. */
export function weighs({ question, results }) {
  if (results.at(-1)?.startsWith("{")) return { text: `It weighs ${JSON.parse(results.at(-1)).weight} kg.` };
  return { calls: [call("get_weight", { name: /is (.*)\?/.exec(question)[1] })] };
}
