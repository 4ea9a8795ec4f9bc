import type { ReplyFacts } from "../formats/model-records.js";
import type { ToolArguments, ToolDefinition, ToolResult } from "../formats/tools.js";
import type { Usage } from "../formats/usage.js";
import type { Capability } from "../formats/vakra/capabilities.js";
import type { SendOptions } from "../models/chat.js";

export type { SendOptions };

export interface Message {
  role: "system" | "user" | "assistant";
  content: string;
}

export interface AgentTools {
  /** The tools shortlisted for this task, or with `all` every tool of the domain. */
  list(options?: { all?: boolean }): Promise<ToolDefinition[]>;
  /** The harness records the call. A wrong name or argument gives an error result, not an exception. */
  call(name: string, args?: ToolArguments): Promise<ToolResult>;
}

/** The summary of a table that a capability 1 task starts from. */
export interface DataPeek {
  handle: string;
  num_records: number;
  key_details: { name: string; dtype: string; first_3_values: unknown[] }[];
}

export interface MeteredRequest {
  model: string;
  /** The whole request as text. A replay finds the recorded reply by it. */
  content: string;
  /** What the journal keeps of the request. The default is the part of `content` that the last one lacked. */
  journalled?: unknown;
  /** True when the sender lowers a limit on output that its server refuses, and so can be given a large one. */
  fitsLimit?: boolean;
}

export interface MeteredReply<T> {
  reply: T;
  usage: Usage;
  facts?: ReplyFacts;
}

/** Where a task's model requests are metered. The key is good for that task only. */
export interface GatewayAccess {
  /** The base URL for OpenAI's clients. It ends in `/v1`. */
  url: string;
  /** The base URL for Anthropic's clients. */
  anthropicUrl: string;
  key: string;
}

/** Counts a task's model requests against its budgets, and records the replies, which must be plain JSON. */
export interface ModelMeter {
  request<T>(request: MeteredRequest, send: (options: SendOptions) => Promise<MeteredReply<T>>): Promise<T>;
}

export interface AgentContext {
  tools: AgentTools;
  /** The task's policy on tool use, or "". */
  additionalInstructions: string;
  /** Capability 1 only. */
  initialData?: DataPeek;
  /** Aborted when the task's time is up or the run is interrupted. */
  signal: AbortSignal;
  /** In a suite that is not VAKRA's, `suite` has its name and `capability` is undefined. */
  task?: { uuid: string; domain: string; capability: Capability; suite?: string };
  /** How many rounds of tool calls the run allows. */
  maxIterations?: number;
  /** Which prompt the built-in ReAct agent uses. A resumed or replayed run keeps the one that it began with. */
  promptVersion?: number;
  /** The run's model, or else its provider's default. */
  model?: string;
  /** Point a model's client here to have its requests counted, limited, recorded and replayed. */
  gateway?: GatewayAccess;
  /** What goes through it is measured by the harness, and replaces any usage that the agent reports. */
  meter?: ModelMeter;
  /** Adds a message and its token counts to the journal at once, so that they outlive a time-out. */
  record?(message: unknown, usage?: Partial<Usage>): void;
}

export interface AgentResponse {
  /** The answer in prose. It may be empty where `value` or `declined` is given. */
  content: string;
  /**
   * The answer as data: a number, a text, a boolean, a list, or a list of rows. It is compared with gold
   * exactly, and `content` is then not scored by rule.
   */
  value?: unknown;
  /** True says that the tools cannot supply the answer. Give this or `value`, not both. */
  declined?: boolean;
  /** The task's totals. They replace any counts given to `context.record`. */
  usage?: Partial<Usage>;
  /** The task's messages. They replace any given to `context.record`. */
  messages?: unknown[];
}

/** One object serves all tasks of a run, several at a time, so keep a task's state inside `run`. */
export interface AgentInterface {
  /** `input` is the question, or for a dialogue all turns so far, ending with the question. */
  run(input: string | Message[], context: AgentContext): Promise<AgentResponse>;
  /** The most tools the agent can take. The shortlist is cut to this whatever the run's setting. */
  readonly maxTools?: number;
}

/**
 * Thrown by an agent that has used up its iterations. The task fails.
 * @example if (turn > 10) throw new IterationLimitError("No answer after 10 turns.");
 */
export class IterationLimitError extends Error {
  override readonly name: string = "IterationLimitError";
}

/** Ends a task that has used up one of its budgets. The task fails. */
export class BudgetError extends Error {
  override readonly name: string = "BudgetError";

  constructor(
    readonly outcome: "tool_call_limit" | "step_limit" | "token_limit",
    message: string,
  ) {
    super(message);
  }
}

/**
 * The question that an agent is asked: the input itself, or the last user message of a dialogue.
 * @example const question = questionOf(input);
 */
export function questionOf(input: string | Message[]): string {
  return typeof input === "string" ? input : (input.findLast(({ role }) => role === "user")?.content ?? "");
}
