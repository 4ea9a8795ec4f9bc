import { setImmediate as settle } from "node:timers/promises";
import { InMemoryTransport } from "@modelcontextprotocol/sdk/inMemory.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Environment } from "../../environment/environment.js";
import { answerCallsDirectly } from "../../environment/mcp/direct-calls.js";
import { createMcpServer } from "../../environment/mcp/server.js";
import { Dataset } from "../../formats/dataset.js";
import { HarnessFault } from "../../formats/errors.js";
import { until } from "../support/cli.js";
import { holdsAsync } from "../support/property.js";
import { RUNAWAY, zoo } from "../support/zoo.js";

async function serve(tools, { direct }) {
  const [client, transport] = InMemoryTransport.createLinkedPair();
  const replies = [];
  client.onmessage = (reply) => replies.push(reply);
  await createMcpServer(tools).connect(transport);
  if (direct) answerCallsDirectly(transport, tools);
  return { replies, send: (message) => client.send(message), close: () => client.close() };
}

const mostly = (usual, ...odd) =>
  fc.oneof({ weight: 5, arbitrary: usual }, { weight: 1, arbitrary: fc.constantFrom(...odd) });
const asJson = (value) => JSON.parse(JSON.stringify(value));

test("any call, well formed or not, gets the reply that the SDK gives", async () => {
  const echo = {
    list: () => [],
    async call(name, args) {
      if (name === "broken") throw new HarnessFault("The database is damaged.");
      return { text: JSON.stringify([name, args]), isError: name === "wrong" };
    },
  };
  const params = fc.record({
    name: mostly(fc.constantFrom("right", "wrong", "broken"), 7, null, undefined),
    arguments: mostly(
      fc.dictionary(fc.constantFrom("a", "b", "__proto__"), fc.jsonValue()),
      [],
      "a",
      null,
      undefined,
    ),
    _meta: mostly(fc.constant(undefined), { progressToken: 1 }, "a"),
    task: mostly(fc.constant(undefined), {}),
  });
  const request = fc.record({
    jsonrpc: mostly(fc.constant("2.0"), "1.0", undefined),
    id: mostly(fc.oneof(fc.integer(), fc.string()), 1.5, null, undefined),
    method: mostly(fc.constant("tools/call"), "ping", "other"),
    params: mostly(params, [], undefined),
    more: mostly(fc.constant(undefined), 1),
  });
  let answered = 0;
  await holdsAsync(fc.array(request, { minLength: 5 }), async (requests) => {
    const [direct, sdk] = [await serve(echo, { direct: true }), await serve(echo, { direct: false })];
    for (const message of requests) {
      for (const server of [direct, sdk]) await server.send(asJson(message));
      await settle();
    }
    expect(direct.replies).toEqual(sdk.replies);
    answered += direct.replies.filter(({ result }) => result?.content).length;
  });
  expect(answered).toBeGreaterThan(50);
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
  const { send, close } = await serve(tools, { direct: true });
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
  const { send, replies } = await serve({ ...tools, call }, { direct: true });
  const ask = (id, params) => send({ jsonrpc: "2.0", id, method: "tools/call", params });

  await ask(1, { name: "runaway" });
  await send({ jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } });
  await expect(calls[0]).rejects.toMatchObject({ name: "AbortError" });
  await ask(2, { name: "get_kind", arguments: { name: "Moss" } });
  await until(() => replies.length > 0);
  expect(replies).toMatchObject([{ id: 2, result: { content: [{ text: expect.stringContaining("yak") }] } }]);
});
