import { once } from "node:events";
import { createServer } from "node:http";
import { join, resolve } from "node:path";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { SSEServerTransport } from "@modelcontextprotocol/sdk/server/sse.js";
import { createMcpHandler } from "@modelcontextprotocol/server";
import { expect, onTestFinished, test, vi } from "vitest";
import { WebSocketServer } from "ws";
import { createMcpServer } from "../../environment/mcp/server.js";
import { readMcpConfig } from "../../formats/mcp-config/read-config.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import { serve } from "../../suites/vakra/tools/http-server.js";
import { TOOLGAUGE, toolgauge } from "../support/cli.js";
import { put, readText, scratch } from "../support/files.js";
import { call, connect, run, zoo } from "../support/zoo.js";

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

const WANTED = { capability: 2, domain: "zoo", split: "test" };
const clientFile = (mcpServers) => put(join(scratch(), "mcp.json"), { mcpServers });

function setVariables(variables) {
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** As VAKRA's bridge: no sessions, and the second part of the path is the domain, whatever follows it. */
async function bridge(data, capability = 2, isPersistent = true) {
  const environment = new Environment(new Dataset(data));
  const shared = await environment.open(capability, "zoo");
  const seen = [];
  const server = createServer(async (request, response) => {
    const [, first, domain] = request.url.split("/");
    if (first !== "mcp" || !domain) return response.writeHead(404).end('{"error": "not found"}');
    seen.push(request.headers);
    const tools = isPersistent ? shared : await environment.open(capability, "zoo");
    const served = domain === "zoo" ? tools : { ...tools, list: () => [] };
    return toNodeHandler(createMcpHandler(() => createMcpServer(served)))(request, response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close(() => environment.close()).closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, seen };
}

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are the files' own variables
test.each([
  ["streamable-http", "${CAP2_URL}/mcp/{domain}"],
  ["http", "$CAP2_URL/mcp/{domain}"],
  ["http", "${CAP2_URL}"],
  ["streamable-http", "$CAP2_URL/"],
  ["streamable-http", "${CAP2_URL}/mcp"],
])("mode %s with the address %s reaches the domain on VAKRA's bridge", async (mode, server_url) => {
  const data = zoo();
  const { url, seen } = await bridge(data);
  setVariables({ CAP2_URL: url });
  const client = await connect({ data, mcpConfig: configFile({ mode, server_url }) });
  expect(await client.list()).toHaveLength(6);
  expect(seen.map((headers) => headers["x-mcp-domain"])).toEqual(seen.map(() => "zoo"));
});

test.each([
  [true, "shares them between clients"],
  [false, "forgets them between calls"],
])("capability 1 gets no score from a bridge with no sessions (persistent: %s)", async (isPersistent, flaw) => {
  const count = call("aggregate_data", { data_label: "retrieved_data_1", aggregation_operation: "count" });
  const data = zoo({ capability: 1, tasks: Array(3).fill({ query: "How many?", answer: 7, calls: [count] }) });
  const { url } = await bridge(data, 1, isPersistent);
  const { stopped, summary } = await run({ data, capability: 1, mcpConfig: url, agent: "oracle" });
  expect([stopped, summary?.n_failed ?? 0]).toEqual([expect.stringContaining(flaw), 0]);

  const environment = new Environment(new Dataset(data));
  const ours = await serve(environment, { port: 0 });
  onTestFinished(() => ours.close().then(() => environment.close()));
  expect((await run({ data, capability: 1, mcpConfig: ours.url, agent: "oracle" })).summary.n_correct).toBe(3);
});

test("the same addresses reach the run's own capability on toolgauge serve", async () => {
  const data = zoo({ capability: 4 });
  const environment = new Environment(new Dataset(data));
  const { url, close } = await serve(environment, { port: 0 });
  onTestFinished(() => close().then(() => environment.close()));
  for (const path of ["", "/mcp", "/mcp/{domain}", "/mcp/{capability}/{domain}"]) {
    const client = await connect({ data, capability: 4, mcpConfig: url + path });
    expect((await client.list()).at(-1).name, path).toBe("query_zoo");
  }
});

test("a variable that is not set is named, but only for the capability that runs", () => {
  for (const server_url of ["${NO_SUCH_URL}/mcp", "http://127.0.0.1/$NO_SUCH_URL"])
    expect(() => readMcpConfig(configFile({ mode: "http", server_url }), WANTED)).toThrow(
      /capability 2 uses the variable NO_SUCH_URL, which is not set/,
    );
  const tasks = { 2: { command: "sh", args: ["-c", "echo $HOME"] }, 3: { server_url: "${NO_SUCH_URL}" } };
  expect(readMcpConfig(put(join(scratch(), "c.yaml"), { tasks }), WANTED).args).toEqual(["-c", "echo $HOME"]);
});

test("an mcpServers command gets its arguments, variables and folder", async () => {
  const data = zoo();
  setVariables({ MY_NODE: process.execPath });
  const mcpConfig = clientFile({
    old: { command: "x", disabled: true },
    zoo: {
      command: "${env:MY_NODE}",
      args: [TOOLGAUGE, "mcp", "--capability={capability}"],
      env: { TOOLGAUGE_DATA: "${NO_SUCH_DATA:-.}", PRICE: "5$each" },
      cwd: data,
    },
  });
  expect(readMcpConfig(mcpConfig, WANTED).env.PRICE).toBe("5$each");
  expect((await run({ data, mcpConfig, agent: "oracle" })).summary.n_correct).toBe(5);
});

test("an mcpServers address gets its headers and never our token, and its key stays out of errors", async () => {
  const data = zoo();
  const { url, seen } = await bridge(data);
  const headers = { "X-Api-Key": "${SERVICE_PASS}" };
  const env = { SERVICE_PASS: "pass-0123456789", TOOLGAUGE_TOKEN: "our-own-token-0123" };
  const runWith = (server) =>
    toolgauge(
      ["run", "--capability=2", "--agent=oracle", "--data", data, "--mcp-config", clientFile({ server })],
      { env },
    );
  expect((await runWith({ type: "http", url: `${url}/mcp/zoo`, headers })).stdout).toContain("5 of 5");
  expect([seen[0]["x-api-key"], seen[0].authorization]).toEqual([env.SERVICE_PASS, undefined]);

  const args = [
    "-e",
    "console.error('bad key', process.env.API_KEY, process.argv)",
    "--",
    "--token",
    "in-the-file-4321",
  ];
  const { stderr, cwd } = await runWith({
    command: process.execPath,
    args,
    env: { API_KEY: "in-the-file-98765" },
  });
  expect(stderr).toContain("bad key [redacted]");
  const folder = /--resume (\S+)/.exec(stderr)[1];
  expect(readText(resolve(cwd, folder), "journal.jsonl")).not.toContain("in-the-file");
});
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: see above

test("among several servers, one is chosen by name or by capability, and never guessed", () => {
  const file = clientFile({ notes: { command: "a" }, mail: { command: "b" } });
  expect(() => readMcpConfig(file, WANTED)).toThrow(/several servers: notes, mail.*mcp\.json#notes/s);
  expect(readMcpConfig(`${file}#mail`, WANTED).command).toBe("b");
  expect(() => readMcpConfig(`${file}#note`, WANTED)).toThrow(/Did you mean "notes"/);
  const byCapability = clientFile({ 1: { command: "a" }, capability_2_dashboard_apis: { command: "b" } });
  expect(readMcpConfig(byCapability, WANTED).command).toBe("b");
  expect(() => readMcpConfig(clientFile({ notes: {} }), WANTED)).toThrow(/neither a command nor a url/);
  expect(() => readMcpConfig(clientFile({ notes: { url: "example.org" } }), WANTED)).toThrow(
    /starts with http/,
  );
});

test("an editor's JSON is read with its comments and last commas", () => {
  const text = `// mine
    { "servers": { "notes": { "command": "a", // which program
      "args": ["http://x/*y*/", 8000], /* done */ }, } }`;
  expect(readMcpConfig(put(join(scratch(), "mcp.json"), text), WANTED).args).toEqual(["http://x/*y*/", "8000"]);
});

test("a server's own refusal is reported, not that of a later try at another address or revision", async () => {
  const data = zoo();
  const environment = new Environment(new Dataset(zoo({ domain: "farm" })));
  const { url, close } = await serve(environment, { port: 0 });
  onTestFinished(() => close().then(() => environment.close()));
  await expect(connect({ data, mcpConfig: url })).rejects.toThrow(/There is no domain .*zoo/);
});

test("a server on the old SSE transport is reached", async () => {
  const data = zoo();
  const environment = new Environment(new Dataset(data));
  const tools = await environment.open(2, "zoo");
  const transports = [];
  const server = createServer((request, response) => {
    if (request.method === "POST") return transports.at(-1).handlePostMessage(request, response);
    transports.push(new SSEServerTransport("/messages", response));
    return createMcpServer(tools).connect(transports.at(-1));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close(() => environment.close()).closeAllConnections());
  const old = { type: "sse", url: `http://127.0.0.1:${server.address().port}/sse` };
  const client = await connect({ data, mcpConfig: clientFile({ old }) });
  expect((await client.call("get_kind", { name: "Moss" })).text).toContain("yak");
});
