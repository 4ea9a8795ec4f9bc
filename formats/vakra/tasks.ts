import * as z from "zod";
import { InputError } from "../../util/errors.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import { checked } from "../../util/json-file.js";
import { type PythonValue, parseTypedJson } from "../../util/python-json.js";
import { RecordFile } from "../../util/record-file.js";
import { type Policy, policySchema } from "../policy.js";
import type { Task, Turn } from "../task.js";
import { type GoldCall, INITIALIZE, withCurrentName } from "./gold-calls.js";

/** The last turn of a gold record: the only one that is scored. */
export interface Gold {
  uuid: string;
  history: Turn[];
  turnId: number;
  query: string;
  answer: unknown;
  calls: GoldCall[];
  /** Capability 1: the call that describes the starting table, where gold opens with one. */
  start?: GoldCall;
  /** Stored results, one for each call, where the dataset has them. */
  responses: unknown[];
  additionalInstructions: string;
  /** The question template that the task was made from, where known. */
  template?: string;
  /** The policy in a form that needs no reading. It stands in for the instructions' text. */
  policy?: Policy;
  /** The ids of the passages that the answer rests on. */
  passages?: string[];
}

const instructions = z
  .string()
  .nullish()
  .transform((text) => text ?? "");

const turnFields = { turn_id: z.int().optional(), query: z.string(), answer: z.unknown().optional() };

const inputSchema = z.object({
  uuid: z.string().min(1),
  dialogue: z.object({ turns: z.array(z.object(turnFields)).min(1) }),
  additional_instructions: instructions,
});

const toolCallSchema: z.ZodType<GoldCall> = z.object({
  name: z.string(),
  label: z.string().optional().catch(undefined),
  // VAKRA's evaluator also takes the arguments as JSON text.
  arguments: z.preprocess(
    (given) => (typeof given === "string" ? tryParseJson(given) : (given ?? {})),
    z.record(z.string(), z.unknown()),
  ),
});

const asList = (value: unknown): unknown[] => (value == null ? [] : Array.isArray(value) ? value : [value]);

/** Gold calls come as one step or a list of steps, and flat or nested one level. */
function flattenSequence(sequence: unknown): { tool_call: unknown[]; tool_response: unknown[] } {
  const flat: { tool_call: unknown[]; tool_response: unknown[] } = { tool_call: [], tool_response: [] };
  for (const step of asList(sequence).filter(isRecord)) {
    const responses = asList(step.tool_response);
    asList(step.tool_call).forEach((entry, index) => {
      const group = asList(entry);
      const stored = responses[index];
      const onePerCall = Array.isArray(entry) && Array.isArray(stored) && stored.length === group.length;
      flat.tool_call.push(...group);
      flat.tool_response.push(...group.map((_, position) => (onePerCall ? stored[position] : stored)));
    });
  }
  return flat;
}

/** A turn of gold or of a prediction, under either of its spellings. */
export const answeredTurnSchema = z.preprocess(
  (turn) =>
    isRecord(turn) ? { ...turn, sequence: flattenSequence(turn.sequence ?? turn.gold_sequence) } : turn,
  z.object({
    ...turnFields,
    query: z.string().default(""),
    sequence: z.object({ tool_call: z.array(toolCallSchema), tool_response: z.array(z.unknown()) }),
  }),
);

const goldSchema = z.preprocess(
  (record) => (isRecord(record) ? { ...record, output: record.output ?? record.ground_truth } : record),
  z.object({
    uuid: z.string().min(1),
    additional_instructions: instructions,
    template: z.string().optional(),
    policy: policySchema.optional(),
    passages: z.array(z.string()).optional(),
    output: z.array(answeredTurnSchema).min(1),
  }),
);

type StoredTurn = { turn_id?: number; query: string; answer?: unknown };

function splitTurns<T extends StoredTurn>(turns: T[]): { history: Turn[]; last: T; turnId: number } {
  const last = turns.at(-1) as T;
  const history = turns
    .slice(0, -1)
    .map((turn, index) => ({ turnId: turn.turn_id ?? index, query: turn.query, answer: turn.answer }));
  return { history, last, turnId: last.turn_id ?? history.length };
}

/** Reads an input file. An answer on the last turn is gold, so it is dropped here. */
export function indexTasks(path: string, domain: string): RecordFile<Task> {
  const tasks = new RecordFile(path, (content, label): Task => {
    const { uuid, dialogue, additional_instructions } = checked(inputSchema, content, label);
    const { history, last, turnId } = splitTurns(dialogue.turns);
    return {
      uuid,
      domain,
      history,
      turnId,
      query: last.query,
      additionalInstructions: additional_instructions,
    };
  });
  if (tasks.repeated[0])
    throw new InputError(`${path} has two tasks with uuid ${tasks.repeated[0]}.`, "Give each task its own id.");
  return tasks;
}

export function readTasks(path: string, domain: string): Task[] {
  return [...indexTasks(path, domain).values()];
}

export function readGold(path: string): RecordFile<Gold> {
  return new RecordFile(path, (content, label): Gold => {
    const { uuid, output, additional_instructions, template, policy, passages } = checked(
      goldSchema,
      content,
      label,
    );
    const { history, last, turnId } = splitTurns(output);
    const { tool_call: calls, tool_response: responses } = last.sequence;
    const start = calls[0]?.name === INITIALIZE ? calls[0] : undefined;
    return {
      uuid,
      history,
      turnId,
      query: last.query,
      answer: last.answer ?? null,
      start,
      calls: calls.slice(start ? 1 : 0).map(withCurrentName),
      responses: responses.slice(start ? 1 : 0),
      additionalInstructions: additional_instructions,
      template,
      policy,
      passages,
    };
  });
}

/** A gold record's answer as Python reads it, from the record's text. */
export function typedAnswer(recordText: string): PythonValue {
  const { output, ground_truth } = parseTypedJson(recordText) as Record<string, { answer?: PythonValue }[]>;
  return (output ?? ground_truth)?.at(-1)?.answer ?? null;
}
