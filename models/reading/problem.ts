// What a server's error means. Its codes decide first, then its status, and its words only where those are silent.
import { messageOf } from "../../util/errors.js";
import { redact } from "../../util/secrets.js";
import { readServerError, type ServerError } from "./server-error.js";
import { retryAfterMs, waitNamedIn } from "./waits.js";

export type ProblemKind =
  /** It may pass, so the request is tried again. */
  | "outage"
  /** Every other request would meet these too. */
  | "key"
  | "credit"
  | "missing"
  | "no_tools"
  /** These are about this request alone. */
  | "refused"
  | "mistake"
  | "cut"
  | "overflow"
  | "rejected";

export interface Problem extends ServerError {
  kind: ProblemKind;
  waitMs?: number;
}

type Signs = [ProblemKind, RegExp][];

const BY_CODE: Signs = [
  ["outage", /^in_flight_budget_exhausted$/],
  [
    "refused",
    /content_?(filter|policy)|responsibleaipolicy|^(moderation|refusal|invalid_prompt|\w+_policy|data_inspection_failed|1301$)/,
  ],
  ["mistake", /^(tool_use_failed|output_parse_failed|json_validate_failed|model_error)$/],
  ["overflow", /^(context_length_exceeded|exceed_context_size_error)$/],
  [
    "credit",
    /insufficient_quota|billing_|payment_required|credit_balance|(spend|usage)_limit|quota_reached|perday/,
  ],
  [
    "key",
    /^(invalid_api_key|api_key_invalid|authentication(_error)?|permission_(error|denied)|unauthenticated)$/,
  ],
  [
    "missing",
    /^(model_not_found|model_decommissioned|model_not_supported|deploymentnotfound|not_found(_error)?)$/,
  ],
];

const BY_STATUS: Record<number, ProblemKind> = {
  401: "key",
  402: "credit",
  403: "key",
  404: "missing",
  405: "missing",
  407: "key",
  408: "outage",
  409: "outage",
  425: "outage",
  498: "outage",
  499: "outage",
  501: "missing",
};

const FILTERED =
  /content ?(management |filtering )?policy|content exists risk|violates usage guidelines|guardrail/i;

/** Anthropic, Gemini, xAI and the local servers answer all of these with a plain 400 or 500. */
const BY_WORDS: Signs = [
  ["credit", /credit balance|usage limits|available credits|insufficient (balance|credits|funds)/i],
  ["key", /valid API key|API key (not valid|expired)|incorrect API key/i],
  ["no_tools", /not support tool|--enable-auto-tool-choice|--jinja/i],
  ["missing", /(invalid|unknown|not a valid) model|model \S+ (not found|does not exist)/i],
  ["refused", FILTERED],
  [
    "mistake",
    /error parsing tool call|failed to call a function|failed to parse (input at pos|tool call arguments)|invalid sequence as part of tooluse/i,
  ],
  // The parsers of Ollama, vLLM and llama.cpp, on the model's output.
  [
    "mistake",
    /^XML syntax error|^expected element type <|^tool '.*' not found|^invalid character '[^<]'|token repeat limit/,
  ],
  [
    "mistake",
    /tokens remaining in message header|while expecting start token|does not match the expected \S+ format/,
  ],
  ["outage", /model (is |was |has )?(reloaded|unloaded|loading|crashed)/i],
  ["cut", /model output limit was reached/i],
  [
    "overflow",
    /maximum (context|prompt) length|(prompt|input) is too long|ContextWindowExceeded|reduce the length of the messages/i,
  ],
  [
    "overflow",
    /(exceeds?|longer than|greater than) (the )?(available |model's |maximum )?context|input token count .{0,20}exceeds/i,
  ],
  // llama.cpp and llama-cpp-python answer a request that they will never take with 500.
  ["rejected", /\d+ validation errors?|UnsupportedParams|unsupported param|grammar|response_format/i],
];

const PER_MINUTE = /minute|#token-limit|allocated quota exceeded/i;

const MAX_MESSAGE_CHARACTERS = 4000;
const SHOWN_CHARACTERS = 400;

export function readProblem(httpStatus: number, body: unknown, headers?: Headers): Problem {
  const error = readServerError(body);
  const message = error.message.slice(0, MAX_MESSAGE_CHARACTERS);
  const status = httpStatus >= 300 ? httpStatus : error.status;
  const waitMs = retryAfterMs(headers) ?? waitNamedIn(message);
  const found = { ...error, message, status, waitMs };
  return { ...found, kind: kindOf(found) };
}

function kindOf({ codes, status, message, waitMs }: Omit<Problem, "kind">): ProblemKind {
  const byCode = BY_CODE.find(([, sign]) => codes.some((code) => sign.test(code)))?.[0];
  // Some servers use OpenAI's code for an empty account to mean a limit for the minute.
  const isBrief =
    status === 429 &&
    codes.includes("insufficient_quota") &&
    (waitMs !== undefined || PER_MINUTE.test(message));
  if (byCode && !isBrief) return byCode;
  if (status === 429) return rateLimitKind(message, waitMs);
  if (status === 403 && FILTERED.test(message)) return "refused";
  const byStatus = BY_STATUS[status ?? 0] ?? ((status ?? 0) > 500 ? "outage" : undefined);
  if (byStatus) return byStatus;
  const byWords = BY_WORDS.find(([, sign]) => sign.test(message))?.[0];
  if (byWords) return byWords;
  if (status === undefined) return codes.includes("invalid_request_error") ? "rejected" : "outage";
  return status === 500 || status === 424 ? "outage" : "rejected";
}

function rateLimitKind(message: string, waitMs: number | undefined): ProblemKind {
  // No wait helps a request that is larger than the limit itself.
  if (/^Request too large/i.test(message)) return "rejected";
  if (/\blimit: 0\b|available credits|insufficient balance/i.test(message)) return "credit";
  const isAccount = /exceeded your current quota/i.test(message) && !PER_MINUTE.test(message);
  return isAccount && waitMs === undefined ? "credit" : "outage";
}

export const outage = (message: string): Problem => ({ kind: "outage", message, codes: [], parameters: [] });

/** No whole answer arrived. The innermost cause says why. */
export function lostConnection(error: unknown): Problem {
  let root = error;
  while (root instanceof Error && root.cause instanceof Error) root = root.cause;
  return { ...outage(messageOf(root) || messageOf(error)), codes: ["connection"] };
}

/** One short line with no secret in it. A server that echoes its address would otherwise give the query away. */
export function describe({ status, message }: Problem): string {
  const text = redact(message)
    .replace(/<\/?(!doctype|html|head|title|body|center|h1|hr|p|pre)\b[^>]{0,200}>/gi, " ")
    .replace(/(?<=\/[\w.:-]*)\?[\w.-]+=\S*/g, "")
    .replace(/\s+/g, " ")
    .trim()
    .slice(0, SHOWN_CHARACTERS)
    .replace(/\.$/, "");
  return [status, text].filter(Boolean).join(" ");
}

/** The figure that a message gives in whichever of the pattern's wordings it has. */
export function firstNumber(pattern: RegExp, message: string): number | undefined {
  const found = pattern.exec(message)?.slice(1).find(Boolean);
  return found === undefined ? undefined : Number(found);
}
