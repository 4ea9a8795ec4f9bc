import { setImmediate as settle } from "node:timers/promises";
import { InMemoryTransport } from "@modelcontextprotocol/server";
import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { expect, test } from "vitest";
import { createConnectionServer } from "../../environment/mcp/server.js";
import { Dataset } from "../../formats/vakra/dataset.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import { HarnessFault } from "../../util/errors.js";
import { until } from "../support/cli.js";
import { RUNAWAY, zoo } from "../support/zoo.js";

/** Served as `toolgauge mcp` does it. */
async function serve(tools) {
  const [client, transport] = InMemoryTransport.createLinkedPair();
  const replies = [];
  client.onmessage = (reply) => replies.push(reply);
  serveStdio(() => createConnectionServer(tools), { transport });
  return { replies, send: (message) => client.send(message), close: () => client.close() };
}

test("a caller's mistake is an error result, and a harness fault a protocol error", async () => {
  const { send, replies } = await serve({
    list: () => [],
    async call(name) {
      if (name === "broken") throw new HarnessFault("The database is damaged.");
      return { text: name, isError: true };
    },
  });
  for (const [id, name] of ["wrong", "broken", 7].entries())
    await send({ jsonrpc: "2.0", id, method: "tools/call", params: { name } });
  await until(() => replies.length === 3);
  expect(replies.sort((left, right) => left.id - right.id)).toMatchObject([
    { result: { content: [{ type: "text", text: "wrong" }], isError: true } },
    { error: { code: -32603, message: "The database is damaged." } },
    { error: { code: -32602 } },
  ]);
});

test("messages that arrive together start in their order, and closing stops the calls", async () => {
  const started = [];
  const signals = [];
  const tools = {
    list() {
      started.push("list");
      return [];
    },
    call(name, _args, signal) {
      started.push(name);
      signals.push(signal);
      return new Promise(() => undefined);
    },
  };
  const { send, close } = await serve(tools);
  const requests = [
    { method: "tools/call", params: { name: "first" } },
    { method: "tools/list" },
    { method: "tools/call", params: { name: "second", _meta: { progressToken: 1 } } },
    { method: "tools/call", params: { name: "third" } },
  ];
  await Promise.all(requests.map((request, id) => send({ jsonrpc: "2.0", id, ...request })));
  await settle();
  expect.soft(started).toEqual(["first", "list", "second", "third"]);
  await close();
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true, true]);
});

test("a cancelled call is stopped and gets no reply, and the next one is answered", async ({
  onTestFinished,
}) => {
  const environment = new Environment(new Dataset(zoo({ tools: { runaway: RUNAWAY } })));
  onTestFinished(() => environment.close());
  const tools = await environment.open(2, "zoo");
  const calls = [];
  const call = (...given) => calls[calls.push(tools.call(...given)) - 1];
  const { send, replies } = await serve({ ...tools, call });
  const ask = (id, params) => send({ jsonrpc: "2.0", id, method: "tools/call", params });

  await ask(1, { name: "runaway" });
  await until(() => calls.length > 0);
  await send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
  await expect(calls[0]).rejects.toMatchObject({ name: "AbortError" });
  await ask(2, { name: "get_kind", arguments: { name: "Moss" } });
  await until(() => replies.length > 0);
  expect(replies).toMatchObject([{ id: 2, result: { content: [{ text: expect.stringContaining("yak") }] } }]);
});
