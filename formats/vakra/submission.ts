import { join } from "node:path";
import * as z from "zod";
import { jsonStems } from "../../util/files.js";
import { checked } from "../../util/json-file.js";
import { RecordFile } from "../../util/record-file.js";
import { OUTCOMES, type Outcome, type TaskEntry } from "../journal.js";
import { answerText } from "../task.js";
import type { ToolCall } from "../tools.js";
import { TOOLS_SUFFIX } from "./capability-facts.js";
import { answeredTurnSchema } from "./tasks.js";

/** A record of `<domain>.json`, in VAKRA's schema. `outcome` is ours; VAKRA ignores extra keys. */
export interface SubmissionRecord {
  uuid: string;
  domain: string;
  status: "success" | "error";
  error: string;
  outcome?: Outcome;
  duration_s: number;
  output: { turn_id: number; query: string; answer: string; sequence: { tool_call: ToolCall[] } }[];
}

/** What the evaluator needs of a submission record. */
export interface Prediction {
  uuid: string;
  outcome: Outcome;
  error: string;
  turns: { turnId: number | undefined; answer: string; calls: ToolCall[] }[];
}

export const submissionPath = (folder: string, domain: string): string => join(folder, `${domain}.json`);

export const offeredToolsPath = (folder: string, domain: string): string =>
  join(folder, `${domain}${TOOLS_SUFFIX}.json`);

export function submittedDomains(folder: string): string[] {
  return jsonStems(folder).filter((stem) => !stem.endsWith(TOOLS_SUFFIX));
}

export function toSubmissionRecord(entry: TaskEntry): SubmissionRecord {
  const tool_call = entry.calls.map((call) => ({ name: call.name, arguments: call.arguments }));
  const answered = entry.outcome === "answered";
  return {
    uuid: entry.uuid,
    domain: entry.domain,
    status: answered ? "success" : "error",
    error: entry.error,
    ...(answered ? {} : { outcome: entry.outcome }),
    duration_s: entry.duration_s,
    output: [{ turn_id: entry.turn_id, query: entry.query, answer: entry.answer, sequence: { tool_call } }],
  };
}

/** More forgiving than `validate`, as VAKRA's evaluator is. */
const predictionSchema: z.ZodType<Prediction> = z
  .object({
    uuid: z.string(),
    status: z.string().default("success"),
    error: z.string().nullish(),
    outcome: z.enum(OUTCOMES).optional().catch(undefined),
    output: z.array(answeredTurnSchema).default([]),
  })
  .transform((record) => ({
    uuid: record.uuid,
    outcome: record.status === "success" ? "answered" : (record.outcome ?? "agent_error"),
    error: record.error ?? "",
    turns: record.output.map((turn) => ({
      turnId: turn.turn_id,
      answer: answerText(turn.answer ?? ""),
      calls: turn.sequence.tool_call.map(({ label: _, ...call }) => call),
    })),
  }));

export function toPrediction(entry: TaskEntry): Prediction {
  return predictionSchema.parse(toSubmissionRecord(entry));
}

export function readPredictions(path: string): RecordFile<Prediction> {
  return new RecordFile(path, (record, label) => checked(predictionSchema, record, label));
}
