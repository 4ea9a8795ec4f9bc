import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameReader, toFrame } from "../../environment/sql/frames.js";
import { decodeReply, decodeRequest, encodeReply, encodeRequest } from "../../environment/sql/job-messages.js";
import { fromJson, toPythonJson } from "../../util/python-json.js";
import { holds } from "../support/property.js";

const received = (parts) => new FrameReader().push(Buffer.concat(parts))[0];
const anyText = fc.string({
  unit: fc.integer({ min: 0, max: 0xffff }).map((unit) => String.fromCharCode(unit)),
});

test("frames arrive whole and in order, however the stream is cut and its buffer reused", () => {
  const frame = fc.record({ form: fc.nat(255), body: fc.uint8Array().map((bytes) => Buffer.from(bytes)) });
  holds(fc.array(frame), fc.integer({ min: 1, max: 40 }), (frames, size) => {
    const stream = Buffer.concat(frames.flatMap(({ form, body }) => toFrame(form, body)));
    const [reader, chunk, seen] = [new FrameReader(), Buffer.alloc(size), []];
    for (let at = 0; at < stream.length; at += size)
      seen.push(...reader.push(chunk.subarray(0, stream.copy(chunk, 0, at))));
    expect(seen).toEqual(frames);
  });
});

test("a tool's arguments reach the query process as the same Python values", () => {
  const value = fc.oneof(anyText, fc.double(), fc.bigInt(), fc.constant(undefined), fc.jsonValue());
  const asRead = ({ input: { args } }) =>
    ["a", "b"].map((name) => [args[name] === undefined, fromJson(args[name])]);
  holds(fc.record({ a: value, b: value }), (args) => {
    const request = { kind: "tool", database: "zoë.sqlite", input: { args } };
    const decoded = decodeRequest(received(encodeRequest(request)));
    expect([decoded.database, asRead(decoded)]).toEqual([request.database, asRead(request)]);
  });
});

test("results, failures, faults and typed arrays come back as they were", () => {
  const replies = fc.oneof(
    anyText.map((text) => ["tool", { output: { status: 200, text: toPythonJson(text) } }]),
    anyText.map((text) => ["tool", { output: { status: 422, text } }]),
    anyText.map((fault) => ["tool", { fault }]),
    fc.float64Array().map((numbers) => ["table", { output: { numbers, values: [1n, 1, null] } }]),
  );
  holds(replies, ([kind, reply]) => {
    expect(decodeReply(received(encodeReply({ kind }, reply)))).toEqual(reply);
  });
});
