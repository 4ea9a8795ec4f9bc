// The rules that hold in every suite, around the suite's own checks.

import * as z from "zod";
import type { Score, ScoringContext } from "../../evaluator/score.js";
import { fail, pass } from "../../evaluator/verdict.js";
import { isNotAgents, type TaskEntry } from "../../formats/journal.js";
import { causeOfOutcome, FAILURE_CAUSES, UNSCORED_CAUSES, type Verdict } from "../../formats/report.js";
import type { Task } from "../../formats/task.js";
import { messageOf } from "../../util/errors.js";
import { checked } from "../../util/json-file.js";
import { redact } from "../../util/secrets.js";
import type { Suite } from "../suite.js";

const verdictSchema = z.looseObject({ result: z.enum(["pass", "fail", "undecided"]), reason: z.string() });
const callSchema = z.object({ name: z.string(), arguments: z.record(z.string(), z.unknown()) });
const sharedShape = {
  reason: z.string(),
  checks: z.record(z.string(), verdictSchema.optional()).optional(),
  value: z.number().min(0).max(1).optional(),
  metrics: z.record(z.string(), z.number()).optional(),
  gold: z.object({ answer: z.string(), calls: z.array(callSchema) }).optional(),
};
const scoreSchema = z.discriminatedUnion("status", [
  z.object({ status: z.literal("passed"), ...sharedShape }),
  z.object({ status: z.literal("failed"), cause: z.enum(FAILURE_CAUSES).optional(), ...sharedShape }),
  z.object({
    status: z.literal("unscored"),
    cause: z.enum(UNSCORED_CAUSES).default("undecided"),
    ...sharedShape,
  }),
]);

/**
 * A harness fault is never a score, and neither is a suite's mistake in scoring. An agent that went over a limit,
 * crashed or did nothing fails, whatever state it left.
 */
export async function scoreAttempt(
  suite: Suite,
  task: Task,
  attempt: TaskEntry,
  context: ScoringContext,
): Promise<Score> {
  if (isNotAgents(attempt.outcome))
    return { status: "unscored", cause: attempt.outcome, reason: attempt.error };
  const finished = judgeFinished(attempt);
  if (finished.result === "pass") {
    const score = await suiteScore(suite, task, attempt, context);
    // A task without a score gets no credit either, so that a mean never rests on one.
    const value = score.status === "unscored" && score.value !== undefined ? 0 : score.value;
    return { ...score, value, checks: { finished, ...score.checks } };
  }
  // A task that has already failed is not worth a model's verdict.
  const score = await suiteScore(suite, task, attempt, { settings: context.settings });
  if (score.cause === "invalid_task") return score;
  return {
    status: "failed",
    cause: causeOfOutcome(attempt.outcome) ?? "stopped_early",
    reason: finished.reason,
    checks: { finished },
    value: score.value === undefined ? undefined : 0,
    metrics: score.metrics,
    gold: score.gold,
  };
}

function judgeFinished({ outcome, error, answer, calls }: TaskEntry): Verdict {
  if (outcome !== "answered") return fail(error || "The agent ended with an error.");
  if (answer.trim() === "" && calls.length === 0) return fail("The agent made no call, and gave no answer.");
  return pass("The agent finished within its limits.");
}

async function suiteScore(
  suite: Suite,
  task: Task,
  attempt: TaskEntry,
  context: ScoringContext,
): Promise<Score> {
  try {
    // The report shows the attempt too, so the suite gets a copy.
    return checked(
      scoreSchema,
      await suite.score(task, structuredClone(attempt), context),
      "its score",
    ) as Score;
  } catch (error) {
    const reason = `The suite ${suite.id} could not score the task: ${redact(messageOf(error))}`;
    return { status: "unscored", cause: "harness_fault", reason };
  }
}
