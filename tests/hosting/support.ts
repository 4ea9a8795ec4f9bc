import { join } from "node:path";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { onTestFinished } from "vitest";
import { mount } from "../../benchmark/mount/mount.js";
import { serveAgentApi } from "../../hosting/api-server.js";
import { DEFAULT_LIMITS } from "../../hosting/contract.js";
import { createKey } from "../../hosting/keys.js";
import { openState } from "../../hosting/state.js";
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
  suite = "",
  data = suite ? "" : zoo(),
  cwd = scratch(),
  flags = [],
  key = "",
  port = 0,
  ...options
} = {}) {
  const ownKey = key || (await newKey(cwd, "--owner", "ada")).key;
  const source = suite ? ["--suite", suite] : ["--data", data];
  const server = startToolgauge(["serve", ...source, "--port", `${port}`, ...flags], { cwd, ...options });
  const url = await server.printed(/http:\/\/127\S+/);
  return { ...server, ...apiClient(url, ownKey), cwd, suite, data, port: Number(new URL(url).port) };
}

/** The agent API for a `Suite`, in this process. Give an earlier one's `cwd` to restart it. */
export async function hostedHere(suite, { cwd = scratch(), limits = {} } = {}) {
  const state = join(cwd, "state");
  const database = openState(state);
  const { key } = createKey(database, { owner: "ada" });
  database.close();
  const warnings = [];
  const options = {
    state,
    runs: join(cwd, "output"),
    limits: { ...DEFAULT_LIMITS, ...limits },
    toolTimeoutSeconds: 30,
    warn: (text) => warnings.push(text),
  };
  const server = await serveAgentApi({ suite: mount(suite), domains: suite.domains() }, options, { port: 0 });
  onTestFinished(() => server.close());
  return { ...apiClient(server.url, key), cwd, state, warnings, stop: server.close };
}

function apiClient(url, key) {
  const ask = async (method, path, body = undefined, as = key) => {
    const response = await fetch(`${url}/api/agent/v1${path}`, {
      method,
      headers: { "content-type": "application/json", ...(as && { authorization: `Bearer ${as}` }) },
      body: typeof body === "object" ? JSON.stringify(body) : body,
    });
    return { status: response.status, headers: response.headers, body: await response.json() };
  };
  return {
    url,
    key,
    ask,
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
