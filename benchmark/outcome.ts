// What an attempt came to, and whose doing that was.
import type { AgentResponse, BudgetError } from "../agents/agent-interface.js";
import type { Outcome } from "../formats/journal.js";
import { LONG_ANSWER, MAX_ANSWER_CHARACTERS } from "../formats/limits.js";
import { withStatedAnswer } from "../formats/stated-answer.js";
import type { ReplyError } from "../models/reply-error.js";
import { HarnessFault, isHarnessFault } from "../util/errors.js";
import { proseOf } from "./agent-values.js";
import type { GatewayTask } from "./gateway/gateway-task.js";
import type { TaskMeter } from "./metering/meter.js";
import { type TaskClock, TimeLimitError } from "./task-clock.js";

/** A wait for the harness or a failing server that could make a client give up. */
const NOTICEABLE_MS = 1000;

/** The answer as it is stored. An agent cannot tell a cut or filtered reply from an answer, but the gateway can. */
export function answerOf(response: AgentResponse | undefined, gateway: GatewayTask | undefined): string {
  const prose = proseOf(response);
  const answer = withStatedAnswer(gateway?.withoutThoughts(prose) ?? prose, response ?? {});
  if (answer.length > MAX_ANSWER_CHARACTERS) throw new Error(LONG_ANSWER);
  const error = gateway?.blame(answer.trim() !== "");
  if (error) throw error;
  return answer;
}

export function outcomeOf(error: unknown): Outcome {
  if (isHarnessFault(error)) return "harness_fault";
  if (error instanceof Error && error.name === "BudgetError") return (error as BudgetError).outcome;
  if (error instanceof Error && error.name === "ReplyError") return (error as ReplyError).outcome;
  if (error instanceof TimeLimitError) return "time_limit";
  return error instanceof Error && error.name === "IterationLimitError" ? "iteration_limit" : "agent_error";
}

interface Witnesses {
  signal: AbortSignal;
  clock: TaskClock;
  meter?: TaskMeter;
  gateway?: GatewayTask;
}

/** An agent that ends before its latest model request does may only have tired of a failing server. The reply will tell. */
export async function requireNoHoldUp({ signal, clock, meter }: Witnesses): Promise<void> {
  if (signal.aborted || !meter?.isAwaitingLatest) return;
  if (clock.excusedMs < NOTICEABLE_MS) await meter.latestSettled();
  if (clock.excusedMs < NOTICEABLE_MS) return;
  throw new HarnessFault(
    "The agent gave up while its model request waited for its turn, or for a failing server.",
  );
}

export async function causeOfCrash(error: unknown, witnesses: Witnesses): Promise<unknown> {
  if (outcomeOf(error) !== "agent_error") return error;
  await requireNoHoldUp(witnesses);
  return witnesses.gateway?.blame(false) ?? error;
}
