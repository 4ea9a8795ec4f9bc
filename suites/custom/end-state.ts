// What the journal keeps of a task's state. Scoring reads nothing else of the servers.
import * as z from "zod";
import type { Step } from "../../formats/suite-file/schema.js";
import { canonicalJson } from "../../util/json.js";

const readingSchema = z.object({
  /** The text of each block of the result. */
  texts: z.array(z.string()),
  structured: z.unknown().optional(),
  is_error: z.boolean(),
});

/** The result of one state call. */
export type Reading = z.infer<typeof readingSchema>;

export const endStateSchema = z.array(
  z.object({
    call: z.string(),
    arguments: z.record(z.string(), z.unknown()),
    /** After the set-up. Absent where it is the same as `end`. */
    start: readingSchema.optional(),
    end: readingSchema,
    /** Set where a call that should be unchanged went on changing after the agent had stopped. */
    unsteady: z.literal(true).optional(),
  }),
);

export type EndState = z.infer<typeof endStateSchema>;

export const keyOfStep = (step: Step): string => canonicalJson([step.call, step.arguments]);

/** The calls behind a task's state checks, each once. */
export function stateCalls(checks: Step[] = []): Step[] {
  const calls = checks.map(({ call, arguments: args }) => ({ call, arguments: args }));
  return [...new Map(calls.map((call) => [keyOfStep(call), call])).values()];
}
