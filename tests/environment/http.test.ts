import { get } from "node:http";
import { expect, onTestFinished, test } from "vitest";
import { Dataset } from "../../formats/vakra/dataset.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import { serve } from "../../suites/vakra/tools/http-server.js";
import { connect, zoo } from "../support/zoo.js";

async function server(options = {}) {
  const environment = new Environment(new Dataset(zoo()));
  const { url, close } = await serve(environment, { port: 0, ...options });
  onTestFinished(() => close().then(() => environment.close()));
  return url;
}

const status = (url, headers) =>
  new Promise((resolve) => get(url, { headers }, (reply) => resolve(reply.resume().statusCode)));

test("each tool is a REST route that the OpenAPI document describes", async () => {
  const url = await server();
  const { paths } = await (await fetch(`${url}/openapi.json`)).json();
  expect(paths["/v1/zoo/weight"].get).toMatchObject({
    operationId: "get_weight",
    parameters: [{ name: "name", in: "query", required: true }],
  });
  expect(await (await fetch(`${url}/v1/zoo/weight?name=Zo%C3%AB`)).text()).toBe('{\n  "weight": 5.0\n}');
  expect(await status(`${url}/v1/zoo/older_than?age=old`)).toBe(422);
  expect(await (await fetch(`${url}/v1/zoo/wieght`)).json()).toEqual({
    detail: expect.stringContaining('"weight"'),
  });
});

test("another site's page cannot reach the server", async () => {
  const url = `${await server()}/health`;
  expect(await status(url, {})).toBe(200);
  expect(await status(url, { host: "attacker.example" })).toBe(403);
  expect(await status(url, { origin: "https://attacker.example" })).toBe(403);
});

test("an address beyond loopback needs a token, and a token is enforced", async () => {
  await expect(server({ host: "0.0.0.0" })).rejects.toThrow(/Set TOOLGAUGE_TOKEN/);
  const token = "a-long-enough-secret";
  const url = await server({ token });
  expect(await status(`${url}/v1/zoo/animals`, {})).toBe(401);
  expect(await status(`${url}/v1/zoo/animals`, { authorization: "Bearer wrong" })).toBe(401);
  expect(await status(`${url}/v1/zoo/animals`, { authorization: `Bearer ${token}` })).toBe(200);
});

test("the server's address works as an MCP configuration", async () => {
  const client = await connect({ mcpConfig: await server() });
  expect((await client.call("get_kind", { name: "Moss" })).text).toContain("yak");
});

test("a port in use is named", async () => {
  await expect(server({ port: Number(new URL(await server()).port) })).rejects.toThrow(/is in use.*--port/);
});
