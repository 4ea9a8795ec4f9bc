import pLimit from "p-limit";
import type { AgentTools } from "../agents/agent-interface.js";
import { BudgetError } from "../agents/agent-interface.js";
import type { Episode } from "../environment/episode.js";
import type { RecordedCall } from "../formats/journal.js";
import {
  MAX_ARGUMENT_CHARACTERS,
  MAX_CALLS_PER_TASK,
  MAX_TASK_CHARACTERS,
  tooManyCalls,
} from "../formats/limits.js";
import { excerpt, type ToolDefinition, type ToolResult, toolError } from "../formats/tools.js";
import { isHarnessFault } from "../util/errors.js";
import { sha256 } from "../util/json.js";
import { storedCall } from "./agent-values.js";
import { Refusals } from "./refusals.js";
import type { ToolCopies } from "./tool-copies.js";

/** Scoring replays calls, so the journal need not hold a long result whole. */
export const MAX_JOURNALLED_CHARACTERS = 100_000;

/** More wait their turn, so that one task's flood of calls does not use up the time of the others. */
const MAX_CALLS_AT_ONCE = 16;

/** The tools at the start of a task, and the positions of those that the agent was shown; null stands for all. */
export interface ToolOffer {
  names: string[];
  offered: number[] | null;
}

const namesOfLists = new WeakMap<ToolDefinition[], string[]>();

/** A result as the journal keeps it. */
export function journalledResult({ text, isError }: ToolResult): NonNullable<RecordedCall["result"]> {
  return {
    text: excerpt(text, MAX_JOURNALLED_CHARACTERS),
    is_error: isError,
    ...(text.length > MAX_JOURNALLED_CHARACTERS && { sha256: sha256(text) }),
  };
}

/** Stands between an agent and its tools, and keeps the record that is scored. */
export class ToolRecorder {
  readonly calls: RecordedCall[] = [];
  private readonly started = performance.now();
  private readonly running: Promise<unknown>[] = [];
  private first?: { all: ToolDefinition[]; offered: ToolDefinition[] };
  private latest?: ToolRecorder["first"];
  private readonly refusals = new Refusals();
  private readonly inTurn = pLimit(MAX_CALLS_AT_ONCE);
  private malformedCalls = 0;
  private argumentCharacters = 0;
  private refusal?: Promise<never>;
  /** Set from the moment of a call too many, even one that the agent never waits for. */
  overBudget?: BudgetError;

  /** `end` stops the task, so that an agent cannot catch a fault or a limit and carry on. */
  constructor(
    private readonly session: Episode,
    private readonly shortlist: (tools: ToolDefinition[]) => Promise<ToolDefinition[]>,
    private readonly signal: AbortSignal,
    private readonly end: (reason: Error) => void,
    private readonly maxCalls: number = MAX_CALLS_PER_TASK,
  ) {}

  get offer(): ToolOffer | undefined {
    if (!this.first) return undefined;
    const { all, offered } = this.first;
    const names = namesOfLists.get(all) ?? all.map(({ name }) => name);
    namesOfLists.set(all, names);
    const shown = new Set(offered);
    return {
      names,
      offered:
        shown.size === all.length ? null : all.flatMap((tool, position) => (shown.has(tool) ? position : [])),
    };
  }

  /** A fresh object with nothing on it but the two methods. */
  forAgent(copies?: ToolCopies): AgentTools {
    const own = (tools: ToolDefinition[]): ToolDefinition[] => copies?.of(tools) ?? tools;
    return {
      list: (options) => this.guarded(() => this.list(options?.all).then(own)),
      call: (name, args) => this.guarded(() => this.call(name, args)),
    };
  }

  async list(wantsAll = false): Promise<ToolDefinition[]> {
    const all = await this.session.list();
    if (this.latest?.all !== all) this.latest = { all, offered: await this.shortlist(all) };
    this.first ??= { ...this.latest };
    if (wantsAll) this.first.offered = this.first.all;
    // A copy, so that an agent's sort or splice cannot reach other tasks.
    return [...(wantsAll ? all : this.latest.offered)];
  }

  /** For a server that would take only some of the tools that were offered. */
  async narrowOffer(narrow: (tools: ToolDefinition[]) => Promise<ToolDefinition[]>): Promise<void> {
    if (this.first) this.first.offered = await narrow(this.first.offered);
  }

  /** Waits for the calls that are still on their way. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.running);
  }

  private guarded<T>(action: () => Promise<T>): Promise<T> {
    const outcome = this.signal.aborted ? this.refusals.next(this.signal.reason) : action();
    // This also keeps a call that the agent never awaits from ending the process.
    outcome.catch((error) => {
      if (isHarnessFault(error) || error instanceof BudgetError) this.end(error);
    });
    return outcome;
  }

  /** The calls within the budget are owed their results, even when this one came in the same breath. */
  private refuse(reason: string): Promise<never> {
    this.overBudget ??= new BudgetError("tool_call_limit", reason);
    this.refusal ??= this.settled().then(() => Promise.reject(this.overBudget));
    return this.refusal;
  }

  private async call(givenName: unknown, givenArguments: unknown): Promise<ToolResult> {
    if (this.overBudget || this.calls.length >= this.maxCalls) return this.refuse(tooManyCalls(this.maxCalls));
    const call = storedCall(givenName, givenArguments);
    if (!call) {
      if (++this.malformedCalls > MAX_CALLS_PER_TASK)
        return this.refuse(`The agent made over ${MAX_CALLS_PER_TASK} malformed calls.`);
      return toolError(
        `A call needs a tool's name and a JSON object of at most ${MAX_ARGUMENT_CHARACTERS} characters.`,
      );
    }
    const { name, arguments: args, characters } = call;
    this.argumentCharacters += characters;
    if (this.argumentCharacters > MAX_TASK_CHARACTERS)
      return this.refuse(`The agent's arguments went over ${MAX_TASK_CHARACTERS} characters in all.`);
    const started = performance.now();
    const record: RecordedCall = {
      name,
      arguments: args,
      result: null,
      started_ms: Math.round(started - this.started),
      duration_ms: 0,
    };
    this.calls.push(record);
    const running = this.inTurn(() => this.session.call(name, args, this.signal)).then((result) => {
      record.duration_ms = Math.round((performance.now() - started) * 100) / 100;
      record.result = journalledResult(result);
      return result;
    });
    this.running.push(
      running.then(
        () => undefined,
        () => undefined,
      ),
    );
    return running;
  }
}
