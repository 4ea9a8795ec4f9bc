// The Compose file and the Dockerfile, held to what each capability needs. No container engine is used.
import { chmodSync, existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { CAPABILITIES } from "../../formats/vakra/capabilities.js";
import { PACKAGE_ROOT } from "../../util/package-info.js";
import { start, TOOLGAUGE, toolgauge } from "../support/cli.js";
import { put, readJson, readLines, readText, scratch } from "../support/files.js";
import { call, zoo } from "../support/zoo.js";

const CONNECTION_FILE = join(PACKAGE_ROOT, "mcp_connection_config.yaml");
const dockerfile = readText(PACKAGE_ROOT, "Dockerfile");
const { services, volumes } = parse(readText(PACKAGE_ROOT, "docker-compose.yml"), { merge: true });

const script = (path, source) => chmodSync(put(path, source), 0o755);

/**
 * A folder for PATH with `toolgauge`, `docker` and `podman`. Those named in `engines` answer, and `holder` runs the
 * containers. Its exec is logged and run right here, with no variable of ours but those that it was given.
 */
function standInRuntime({ holder = "podman", engines = [holder], home = "" } = {}) {
  const folder = scratch();
  symlinkSync(TOOLGAUGE, join(folder, "toolgauge"));
  for (const name of ["docker", "podman"]) {
    script(
      join(folder, name),
      `#!${process.execPath}
      const [verb, ...words] = process.argv.slice(2);
      if (verb === "--version") process.exit(0);
      if (verb === "info") process.exit(${engines.includes(name) ? 0 : 1});
      if (${name !== holder}) process.exit(1);
      if (verb === "inspect") return console.log("running");
      require("node:fs").appendFileSync(__dirname + "/log", JSON.stringify(["${name}", verb, ...words]) + "\\n");
      const env = { PATH: process.env.PATH, TOOLGAUGE_CACHE: process.env.TOOLGAUGE_CACHE };
      const rest = words.slice(1);
      while (rest[0] === "-e") Object.assign(env, Object.fromEntries([rest.splice(0, 2)[1].split("=")]));
      const cwd = ${JSON.stringify(home)} || undefined;
      require("node:child_process").spawn(rest[1], rest.slice(2), { stdio: "inherit", env, cwd });`,
    );
  }
  return { folder, env: { PATH: folder + delimiter + process.env.PATH } };
}

const runInContainers = (flags, { env }) =>
  toolgauge(
    ["run", ...flags, "--agent=oracle", "--fail-under=1", "--concurrency=1", "--mcp-config", CONNECTION_FILE],
    { env },
  );

test("the shipped connection file execs into the containers that compose names", async () => {
  const runtime = standInRuntime();
  const flags = ["--capability=1,2,3,4", "--domain=countries", "--max-samples-per-domain=2"];
  expect((await runInContainers(flags, runtime)).code).toBe(0);
  for (const [id, { folder: name }] of Object.entries(CAPABILITIES)) {
    const command = `podman exec -i -e MCP_DOMAIN=countries ${name} toolgauge mcp --capability=${id}`;
    expect(readLines(runtime.folder, "log")).toContainEqual(command.split(" "));
    expect(services[name]).toMatchObject({ container_name: name, environment: { CAPABILITY_ID: id } });
  }
});

test.each([
  ["docker", ["docker", "podman"], "docker"],
  ["podman", ["docker", "podman"], "docker"],
  ["podman", ["podman"], "podman"],
])(
  "the runner finds containers in %s; with the engines %j, make start takes %s",
  async (holder, engines, taken) => {
    const runtime = standInRuntime({ holder, engines });
    const flags = ["--capability=2", "--domain=countries", "--max-samples-per-domain=1"];
    expect((await runInContainers(flags, runtime)).code).toBe(0);
    expect(readLines(runtime.folder, "log")[0][0]).toBe(holder);
    const { stdout } = await start("make", ["-n", "start"], { cwd: PACKAGE_ROOT, env: runtime.env }).ended;
    expect(stdout).toContain(`${taken} compose up`);
  },
);

test("a run's split reaches the container, so capability 1 finds its train tables", async () => {
  const home = scratch();
  const root = zoo({ capability: 1, root: join(home, "data") });
  const keepers = { "": { original_table_name: "keepers", modified_table_name: "keepers" } };
  const calls = [
    call("initialize_active_data", { alias_to_table_dict: keepers }),
    call("compute_data_count", { data_label: "retrieved_data_1", key_name: "id" }),
  ];
  const train = zoo({
    capability: 1,
    split: "train",
    tasks: [{ query: "How many keepers?", answer: 2, calls }],
  });
  for (const part of ["input", "output"]) {
    const path = `train/capability_1_bi_apis/${part}/zoo.json`;
    put(join(root, path), readText(train, path).replace('"t0"', '"only-in-train"'));
  }
  const { code, stdout } = await runInContainers(
    ["--capability=1", "--data", root, "--split=train"],
    standInRuntime({ home }),
  );
  expect([code, stdout]).toEqual([0, expect.stringContaining("1 of 1")]);
});

test("a run's retriever reaches the container", async () => {
  const runtime = standInRuntime();
  await toolgauge(
    ["tools", "--capability=4", "--domain=countries", "--retriever=chroma", "--mcp-config", CONNECTION_FILE],
    runtime,
  );
  expect(readLines(runtime.folder, "log")[0]).toContain("TOOLGAUGE_RETRIEVER=chroma");
});

/** The instructions of a stage of the Dockerfile, with those of the stages that it starts from. */
function stage(name) {
  const [, base, body] = new RegExp(`^FROM (\\S+) AS ${name}$(.*?)(?=^FROM |(?![^]))`, "ms").exec(dockerfile);
  return (base.includes(":") ? "" : stage(base)) + body;
}

const mountsOf = (name) =>
  services[name].volumes.map((volume) => {
    const [source, target, mode = "rw"] = volume.split(":");
    return { source, target, mode };
  });
const built = Object.keys(services).filter((name) => services[name].build);

test("no two services build one tag, and none that is built could be pulled in its place", () => {
  const tags = built.map((name) => services[name].image ?? `toolgauge-${name}`);
  expect(built).toHaveLength(5);
  expect(new Set(tags).size).toBe(5);
  for (const name of built) if (services[name].image) expect(services[name].pull_policy).toBe("build");
});

test.each(built)("%s has the whole dataset, read-only, where toolgauge looks for it", (name) => {
  const [, workdir] = [...stage(services[name].build.target).matchAll(/^WORKDIR (\S+)/gm)].at(-1);
  expect(mountsOf(name)).toContainEqual({ source: "./data", target: `${workdir}/data`, mode: "ro" });
  expect(services[name].ports).toBeUndefined();
});

test.each(["capability_4_multiturn", "worker"])("%s can reach Chroma and embed a question", (name) => {
  const { build, environment, depends_on } = services[name];
  const [, port] = /--port (\d+)/.exec(services.chroma.entrypoint.at(-1));
  expect(environment.CHROMA_URL).toBe(`http://chroma:${port}`);
  expect(JSON.stringify(depends_on)).toContain("chroma");
  const [, source] = /^COPY --from=(\w+) \S+ \/home\/node\/node_modules$/m.exec(stage(build.target));
  expect(stage(source)).toMatch(/npm install .*@huggingface\/transformers/);
  const models = mountsOf(name).find(({ target }) => target === "/home/node/.cache/toolgauge/models");
  expect([Object.keys(volumes).includes(models.source), models.mode]).toEqual([true, "rw"]);
  expect(stage(build.target)).toMatch(/^USER node$.*^RUN mkdir -p \.cache\/toolgauge\/models$/ms);
});

test("Chroma serves a copy of the official store, made again only when the download changes", async () => {
  const folders = { "./data": scratch(), chroma: scratch() };
  const [shell, flags, text] = services.chroma.entrypoint;
  const mounts = new Map(mountsOf("chroma").map(({ source, target }) => [target, folders[source]]));
  expect(mountsOf("chroma").find(({ source }) => source === "./data").mode).toBe("ro");
  const source = text.replaceAll("$$", "$").replace(/(?<= )\/data(set)?\b/g, (target) => mounts.get(target));
  const bin = scratch();
  script(join(bin, "chroma"), '#!/bin/sh\necho written >> "$3/chroma.sqlite3"');
  const serve = async () => {
    const env = { PATH: bin + delimiter + process.env.PATH };
    expect(await start(shell, [flags, source], { env }).ended).toMatchObject({ code: 0, stderr: "" });
    return readText(folders.chroma, "chroma.sqlite3");
  };
  const store = join(folders["./data"], "indexed_documents");

  expect([await serve(), readdirSync(folders["./data"])]).toEqual(["written\n", []]);
  put(join(store, "chroma.sqlite3"), "first\n");
  put(join(store, "segment/header.bin"), "");
  expect([await serve(), await serve()]).toEqual(["first\nwritten\n", "first\nwritten\nwritten\n"]);
  expect(readText(store, "chroma.sqlite3")).toBe("first\n");
  rmSync(join(store, "segment"), { recursive: true });
  expect([await serve(), existsSync(join(folders.chroma, "segment"))]).toEqual(["first\nwritten\n", false]);
});

test("the image's command serves, and its health check tells up from down", async () => {
  const [[check, ...checkArgs], [command, ...args]] = [...dockerfile.matchAll(/CMD (\[.*\])/g)].map(
    ([, words]) => JSON.parse(words),
  );
  expect(dockerfile).toMatch(/^USER node$/m);
  expect(dockerfile).toContain(`/app/${readJson(PACKAGE_ROOT, "package.json").bin.toolgauge}`);
  const server = start(command, args, { env: { ...standInRuntime().env, MCP_PORT: "0" } });
  const env = { MCP_PORT: await server.printed(/(?<=127.0.0.1:)\d+/) };
  expect((await start(check, checkArgs, { env }).ended).code).toBe(0);
  expect((await server.stop()).code).toBe(0);
  expect((await start(check, checkArgs, { env }).ended).code).toBe(1);
});
