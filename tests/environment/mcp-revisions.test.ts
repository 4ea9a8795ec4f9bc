// Revision 2026-07-28 beside the older ones. Other tests use the SDK's first generation, which has only those.
import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { Client, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { toNodeHandler } from "@modelcontextprotocol/node";
import { expect, onTestFinished, test } from "vitest";
import { MAX_CLIENTS } from "../../environment/http/mcp-address.js";
import { CAPABILITY_HEADER, DOMAIN_HEADER } from "../../environment/http/mcp-headers.js";
import { handlerOf } from "../../environment/http/mcp-requests.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import { serve } from "../../suites/vakra/tools/http-server.js";
import { hosted } from "../hosting/support.js";
import { TOOLGAUGE, until } from "../support/cli.js";
import { put, scratch } from "../support/files.js";
import { ANIMALS, run, WEIGHTS, zoo } from "../support/zoo.js";

const NEWEST = { pin: "2026-07-28" };
const KEEPERS = {
  ...ANIMALS,
  server_type: "selection",
  tables: [{ alias: "", table: "keepers", prefix: "k" }],
};
const twoTables = () => zoo({ capability: 1, tasks: [WEIGHTS[0], { ...WEIGHTS[1], universe: KEEPERS }] });
const from = (name) => JSON.stringify(import.meta.resolve(name));

async function connected(transport, mode = NEWEST, options = {}) {
  const client = new Client({ name: "test", version: "1" }, { versionNegotiation: { mode }, ...options });
  await client.connect(transport);
  onTestFinished(() => client.close());
  const text = async (name, args) => (await client.callTool({ name, arguments: args })).content[0].text;
  return { client, text };
}

const overHttp = (url, headers) =>
  new StreamableHTTPClientTransport(new URL(url), { requestInit: { headers } });
const overStdio = (data, capability) =>
  new StdioClientTransport({
    command: process.execPath,
    args: [TOOLGAUGE, "mcp", "--data", data, `--capability=${capability}`],
  });

async function served(data) {
  const environment = new Environment(new Dataset(data));
  const { url, close } = await serve(environment, { port: 0 });
  onTestFinished(() => close().then(() => environment.close()));
  return url;
}

test.each(["stdio", "http"])(
  "over %s, a pinned client keeps its handles and hears of new tools",
  async (kind) => {
    const data = twoTables();
    const transport =
      kind === "stdio" ? overStdio(data, 1) : overHttp(`${await served(data)}/mcp/1/zoo?session=a`);
    const lists = [];
    const listChanged = { tools: { debounceMs: 0, onChanged: (_error, tools) => lists.push(tools) } };
    const { client, text } = await connected(transport, NEWEST, { listChanged });
    expect(client.getNegotiatedProtocolVersion()).toBe("2026-07-28");
    const { handle } = JSON.parse(await text("get_data", { tool_universe_id: "t1" }));
    expect(await text("get_firsts", { data_label: handle })).toBe('["Ada", "Bo"]');
    expect((await until(() => lists[0])).map(({ name }) => name)).toContain("get_firsts");
  },
);

test("clients of tools with state never share it: by name, by an older revision, or not at all", async () => {
  const url = `${await served(twoTables())}/mcp/1/zoo`;
  const clients = [
    await connected(overHttp(`${url}?session=a`)),
    await connected(overHttp(url, { "X-Vakra-Session": "b" })),
    await connected(overHttp(url), "auto"),
    await connected(overHttp(url), "auto"),
  ];
  expect(clients.map(({ client }) => client.getProtocolEra())).toEqual([
    "modern",
    "modern",
    "legacy",
    "legacy",
  ]);
  for (const round of [1, 2])
    for (const { text } of clients) expect(await text("get_data", {})).toContain(`"retrieved_data_${round}"`);
  await expect(connected(overHttp(url))).rejects.toThrow(/keep state.*\?session=NAME/);
});

test("when too many clients have state, the one that has waited longest makes room", async () => {
  const url = `${await served(twoTables())}/mcp/1/zoo`;
  const _meta = {
    "io.modelcontextprotocol/protocolVersion": "2026-07-28",
    "io.modelcontextprotocol/clientCapabilities": {},
  };
  const nextHandle = async (session) => {
    const reply = await fetch(`${url}?session=${session}`, {
      method: "POST",
      headers: {
        "content-type": "application/json",
        "mcp-protocol-version": "2026-07-28",
        "mcp-method": "tools/call",
        "mcp-name": "get_data",
      },
      body: JSON.stringify({
        jsonrpc: "2.0",
        id: 1,
        method: "tools/call",
        params: { name: "get_data", _meta },
      }),
    });
    return /retrieved_\w+/.exec(await reply.text())[0];
  };
  for (let session = 0; session < MAX_CLIENTS; session++) await nextHandle(session);
  await nextHandle(0);
  await nextHandle("one more");
  expect([await nextHandle(0), await nextHandle(1)]).toEqual(["retrieved_data_3", "retrieved_data_1"]);
});

test("tools without state need no name, and the domain may come in the path or a header", async () => {
  const data = zoo({ root: zoo({ domain: "farm", tools: { get_cows: ["one", "SELECT 1 AS cows"] } }) });
  const url = await served(data);
  for (const transport of [overHttp(`${url}/mcp/farm`), overHttp(`${url}/mcp`, { "X-MCP-Domain": "farm" })])
    expect(await (await connected(transport)).text("get_cows")).toContain('"cows": 1');
  await expect(connected(overHttp(`${url}/mcp`), "legacy")).rejects.toThrow(/several domains/);
  await expect(connected(overHttp(`${url}/mcp/form`), "legacy")).rejects.toThrow(/Did you mean/);
});

test("an empty header, as an unset variable leaves it, counts as none", async () => {
  const url = await served(zoo());
  const client = await connected(overHttp(`${url}/mcp`, { [DOMAIN_HEADER]: "", [CAPABILITY_HEADER]: "" }));
  expect(await client.text("get_weight", { name: "Moss" })).toContain("545");
});

test("a command agent and a hosted agent may be pinned, and their calls are recorded", async () => {
  const source = `
    import { text } from "node:stream/consumers";
    import { Client, StreamableHTTPClientTransport } from ${from("@modelcontextprotocol/client")};
    const { query } = JSON.parse(await text(process.stdin));
    const tools = new Client({ name: "agent", version: "1" }, { versionNegotiation: { mode: { pin: "2026-07-28" } } });
    await tools.connect(new StreamableHTTPClientTransport(new URL(process.env.TOOLGAUGE_MCP_URL)));
    const { content } = await tools.callTool({ name: "get_weight", arguments: { name: /is (.*)\\?/.exec(query)[1] } });
    console.log(JSON.stringify({ answer: content[0].text }));`;
  const agentCommand = `"${process.execPath}" "${put(join(scratch(), "agent.mjs"), source)}"`;
  expect((await run({ data: zoo(), agentCommand, maxSamplesPerDomain: 2 })).summary.n_correct).toBe(2);

  const api = await hosted();
  const instance = await api.begin();
  const { client, text } = await connected(overHttp(instance.entry.url));
  // Nothing would ever be sent, so a stream must not stay open beyond the instance.
  await (await client.listen({ toolsListChanged: true })).closed;
  const answer = await text("get_weight", { name: "Moss" });
  expect((await api.submit(instance, answer)).body.verdict).toBe("accepted");
});

test("the runner reaches a server that speaks only the newest revision", async () => {
  const data = zoo();
  const environment = new Environment(new Dataset(data));
  const server = createServer(toNodeHandler(handlerOf(await environment.open(2, "zoo"))));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close(() => environment.close()).closeAllConnections());
  const mcpConfig = `http://127.0.0.1:${server.address().port}/tools`;
  expect((await run({ data, mcpConfig, agent: "oracle" })).summary.n_correct).toBe(5);

  const source = `
    import { McpServer } from ${from("@modelcontextprotocol/server")};
    import { serveStdio } from ${from("@modelcontextprotocol/server/stdio")};
    serveStdio(() => {
      const server = new McpServer({ name: "new", version: "1" });
      server.registerTool("get_weight", {}, () => ({ content: [{ type: "text", text: "545" }] }));
      return server;
    }, { legacy: "reject" });`;
  const only = { command: process.execPath, args: [put(join(scratch(), "server.mjs"), source)] };
  const file = put(join(scratch(), "mcp.json"), { mcpServers: { only } });
  expect(
    (await run({ data, mcpConfig: file, agent: "oracle", maxSamplesPerDomain: 1 })).summary.n_correct,
  ).toBe(1);
});
