import { setTimeout as sleep } from "node:timers/promises";
import { HarnessFault, messageOf } from "../../formats/errors.js";
import { redact } from "../../formats/secrets.js";

export const DEFAULT_MAX_RETRIES = 5;
const FIRST_WAIT_MS = 250;
const LONGEST_BACKOFF_MS = 20_000;
/** A server that asks for a longer wait is out of quota, and the run is better resumed later. */
const LONGEST_WAIT_MS = 120_000;

export interface RetryOptions {
  /** Names the server in errors. */
  server: string;
  /** What to check when the server rejects the key. */
  keyAdvice: string;
  maxRetries: number;
  signal?: AbortSignal;
}

/** The model's own doing, though the server reports it as an error. */
const MODEL_AT_FAULT =
  /context[ _](length|window|size)|prompt is too long|error parsing tool call|tool_use_failed|failed to call a function/i;

/** Tries again after rate limits, server errors and lost connections, honouring Retry-After. */
export async function withRetries<T>(attempt: () => Promise<T>, options: RetryOptions): Promise<T> {
  const { server, signal, maxRetries } = options;
  let lastFailure: string | undefined;
  for (let retries = 0; ; retries++) {
    try {
      return await attempt();
    } catch (error) {
      if (signal?.aborted && !lastFailure) throw signal.reason;
      // Time lost to a failing server is not the agent's.
      if (signal?.aborted) throw new HarnessFault(`${server} was failing when time ran out: ${lastFailure}`);
      const { status, headers } = httpFailure(error);
      lastFailure = describe(error, status);
      if (status !== 429 && MODEL_AT_FAULT.test(lastFailure)) throw new Error(lastFailure);
      if (!isTransient(status, lastFailure)) throw rejection(status, lastFailure, options);
      const wait = retryAfterMs(headers) ?? backoffMs(retries);
      if (retries >= maxRetries || wait > LONGEST_WAIT_MS) {
        const asked = wait > LONGEST_WAIT_MS ? ` It asks for a wait of ${Math.round(wait / 1000)} s.` : "";
        const advice = status === undefined ? " Check that it is running at that address." : asked;
        throw new HarnessFault(`${server} failed ${retries + 1} time(s): ${lastFailure}.${advice}`);
      }
      await sleep(wait, undefined, { signal }).catch(() => {
        throw new HarnessFault(`${server} was failing when time ran out: ${lastFailure}`);
      });
    }
  }
}

export function httpFailure(error: unknown): { status?: number; headers?: Headers } {
  const { status, headers } = (error ?? {}) as { status?: unknown; headers?: Headers };
  return { status: typeof status === "number" ? status : undefined, headers };
}

function isTransient(status: number | undefined, reason: string): boolean {
  if (/insufficient_quota|exceeded your current quota/.test(reason)) return false;
  // llama-cpp-python answers a request that it will never take with 500.
  if (/^500 \d+ validation errors?:/.test(reason)) return false;
  return status === undefined || [408, 409, 429].includes(status) || status >= 500;
}

function rejection(status: number | undefined, reason: string, options: RetryOptions): HarnessFault {
  const adviceByStatus: Record<number, string> = {
    401: options.keyAdvice,
    402: "Check the account's credit.",
    403: options.keyAdvice,
    404: "Check the model's name and the base URL.",
    429: "Check the account's credit.",
  };
  const advice = /temperature/i.test(reason)
    ? "Pass --temperature default to leave it to the model."
    : /does not support tools/.test(reason)
      ? "Choose a model that can call tools."
      : adviceByStatus[status ?? 0];
  const message = `${options.server} refused the request: ${reason}. ${advice ?? ""}`;
  return new HarnessFault(message.trim(), { fatal: advice !== undefined });
}

function describe(error: unknown, status: number | undefined): string {
  let root = error;
  while (root instanceof Error && root.cause instanceof Error) root = root.cause;
  const text = redact(messageOf(root) || messageOf(error))
    .replace(/\s+/g, " ")
    .slice(0, 400)
    .replace(/\.$/, "");
  return status === undefined || text.startsWith(String(status)) ? text : `${status} ${text}`;
}

/** Reads Retry-After, in seconds or as a date, and OpenAI's finer retry-after-ms. */
export function retryAfterMs(headers: Headers | undefined, now: number = Date.now()): number | undefined {
  const milliseconds = Number.parseFloat(headers?.get("retry-after-ms") ?? "");
  if (milliseconds >= 0) return milliseconds;
  const value = headers?.get("retry-after")?.trim() ?? "";
  const wait = /^\d+(\.\d+)?$/.test(value) ? Number(value) * 1000 : Date.parse(value) - now;
  return Number.isNaN(wait) ? undefined : Math.max(0, wait);
}

/** Jitter keeps concurrent tasks from all coming back at once. */
function backoffMs(retries: number): number {
  return Math.min(FIRST_WAIT_MS * 2 ** retries, LONGEST_BACKOFF_MS) * (0.75 + Math.random() / 2);
}
