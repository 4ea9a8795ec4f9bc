// Proxies, queries in a base URL, and each provider's own variables.
import { once } from "node:events";
import { readdirSync, statSync } from "node:fs";
import { createServer, request as httpRequest } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { resolveEndpoint } from "../../models/endpoint.js";
import { proxyFor } from "../../util/network.js";
import { toolgauge } from "../support/cli.js";
import { readText } from "../support/files.js";
import { runQueriesInProcess } from "../support/queries-in-process.js";
import { modelServer, weighs } from "../support/zoo.js";
import { judgeAgainst, ROADS, runAgainst, shortZoo, VERDICT } from "./support.js";

runQueriesInProcess();

function setVariables(variables) {
  const cleared = ["http_proxy", "https_proxy", "all_proxy", "no_proxy"].flatMap((name) => [
    name,
    name.toUpperCase(),
  ]);
  for (const name of cleared) vi.stubEnv(name, "");
  for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
  onTestFinished(() => vi.unstubAllEnvs());
}

/** Sends every request on to one server on loopback, whatever host it names. It notes tunnels and refuses them. */
async function proxyTo(target) {
  const seen = [];
  const proxy = createServer((request, response) => {
    seen.push(`${request.url} ${request.headers["proxy-authorization"]}`);
    const { method, headers } = request;
    const onward = httpRequest(target.url + new URL(request.url).pathname, { method, headers }, (reply) =>
      reply.pipe(response.writeHead(reply.statusCode, reply.headers)),
    );
    request.pipe(onward);
  }).on("connect", (request, socket) => {
    seen.push(`CONNECT ${request.url}`);
    socket.end("HTTP/1.1 403 Forbidden\r\n\r\n");
  });
  await once(proxy.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => proxy.close().closeAllConnections());
  return { seen, host: `127.0.0.1:${proxy.address().port}` };
}

const everythingIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => readText(folder, name))
    .join();

describe.each(Object.entries(ROADS).slice(0, 2))("through %s", (_, road) => {
  test.each(["openai", "anthropic", "ollama"])("%s is reached through the proxy", async (provider) => {
    const { seen, host } = await proxyTo(await modelServer(weighs));
    setVariables({ HTTP_PROXY: `http://me:proxy-pass-123@${host}` });
    const { summary } = await runAgainst(weighs, { ...road, provider, baseUrl: "http://model.invalid" });
    expect([summary.n_correct, seen.length]).toEqual([2, 4]);
    expect(seen[0]).toMatch(`Basic ${btoa("me:proxy-pass-123")}`);
  });

  test("HTTPS goes by a tunnel, a proxy's refusal is told as one, and loopback goes direct", async () => {
    const { seen, host } = await proxyTo({});
    setVariables({ HTTPS_PROXY: host, HTTP_PROXY: host });
    const { stopped } = await runAgainst(weighs, {
      ...road,
      baseUrl: "https://model.invalid/v1",
      maxRetries: 0,
    });
    expect([seen[0], stopped]).toEqual(["CONNECT model.invalid:443", expect.stringContaining("HTTPS_PROXY")]);
    const before = seen.length;
    expect([(await runAgainst(weighs, road)).summary.n_correct, seen.length]).toEqual([2, before]);
  });

  test.each(["openai", "anthropic", "ollama"])(
    "%s's path goes before the query, whose key is written nowhere",
    async (provider) => {
      const key = `k+${provider}/${"0123456789"}`;
      const server = await modelServer((request, count, { path }) =>
        count > 2 ? { status: 400, message: `Cannot POST ${path}, with the key ${key}` } : weighs(request),
      );
      const baseUrl = `${server.url}/?api-version=2024-10-21&key=${encodeURIComponent(key)}`;
      const { summary, folder, stopped } = await runAgainst(weighs, { ...road, provider, baseUrl });
      const { pathname, searchParams } = new URL(server.requests[0].path, server.url);
      expect([summary.n_correct, pathname, searchParams.get("key")]).toEqual([
        1,
        expect.stringMatching(/(chat|completions|messages)$/),
        key,
      ]);
      expect(stopped).toContain("Cannot POST");
      expect(everythingIn(folder) + stopped).not.toContain("0123456789");
    },
  );
});

test("the judge goes through the proxy, with its path before the query", async () => {
  const { seen, host } = await proxyTo(await modelServer(() => VERDICT));
  setVariables({ http_proxy: `http://${host}` });
  const { ask } = await judgeAgainst(() => VERDICT, { baseUrl: "http://judge.invalid/v1?api-version=1" });
  expect([await ask(), seen]).toEqual([
    "pass",
    ["http://judge.invalid/v1/chat/completions?api-version=1 undefined"],
  ]);
});

test("a redirect is followed, and a reply that is compressed unasked is read", async () => {
  const reply = { id: "1", choices: [{ message: { content: VERDICT.text }, finish_reason: "stop" }] };
  const server = createServer(async (request, response) => {
    const { model } = await json(request);
    if (request.url.startsWith("/old")) response.writeHead(308, { location: "/new" }).end();
    else
      response
        .writeHead(200, { "content-encoding": "gzip" })
        .end(gzipSync(JSON.stringify({ ...reply, model })));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const { ask } = await judgeAgainst(() => ({}), { baseUrl: `http://127.0.0.1:${server.address().port}/old` });
  expect(await ask()).toBe("pass");
});

test("NO_PROXY covers a domain's hosts, and a SOCKS proxy is named", () => {
  setVariables({ HTTPS_PROXY: "http://proxy.invalid:3128", NO_PROXY: "inner.invalid" });
  const hosts = ["outer.invalid", "inner.invalid", "gpu.inner.invalid", "localhost", "[::1]", "127.0.0.2"];
  expect(hosts.filter((host) => proxyFor(`https://${host}/v1`))).toEqual(["outer.invalid"]);
  setVariables({ ALL_PROXY: "socks5://proxy.invalid:1080" });
  expect(() => proxyFor("https://outer.invalid")).toThrow(/not an HTTP proxy/);
});

test.each([
  ["azure", "AZURE_OPENAI_ENDPOINT", "AZURE_OPENAI_API_KEY", "/openai/v1/chat/completions"],
  ["gemini", "GEMINI_BASE_URL", "GOOGLE_API_KEY", "/chat/completions"],
  ["openrouter", "OPENROUTER_BASE_URL", "OPENROUTER_API_KEY", "/chat/completions"],
  ["groq", "GROQ_BASE_URL", "GROQ_API_KEY", "/openai/v1/chat/completions"],
])(
  "%s runs from its usual variables, within a dollar budget",
  async (provider, urlVariable, keyVariable, path) => {
    const server = await modelServer(weighs, { key: "preset-key-123" });
    const flags = ["run", "--capability=2", "--data", shortZoo(), "--provider", provider, "--max-cost=5"];
    const env = { [urlVariable]: server.url, [keyVariable]: "preset-key-123", OPENAI_ORG_ID: "org-1" };
    expect(await toolgauge(flags, { env })).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/100.0% \(2 of 2\).*\$0\.000[1-9]|\$0\.00[1-9]/s),
    });
    const [{ headers, path: asked }] = server.requests;
    expect([asked, headers["openai-organization"], "api-key" in headers]).toEqual([
      path,
      undefined,
      provider === "azure",
    ]);
  },
);

test.each([
  ["ollama", "0.0.0.0", "http://0.0.0.0:11434"],
  ["ollama", ":8080", "http://127.0.0.1:8080"],
  ["ollama", "box.invalid/ollama", "http://box.invalid:11434/ollama"],
  ["openai", "http://box.invalid/v1/chat/completions/", "http://box.invalid/v1"],
  ["anthropic", "http://box.invalid/v1", "http://box.invalid"],
  ["azure", "https://r.invalid/openai/deployments/d?api-version=1", "https://r.invalid/openai/deployments/d"],
])("the %s address %s is read as %s", (provider, baseUrl, expected) => {
  expect(resolveEndpoint({ provider, baseUrl, apiKey: "some-key-123" }).baseUrl).toBe(expected);
});
