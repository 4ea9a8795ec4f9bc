// What an agent throws, as plain data: it may be anything at all, and may have to cross from another process.
import { isAbsolute, relative } from "node:path";
import { fileURLToPath } from "node:url";
import { inspect, types } from "node:util";
import { ReplyError } from "../models/reply-error.js";
import { HarnessFault, messageOf } from "../util/errors.js";
import { compiledPath } from "../util/package-info.js";
import { BudgetError, IterationLimitError } from "./agent-interface.js";

/** A failure of the agent's whose message is already complete. */
export class AgentError extends Error {
  override readonly name: string = "AgentError";
}

export interface PlainError {
  name: string;
  message: string;
  outcome?: string;
  fatal?: boolean;
}

const OUTCOMES_BY_ERROR: Record<string, string[]> = {
  BudgetError: ["tool_call_limit", "step_limit", "token_limit"],
  ReplyError: ["reply_cut", "context_limit", "refused"],
};
const OWN_ERRORS = ["HarnessFault", "IterationLimitError", "AgentError"];
const MAX_MESSAGE_CHARACTERS = 20_000;
const MAX_CAUSES = 3;

/** Errors are told by name, since an agent may have loaded its own copy of this package. Any other is a crash. */
export function toPlainError(error: unknown): PlainError {
  try {
    if (!isError(error)) return crash(`The agent threw ${inspect(error, { breakLength: Infinity })}`);
    const { name, outcome, fatal } = error as Error & Partial<PlainError>;
    const message = messageOf(error).slice(0, MAX_MESSAGE_CHARACTERS);
    if (OWN_ERRORS.includes(name)) return { name, message, fatal: fatal === true };
    if (OUTCOMES_BY_ERROR[name]?.includes(outcome as string)) return { name, message, outcome };
    return crash(withPlace(withCauses(error), String(error.stack)));
  } catch {
    return crash("The agent threw something that cannot be read.");
  }
}

export function toError({ name, message, outcome, fatal }: PlainError): Error {
  if (name === "HarnessFault") return new HarnessFault(message, { fatal });
  if (name === "BudgetError") return new BudgetError(outcome as BudgetError["outcome"], message);
  if (name === "ReplyError") return new ReplyError(outcome as ReplyError["outcome"], message);
  if (name === "IterationLimitError") return new IterationLimitError(message);
  return name === "AgentError" ? new AgentError(message) : new Error(message);
}

const crash = (message: string): PlainError => ({
  name: "AgentError",
  message: message.slice(0, MAX_MESSAGE_CHARACTERS),
});

const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

function withCauses(error: Error): string {
  const parts: string[] = [];
  for (let next: unknown = error; isError(next) && parts.length < MAX_CAUSES; next = next.cause) {
    const name = next.name === "Error" ? "" : String(next.name);
    parts.push([name, messageOf(next)].filter(Boolean).join(": "));
  }
  return parts.filter(Boolean).join(", caused by ") || "The agent threw an error with no message";
}

/** A place in a program. A list of them begins where the error arose. */
export interface Frame {
  file: string;
  line: string;
}

const LIBRARY = /node_modules|[/\\](site|dist)-packages[/\\]|[/\\]lib[/\\]python[\d.]*[/\\]/;
/** The journal keeps 2,000 characters of an error, and the place must be among them. */
const MAX_CHARACTERS_BEFORE_PLACE = 1500;

/** Adds the file and line of the first frame that is the user's own, or else of the first of all. */
export function withPlace(message: string, stack: string | Frame[]): string {
  const frames = (typeof stack === "string" ? framesOfNode(stack) : stack).filter(
    ({ file }) => !file.startsWith(compiledPath("")),
  );
  const frame = frames.find(({ file }) => !LIBRARY.test(file)) ?? frames[0];
  if (!frame) return message;
  const nearby = relative("", frame.file);
  const isOutside = nearby.startsWith("..") || isAbsolute(nearby);
  // The cut falls between words, so that it leaves no half of a secret.
  const shown =
    message.length > MAX_CHARACTERS_BEFORE_PLACE
      ? message.slice(0, MAX_CHARACTERS_BEFORE_PLACE).replace(/\S{0,200}$/, "…")
      : message;
  return `${shown} (${isOutside ? frame.file : nearby}:${frame.line})`;
}

export function framesOfNode(stack: string): Frame[] {
  return stack.split("\n").flatMap((text) => {
    const [, where = "", line = ""] =
      /^\s+at (?:async )?(?:[^(]{1,300} \()?(.{1,1000}):(\d+):\d+\)?( \{)?$/.exec(text) ?? [];
    const file = where.startsWith("file://") && URL.canParse(where) ? fileURLToPath(where) : where;
    return isAbsolute(file) ? { file, line } : [];
  });
}
