import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { onTestFinished } from "vitest";
import { startToolgauge, toolgauge } from "../support/cli.js";
import { scratch } from "../support/files.js";
import { zoo } from "../support/zoo.js";

export const AGENT = { agent: { name: "probe", version: "1", run_group: "trial", external_run_id: "x1" } };

export async function newKey(cwd, ...flags) {
  const { stdout, stderr, code } = await toolgauge(["keys", "create", "--json", ...flags], {
    cwd,
    outlivesTest: true,
  });
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** `toolgauge serve` in a folder of its own, with one key that may do everything. */
export async function hosted({
  data = zoo(),
  cwd = scratch(),
  flags = [],
  key = "",
  port = 0,
  ...options
} = {}) {
  const ownKey = key || (await newKey(cwd, "--owner", "ada")).key;
  const server = startToolgauge(["serve", "--data", data, "--port", `${port}`, ...flags], { cwd, ...options });
  const url = await server.printed(/http:\/\/127\S+/);
  const ask = async (method, path, body = undefined, as = ownKey) => {
    const response = await fetch(`${url}/api/agent/v1${path}`, {
      method,
      headers: { "content-type": "application/json", ...(as && { authorization: `Bearer ${as}` }) },
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  };
  return {
    ...server,
    url,
    cwd,
    data,
    ask,
    key: ownKey,
    port: Number(new URL(url).port),
    get: async (path) => (await ask("GET", path)).body,
    begin: async (id = "2-zoo-t0", body = AGENT) =>
      (await ask("POST", `/challenges/${id}/instances`, body)).body,
    submit: ({ instance_id }, answer) => ask("POST", `/instances/${instance_id}/submissions`, { answer }),
  };
}

export async function enter({ entry }) {
  const client = new Client({ name: "test", version: "1" });
  await client.connect(new StreamableHTTPClientTransport(new URL(entry.url)));
  onTestFinished(() => client.close());
  return {
    client,
    call: async (name, args) => (await client.callTool({ name, arguments: args })).content[0].text,
  };
}
