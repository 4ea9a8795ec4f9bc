import { setTimeout as sleep } from "node:timers/promises";
import type { Usage } from "../formats/usage.js";
import { HarnessFault, isInputError } from "../util/errors.js";
import type { SendOptions } from "./chat.js";
import { providerNamed } from "./providers.js";
import { describe, lostConnection, type Problem, type ProblemKind } from "./reading/problem.js";
import type { Endpoint } from "./transport/transport.js";

const DEFAULT_MAX_RETRIES = 5;
const FIRST_WAIT_MS = 250;
const LONGEST_BACKOFF_MS = 20_000;
/** A server that asks for a longer wait is out of quota, and the run is better resumed later. */
const LONGEST_WAIT_MS = 120_000;

export interface RetryOptions extends SendOptions {
  endpoint: Endpoint;
  maxRetries?: number;
  signal?: AbortSignal;
}

type Attempted = { problem?: Problem; usage?: Usage };

/**
 * Tries again after an outage, for as long as the server asks to wait. Any other problem is the caller's to settle.
 * @throws HarnessFault when the outage outlasts the retries.
 */
export async function withRetries<T extends Attempted>(
  attempt: (signal?: AbortSignal) => Promise<T>,
  options: RetryOptions,
): Promise<T> {
  const { endpoint, signal, maxRetries = DEFAULT_MAX_RETRIES } = options;
  const wait = options.wait ?? ((milliseconds: number) => sleep(milliseconds, undefined, { signal }));
  let last: Problem | undefined;
  for (let retries = 0; ; retries++) {
    let outcome: Attempted;
    try {
      await options.pace?.();
      // The SDKs leave a listener on each signal that they are given, so each attempt gets its own.
      outcome = await attempt(signal && AbortSignal.any([signal]));
    } catch (error) {
      if (signal?.aborted) throw last ? failingAtTheEnd(endpoint, last) : signal.reason;
      const cause = [error, (error as Error | undefined)?.cause].find(isInputError);
      if (cause) throw new HarnessFault(cause.message, { fatal: true });
      outcome = { problem: lostConnection(error) };
    }
    if (outcome.problem?.kind !== "outage") return outcome as T;
    const problem = outcome.problem;
    last = problem;
    options.discard?.(outcome.usage);
    const milliseconds = problem.waitMs ?? backoffMs(retries);
    if (retries >= maxRetries || milliseconds > LONGEST_WAIT_MS)
      throw stillDown(endpoint, problem, retries + 1);
    await wait(milliseconds).catch(() => Promise.reject(failingAtTheEnd(endpoint, problem)));
  }
}

function failingAtTheEnd({ label }: Endpoint, problem: Problem): HarnessFault {
  return new HarnessFault(`${label} was failing when time ran out: ${describe(problem)}`);
}

function stillDown({ label }: Endpoint, problem: Problem, attempts: number): HarnessFault {
  const { waitMs = 0, codes } = problem;
  const asked = waitMs > LONGEST_WAIT_MS ? ` It asks for a wait of ${Math.round(waitMs / 1000)} s.` : "";
  const advice = codes.includes("connection")
    ? " Check that it is running at that address, and HTTPS_PROXY if it is behind a proxy."
    : asked;
  return new HarnessFault(`${label} failed ${attempts} time(s): ${describe(problem)}.${advice}`);
}

/** Jitter keeps concurrent tasks from all coming back at once. */
function backoffMs(retries: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** retries, LONGEST_BACKOFF_MS) * (0.75 + Math.random() / 2);
}

/** A refusal as a harness fault. It stops the run where there is a remedy, since every task would need it. */
export function refusalFault({ label, provider }: Endpoint, problem: Problem, remedy?: string): HarnessFault {
  const isBlocked = problem.status === 407 || (problem.status === 403 && /proxy|<html/i.test(problem.message));
  const remedies: Partial<Record<ProblemKind, string>> = {
    key: isBlocked
      ? "A proxy or firewall refused it: check HTTPS_PROXY."
      : `Check ${providerNamed(provider).keyVariables[0]}.`,
    credit: "Check the account's credit and quota.",
    missing: "Check the model's name and the base URL.",
    no_tools: "Choose a model that can call tools, or start its server with tool calling on.",
  };
  const advice = remedy ?? remedies[problem.kind];
  const message = `${label} refused the request: ${describe(problem)}. ${advice ?? ""}`;
  return new HarnessFault(message.trim(), { fatal: advice !== undefined });
}
