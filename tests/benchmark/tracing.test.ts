import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { toolgauge } from "../support/cli.js";
import { modelServer, weighs, zoo } from "../support/zoo.js";

/** The length-delimited fields with this number in a protobuf message. */
function fields(bytes, wanted) {
  const found = [];
  let at = 0;
  const varint = () => {
    let value = 0;
    for (let scale = 1, more = true; more; scale *= 128, more = bytes[at++] >= 128)
      value += (bytes[at] & 127) * scale;
    return value;
  };
  while (at < bytes.length) {
    const tag = varint();
    const size = { 0: () => varint() * 0, 1: () => 8, 2: varint, 5: () => 4 }[tag & 7]();
    if (tag >> 3 === wanted) found.push(bytes.subarray(at, at + size));
    at += size;
  }
  return found;
}

async function collector(status) {
  const received = [];
  const server = createServer(async (request, response) => {
    received.push({ path: request.url, type: request.headers["content-type"], body: await buffer(request) });
    response.writeHead(status).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  return { received, url: `http://127.0.0.1:${server.address().port}` };
}

test("each task is a trace, with a span for each model call and tool call", async () => {
  const [{ received, url }, model] = [await collector(200), await modelServer(weighs)];
  const flags = ["--phoenix", `--phoenix-endpoint=${url}/v1/traces`, "--phoenix-project=zoo-study"];
  await toolgauge([
    "run",
    "--capability=2",
    "--data",
    zoo(),
    "--provider=openai",
    "--base-url",
    model.url,
    ...flags,
  ]);
  expect(received[0]).toMatchObject({ path: "/v1/traces", type: "application/x-protobuf" });
  expect(received[0].body.toString()).toContain("zoo-study");
  const spans = [1, 2, 2]
    .reduce(
      (messages, field) => messages.flatMap((bytes) => fields(bytes, field)),
      received.map(({ body }) => body),
    )
    .map((span) => ({
      id: fields(span, 2)[0].toString("hex"),
      parent: fields(span, 4)[0]?.toString("hex"),
      name: String(fields(span, 5)),
    }));
  const children = spans
    .filter(({ name }) => name === "task")
    .map(({ id }) => spans.filter(({ parent }) => parent === id).map(({ name }) => name));
  expect(children).toEqual(Array(5).fill(["model call", "model call", "tool call"]));
});

test("a collector that refuses the spans costs a warning, not the run", async () => {
  const { url } = await collector(400);
  expect(
    await toolgauge(["run", "--capability=2", "--data", zoo(), "--agent=oracle", "--otlp-endpoint", url]),
  ).toMatchObject({
    code: 0,
    stderr: expect.stringContaining("Some spans did not reach"),
  });
});
