// setup.md's recipe for the official data, word for word. GitHub, the hub and the embedding model are stand-ins.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { compiledPath } from "../../util/package-info.js";
import { checkout, handler } from "../authoring/checkout.js";
import { hubServer } from "../authoring/hub-server.js";
import { project } from "../docs/project.js";
import { start } from "../support/cli.js";
import { put, readJson, readText, scratch } from "../support/files.js";
import { call, WEIGHTS, zoo } from "../support/zoo.js";
import { writeChromaStore } from "./chroma-store.js";

const section = readText("setup.md").split("## The official VAKRA data")[1];
const COMMANDS = [...section.matchAll(/^```console\n(.*?)\n```$/gms)].flatMap(([, block]) => block.split("\n"));
const SERVER = "toolgauge chroma";
const ABOUT = "Papers on the animals of a campus.";

const ANIMALS = { "": { original_table_name: "animals", modified_table_name: "animals" } };
const COUNT = {
  query: "How many animals are there?",
  answer: 7,
  calls: [
    { ...call("initialize_active_data", { alias_to_table_dict: ANIMALS }), label: "start" },
    call("aggregate_data", { data_label: "$start$", aggregation_operation: "count" }),
  ],
};
const SEARCH = {
  query: "What are the otters fed?",
  answer: "herring",
  calls: [call("query_university", { question: "What are the otters fed?" })],
};
const TASKS = { 1: [COUNT], 2: WEIGHTS, 3: WEIGHTS, 4: [SEARCH, ...WEIGHTS] };

/** A repository with a commit named a44036a, which git takes for VAKRA's address. */
function github() {
  const weight = (domain) =>
    handler(
      "get_weight",
      "name: str",
      '"SELECT weight FROM animals WHERE name = ?", (name,)',
      "fetchone",
      '{"weight": found[0]}',
      { domain },
    );
  const folder = checkout({
    "environment/m3/rest/app.py": "app.include_router(hockey.app)\napp.include_router(university.app)\n",
    "environment/m3/rest/server/hockey.py": weight("hockey"),
    "environment/m3/rest/server/university.py": weight("university"),
    "environment/retrievers/domain_negatives.json": { university: ["university"] },
    "environment/retrievers/domain_description_dict.json": { university: { description: ABOUT } },
    // As upstream, only the test tasks have a universe here.
    "environment/configs/mcp_tool_universe_id_mapping.yaml": {
      "test-t0": { domain: "university", init_args: { alias_to_table_dict: ANIMALS } },
    },
  });
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"];
  for (const words of ["init -q", "add .", "commit -qm first", "tag a44036a"])
    execFileSync("git", [...identity, ...words.split(" ")], { cwd: folder, stdio: "ignore" });
  return {
    GIT_CONFIG_COUNT: "1",
    GIT_CONFIG_KEY_0: `url.${pathToFileURL(folder)}.insteadOf`,
    GIT_CONFIG_VALUE_0: "https://github.com/IBM/vakra",
  };
}

function filesUnder(root, folder) {
  const paths = readdirSync(join(root, folder), { recursive: true }).map((path) => join(root, folder, path));
  const files = paths.filter((path) => statSync(path).isFile());
  return Object.fromEntries(files.map((path) => [relative(root, path), readFileSync(path)]));
}

/** As on the real hub, hockey's capability 2 tasks are only in train. The gated repository has inputs and no gold. */
async function hub(testPrefix) {
  const files = { "README.md": "about", "vakra.py": "", "queries/university_queries.json": "[]" };
  const testFiles = { "README.md": "gated" };
  for (const [capability, tasks] of Object.entries(TASKS)) {
    const domain = capability === "2" ? "hockey" : "university";
    const root = zoo({ capability: Number(capability), domain, tasks, split: "train" });
    Object.assign(files, filesUnder(root, "train"), filesUnder(root, "databases"));
    for (const [path, content] of Object.entries(filesUnder(root, "train"))) {
      const testPath = path.replace("train/", testPrefix).replace("hockey", "movie");
      if (path.includes("/input/"))
        testFiles[testPath] = Buffer.from(String(content).replace(/"(t\d)"/g, '"test-$1"'));
    }
  }
  const store = scratch();
  await writeChromaStore(join(store, "indexed_documents"), "university");
  return hubServer({ ...files, ...filesUnder(store, "indexed_documents") }, { testFiles });
}

/** In place of transformers.js and VAKRA's model: the embedder that made the stand-in store. */
function installModel(cwd) {
  const source = `
    import { embedLexically } from "${pathToFileURL(compiledPath("models/embedders/lexical.js"))}";
    export const env = {};
    export async function pipeline(_task, model) {
      if (!model.includes("granite-embedding-english-r2") || env.remoteHost !== process.env.HF_ENDPOINT) throw new Error("not found");
      return async (texts) => {
        const vectors = await embedLexically(texts);
        return { tolist: () => vectors };
      };
    }`;
  const folder = join(cwd, "node_modules/@huggingface/transformers");
  put(join(folder, "package.json"), { type: "module", main: "index.js" });
  put(join(folder, "index.js"), source);
}

test.each([
  ["no token", "", ""],
  ["a token", "hf_granted", ""],
  ["a token, and gated paths under test/", "hf_granted", "test/"],
])(
  "with %s, each capability ends in a score or in files that validate",
  async (_what, HF_TOKEN, testPrefix) => {
    const { cwd, env: path } = project(join(scratch(), "project"));
    installModel(cwd);
    const standIn = await hub(testPrefix);
    const env = { ...path, ...github(), ...standIn.env, HF_TOKEN, TOOLGAUGE_DATA: "" };
    async function typed(line) {
      const { code, stdout, stderr } = await start("bash", ["-c", line], { cwd, env }).ended;
      expect(code, `${line}\n${stdout}${stderr}`).toBe(0);
      return stdout + stderr;
    }
    const said = {};
    const secondTerminal = [];
    for (const line of COMMANDS) {
      if (line === SERVER) {
        secondTerminal.push(start("bash", ["-c", line], { cwd, env }));
        await secondTerminal[0].printed(/Chroma is serving/);
      } else said[line] = await typed(line);
    }
    const saidBy = (pattern) => said[COMMANDS.find((line) => pattern.test(line))];

    for (const capability of [1, 2, 3, 4]) {
      const output = saidBy(new RegExp(`^benchmark-runner --capability ${capability} `));
      const isScored = !HF_TOKEN || capability === 2;
      expect(output).toMatch(isScored ? /Running on the train split.*/ : /The files are ready to submit/);
      expect(/^Score: /m.test(output)).toBe(isScored);
      expect(output).not.toMatch(/harness fault|gold that fails/);
    }
    expect(/ask for access/.test(saidBy(/download --capability 2/))).toBe(!HF_TOKEN);
    const { files } = JSON.parse(await typed("validate-output --all --strict --json"));
    expect(files.map(({ compared }) => compared)).toEqual([true, true, true, true]);

    // Gold itself passes on what was fetched, and the retriever is described as VAKRA describes it.
    const oracle = "benchmark-runner --agent oracle --fail-under 1 --split train --domain university";
    await typed(`${oracle} --capability 1 3 4 --retriever chroma --output gold`);
    expect(readJson(cwd, "gold/capability_4_multiturn/report/summary.json").summary.n_correct).toBe(6);
    expect(await typed("toolgauge tools --capability 4 --domain university")).toContain(ABOUT);

    // Serving has left the download as it was.
    expect((await start("bash", ["-c", `${SERVER} --port 0`], { cwd, env }).ended).stderr).toContain(
      "Another Chroma server",
    );
    await secondTerminal[0].stop("SIGINT");
    const fetched = standIn.fetched.length;
    expect(await typed(COMMANDS.findLast((line) => line.includes("download")))).toContain("Fetched 0 file(s)");
    expect(standIn.fetched).toHaveLength(fetched);
  },
);
