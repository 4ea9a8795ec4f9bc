// V8's serialiser keeps every value, but is slow to start. A usual tool call and its result go as text instead.
import { deserialize, serialize } from "node:v8";
import type { QueryOutcome } from "../catalog/run-query.js";
import { type Frame, toFrame } from "./frames.js";
import type { JobInput, JobReply, JobRequest } from "./jobs.js";

const STRUCTURED = 0;
const JSON_REQUEST = 1;
const RESULT_TEXT = 2;

const survivesJson = (value: unknown): boolean => typeof value === "string" || Number.isFinite(value);

export function encodeRequest(request: JobRequest): Buffer[] {
  const isPlain =
    request.kind === "tool" && Object.values((request.input as JobInput<"tool">).args).every(survivesJson);
  return isPlain ? toFrame(JSON_REQUEST, JSON.stringify(request)) : toFrame(STRUCTURED, serialize(request));
}

export function decodeRequest({ form, body }: Frame): JobRequest {
  return form === JSON_REQUEST ? JSON.parse(body.toString()) : deserialize(body);
}

export function encodeReply({ kind }: JobRequest, reply: JobReply): Buffer[] {
  const outcome = kind === "tool" && "output" in reply ? (reply.output as QueryOutcome) : undefined;
  return outcome?.status === 200 ? toFrame(RESULT_TEXT, outcome.text) : toFrame(STRUCTURED, serialize(reply));
}

export function decodeReply({ form, body }: Frame): JobReply {
  return form === RESULT_TEXT ? { output: { status: 200, text: body.toString() } } : deserialize(body);
}
