import { once } from "node:events";
import { chmodSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { parse } from "yaml";
import { Environment } from "../../environment/environment.js";
import { createMcpServer } from "../../environment/mcp/server.js";
import { CAPABILITIES } from "../../formats/capabilities.js";
import { Dataset } from "../../formats/dataset.js";
import { PACKAGE_ROOT } from "../../formats/package-info.js";
import { start, TOOLGAUGE, toolgauge } from "../support/cli.js";
import { put, readJson, readLines, readText, scratch } from "../support/files.js";
import { run, zoo } from "../support/zoo.js";

const configFile = (server) =>
  put(join(scratch(), "config.yaml"), `tasks:\r\n  2: ${JSON.stringify(server)}\r\n`);

test("a stdio command is told its domain, and its last words are reported if it dies", async () => {
  const data = zoo();
  const mcpConfig = configFile({ command: process.execPath, args: [TOOLGAUGE, "mcp", "--data", data] });
  expect((await run({ data, mcpConfig, agent: "oracle" })).summary.n_correct).toBe(5);
  const dying = configFile({
    command: process.execPath,
    args: ["-e", "console.error('no ' + process.env.MCP_DOMAIN)"],
  });
  expect((await run({ data, mcpConfig: dying, agent: "oracle" })).stopped).toMatch(/It said: no zoo/);
});

test("a websocket server is reached", async () => {
  const data = zoo();
  const environment = new Environment(new Dataset(data));
  const sockets = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  const tools = await environment.open(2, "zoo");
  sockets.on("connection", (socket) => {
    const transport = {
      start: async () => undefined,
      close: async () => socket.close(),
      send: async (message) => socket.send(JSON.stringify(message)),
    };
    createMcpServer(tools).connect(transport);
    socket.on("message", (bytes) => transport.onmessage(JSON.parse(bytes)));
  });
  onTestFinished(() => sockets.close(() => environment.close()));
  await once(sockets, "listening");
  const mcpConfig = configFile({ mode: "websocket", server_url: `ws://127.0.0.1:${sockets.address().port}` });
  expect((await run({ data, mcpConfig, agent: "oracle" })).summary.n_correct).toBe(5);
});

test("a file without the capability, or with a mode and no address, is refused", async () => {
  await expect(run({ capability: 3, mcpConfig: configFile({ command: "x" }) })).rejects.toThrow(
    /no server for capability 3/,
  );
  await expect(run({ mcpConfig: configFile({ mode: "websocket" }) })).rejects.toThrow(/server_url/);
});

/** A folder for PATH with `toolgauge`, and a `podman` that logs its exec and runs the command right here. */
function standInRuntime() {
  const folder = scratch();
  symlinkSync(TOOLGAUGE, join(folder, "toolgauge"));
  const script = `#!${process.execPath}
    const words = process.argv.slice(2);
    if (words[0] === "--version") process.exit(0);
    require("node:fs").appendFileSync(__dirname + "/log", JSON.stringify(words) + "\\n");
    const rest = words.slice(2);
    while (rest[0] === "-e") Object.assign(process.env, Object.fromEntries([rest.splice(0, 2)[1].split("=")]));
    require("node:child_process").spawn(rest[1], rest.slice(2), { stdio: "inherit" });`;
  chmodSync(put(join(folder, "podman"), script), 0o755);
  return { folder, env: { PATH: folder + delimiter + process.env.PATH } };
}

test("the shipped connection file execs into the containers that compose names", async () => {
  const { folder, env } = standInRuntime();
  const flags =
    "--capability 1 2 3 4 --domain countries --max-samples-per-domain 2 --agent oracle --fail-under 1 --concurrency 1".split(
      " ",
    );
  expect(
    (
      await toolgauge(["run", ...flags, "--mcp-config", join(PACKAGE_ROOT, "mcp_connection_config.yaml")], {
        env,
      })
    ).code,
  ).toBe(0);
  const { services } = parse(readText(PACKAGE_ROOT, "docker-compose.yml"), { merge: true });
  for (const [id, { folder: name }] of Object.entries(CAPABILITIES)) {
    expect(readLines(folder, "log")).toContainEqual([
      "exec",
      "-i",
      "-e",
      "MCP_DOMAIN=countries",
      name,
      "toolgauge",
      "mcp",
      `--capability=${id}`,
    ]);
    expect(services[name]).toMatchObject({ container_name: name, volumes: [expect.stringMatching(/:ro$/)] });
  }
});

test("the image's command serves, and its health check tells up from down", async () => {
  const dockerfile = readText(PACKAGE_ROOT, "Dockerfile");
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
