import type { AgentTools } from "../agents/agent-interface.js";
import { IterationLimitError } from "../agents/agent-interface.js";
import type { TaskSession } from "../environment/mcp/sessions.js";
import { isHarnessFault } from "../formats/errors.js";
import type { RecordedCall } from "../formats/journal.js";
import { isRecord, isTooDeep, sha256 } from "../formats/json.js";
import {
  excerpt,
  type ToolArguments,
  type ToolDefinition,
  type ToolResult,
  toolError,
} from "../formats/tools.js";

export const MAX_CALLS_PER_TASK = 1000;
/** Scoring replays calls, so the journal need not hold a long result whole. */
export const MAX_JOURNALLED_CHARACTERS = 100_000;
const MAX_ARGUMENT_CHARACTERS = 1_000_000;

export interface ToolOffer {
  all: ToolDefinition[];
  offered: ToolDefinition[];
}

/** Stands between an agent and its tools, and keeps the record that is scored. */
export class ToolRecorder {
  readonly calls: RecordedCall[] = [];
  /** The tool list at the start, and every tool of it that the agent was shown. */
  offer?: ToolOffer;
  private latest?: ToolOffer;

  /** `end` stops the task, so that an agent cannot catch a fault or a limit and carry on. */
  constructor(
    private readonly session: TaskSession,
    private readonly shortlist: (tools: ToolDefinition[]) => Promise<ToolDefinition[]>,
    private readonly signal: AbortSignal,
    private readonly end: (reason: Error) => void,
  ) {}

  /** A fresh object with nothing on it but the two methods. */
  forAgent(): AgentTools {
    return {
      list: (options) => this.guarded(() => this.list(options?.all)),
      call: (name, args) => this.guarded(() => this.call(name, args ?? {})),
    };
  }

  async list(wantsAll = false): Promise<ToolDefinition[]> {
    const all = await this.session.list();
    if (this.latest?.all !== all) this.latest = { all, offered: await this.shortlist(all) };
    this.offer ??= { ...this.latest };
    if (wantsAll) this.offer.offered = this.offer.all;
    // A copy, so that an agent's sort or splice cannot reach other tasks.
    return [...(wantsAll ? all : this.latest.offered)];
  }

  private guarded<T>(action: () => Promise<T>): Promise<T> {
    const outcome = this.signal.aborted ? Promise.reject(this.signal.reason) : action();
    // This also keeps a call that the agent never awaits from ending the process.
    outcome.catch((error) => {
      if (isHarnessFault(error) || error instanceof IterationLimitError) this.end(error);
    });
    return outcome;
  }

  private async call(name: unknown, given: unknown): Promise<ToolResult> {
    if (this.calls.length >= MAX_CALLS_PER_TASK) {
      throw new IterationLimitError(`The agent reached the limit of ${MAX_CALLS_PER_TASK} tool calls.`);
    }
    const args = asJsonArguments(given);
    if (typeof name !== "string" || !args) {
      return toolError(
        `A call needs a tool's name and a JSON object of at most ${MAX_ARGUMENT_CHARACTERS} characters.`,
      );
    }
    const record: RecordedCall = { name, arguments: args, result: null, duration_ms: 0 };
    this.calls.push(record);
    const started = performance.now();
    const { text, isError } = await this.session.call(name, args, this.signal);
    record.duration_ms = Math.round((performance.now() - started) * 100) / 100;
    record.result = { text: excerpt(text, MAX_JOURNALLED_CHARACTERS), is_error: isError };
    if (text.length > MAX_JOURNALLED_CHARACTERS) record.result.sha256 = sha256(text);
    return { text, isError };
  }
}

/** A copy as JSON would carry it, so that what is recorded is exactly what is sent. */
function asJsonArguments(given: unknown): ToolArguments | undefined {
  if (!isRecord(given) || isTooDeep(given, 100)) return undefined;
  const text = JSON.stringify(given, (_key, value) => (typeof value === "bigint" ? String(value) : value));
  return text.length <= MAX_ARGUMENT_CHARACTERS ? JSON.parse(text) : undefined;
}
