import { setMaxListeners } from "node:events";
import { toError, toPlainError } from "../agents/agent-errors.js";
import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  BudgetError,
  type DataPeek,
  type Message,
} from "../agents/agent-interface.js";
import { isBuiltIn } from "../agents/create-agent.js";
import { shortlist } from "../agents/shortlist.js";
import type { Episode } from "../environment/episode.js";
import { entryHead } from "../formats/entry-head.js";
import type { TaskEntry } from "../formats/journal.js";
import { MAX_CALLS_PER_TASK } from "../formats/limits.js";
import { keyOf } from "../formats/suite-key.js";
import { answerText, type Task } from "../formats/task.js";
import { excerpt } from "../formats/tools.js";
import { addUsage, type Usage } from "../formats/usage.js";
import { asDiscarded } from "../models/prices.js";
import { unlessAborted } from "../util/abort.js";
import { isHarnessFault, messageOf } from "../util/errors.js";
import { parseJson } from "../util/json.js";
import { redact } from "../util/secrets.js";
import { type Isolation, isHost, type RunAgent, type Seat } from "./agent-host.js";
import type { Gateway } from "./gateway/gateway.js";
import { meterForAgent } from "./metering/agent-meter.js";
import { type MeterSetup, TaskMeter } from "./metering/meter.js";
import { answerOf, causeOfCrash, outcomeOf, requireNoHoldUp } from "./outcome.js";
import type { ToolOffer, ToolRecorder } from "./recorded-tools.js";
import { TaskClock, TimeLimitError, withinTime } from "./task-clock.js";
import { TaskLog } from "./task-log.js";
import { endEpisode, prepareTools, type ToolSetup } from "./task-tools.js";
import { ToolCopies } from "./tool-copies.js";

/** After its time is up, how long an agent has to say that its model's server was to blame. */
const GRACE_MS = 25;
/** A process needs longer: it has to read its 402, and to be seen out. */
const PROCESS_GRACE_MS = 3000;
/** Shorter waits are only the harness's own work. */
const NOTED_WAIT_MS = 50;
/** A start of the tools that takes longer is noted as a wait, since it is not the agent's time. */
const NOTED_OPENING_MS = 1000;

export interface AttemptSetup extends ToolSetup {
  agent: RunAgent;
  promptVersion?: number;
  metering?: MeterSetup;
  /** For an agent that is not built in. */
  gateway?: Gateway;
  /** Interrupts the run. An interrupted attempt leaves no record. */
  signal?: AbortSignal;
}

export interface Attempt {
  entry: Omit<TaskEntry, "tools">;
  offer?: ToolOffer;
  /** True when the fault would stop every other task too. */
  fatal: boolean;
}

/** Has the agent attempt one task. Undefined when the run was interrupted first. */
export async function attemptTask(task: Task, setup: AttemptSetup): Promise<Attempt | undefined> {
  const { agent, settings, signal } = setup;
  if (!isHost(agent)) return tryTask(task, setup, { agent });
  const limits = { seconds: settings.timeout_s, toolCalls: settings.max_tool_calls ?? MAX_CALLS_PER_TASK };
  const spoiled: Usage[] = [];
  let isolation: Isolation | undefined = "shared";
  let attempt: Attempt | undefined;
  while (isolation) {
    if (attempt) spoiled.push(attempt.entry.usage);
    const seat: Seat | undefined = await agent.seat(isolation, limits, signal);
    if (!seat) return undefined;
    attempt = undefined;
    try {
      attempt = await tryTask(task, setup, seat);
    } finally {
      isolation = await seat.leave(attempt?.entry.outcome);
    }
  }
  // A try that another task may have spoiled does not count, but it was paid for.
  for (const usage of spoiled.filter(hasCost)) if (attempt) addUsage(attempt.entry.usage, asDiscarded(usage));
  return attempt;
}

const hasCost = (usage: Usage): boolean => usage.input_tokens + usage.output_tokens + (usage.cost_usd ?? 0) > 0;

async function tryTask(
  task: Task,
  setup: AttemptSetup,
  seat: Omit<Seat, "leave">,
): Promise<Attempt | undefined> {
  const started = performance.now();
  const ending = new AbortController();
  setMaxListeners(0, ending.signal);
  const interrupt = (): void => ending.abort(setup.signal?.reason);
  setup.signal?.addEventListener("abort", interrupt);
  if (setup.signal?.aborted) interrupt();
  const startedAt = new Date().toISOString();
  const { settings, metering, gateway } = setup;
  const link = { signal: ending.signal, end: (reason: Error): void => ending.abort(reason) };
  const clock = new TaskClock(settings.timeout_s, link.end);
  const recorded = metering?.recorded?.(task.domain, task.uuid);
  const meter = metering && new TaskMeter(settings, metering, { ...link, clock, recorded });
  const log = new TaskLog();
  const record: NonNullable<AgentContext["record"]> = (message, usage) => log.add(message, usage);
  const admission =
    meter && gateway?.admit({ ...link, meter, record, allowedModels: settings.allow_models }, seat.key);
  let session: Episode | undefined;
  let recorder: ToolRecorder | undefined;
  let answer = "";
  let openingMs = 0;
  let failure: { error: unknown } | undefined;
  try {
    ({ session, recorder } = await prepareTools(task, setup, { maxTools: seat.agent.maxTools, ending, clock }));
    openingMs = performance.now() - started;
    const isApart = isHost(setup.agent) || settings.agent_command !== undefined;
    const context: AgentContext = {
      // A built-in agent edits no tool, and one in another process gets copies there.
      tools: recorder.forAgent(isApart || isBuiltIn(settings) ? undefined : new ToolCopies()),
      additionalInstructions: task.additionalInstructions,
      initialData: session.initialData === undefined ? undefined : (parseJson(session.initialData) as DataPeek),
      signal: ending.signal,
      task: { uuid: task.uuid, domain: task.domain, ...keyOf(settings) } as AgentContext["task"],
      maxIterations: settings.max_iterations,
      promptVersion: setup.promptVersion,
      model: gateway?.model ?? settings.model ?? undefined,
      gateway: admission?.access,
      meter: meter && meterForAgent(meter),
      record,
    };
    const tools = recorder;
    const witnesses = { signal: ending.signal, clock, meter, gateway: admission?.task };
    // Calls that the agent did not wait for still get their results, so that the record does not depend on timing.
    const runAgent = async (): Promise<AgentResponse> => {
      try {
        const response = await runOn(seat.agent, task, context);
        await requireNoHoldUp(witnesses);
        return response;
      } catch (error) {
        throw await causeOfCrash(error, witnesses);
      } finally {
        await tools.settled();
      }
    };
    const graceMs = (): number => (isApart && !setup.signal?.aborted ? PROCESS_GRACE_MS : GRACE_MS);
    const response = await withinTime(runAgent, clock, ending.signal, graceMs);
    if (tools.overBudget) throw tools.overBudget;
    if (seat.aftermath) await clock.pause(unlessAborted(seat.aftermath(), ending.signal));
    ending.signal.throwIfAborted();
    answer = answerOf(response, admission?.task);
    meter?.countAbandoned();
    log.takeFrom(response);
    if (log.usage.input_tokens + log.usage.output_tokens > (settings.max_tokens ?? Infinity)) {
      throw new BudgetError(
        "token_limit",
        `The agent reports more than its limit of ${settings.max_tokens} tokens.`,
      );
    }
  } catch (error) {
    failure = {
      error: error instanceof TimeLimitError ? (recorder?.overBudget ?? withHint(error, seat)) : error,
    };
    answer = "";
  } finally {
    setup.signal?.removeEventListener("abort", interrupt);
    ending.abort(TASK_ENDED);
    admission?.close();
  }
  const durationMs = performance.now() - started;
  const waitedMs = clock.excusedMs + (openingMs >= NOTED_OPENING_MS ? openingMs : 0);
  const end = await endEpisode(session, isHarnessFault(failure?.error), setup.signal);
  // An agent that has failed already is not saved by a state that cannot be read.
  if (end.fault && (!failure || end.fault.fatal)) {
    failure = { error: end.fault };
    answer = "";
  }
  if (failure && setup.signal?.aborted) return undefined;
  const toolCap = meter?.exchanges[0]?.max_tools;
  if (toolCap)
    await recorder?.narrowOffer((tools) => shortlist(task.query, tools, toolCap, { suite: settings }));
  const entry: Attempt["entry"] = {
    ...entryHead(task),
    outcome: failure ? outcomeOf(failure.error) : "answered",
    error: failure
      ? excerpt(redact(messageOf(failure.error)), 2000) || "The agent threw an error with no message."
      : "",
    answer,
    duration_s: Math.round(durationMs) / 1000,
    waited_s: waitedMs >= NOTED_WAIT_MS ? Math.round(waitedMs) / 1000 : undefined,
    calls: recorder?.calls ?? [],
    state: end.state,
    messages: log.messages,
    usage: meter && (meter.usage.model_calls > 0 || meter.usage.discarded_tokens) ? meter.usage : log.usage,
    exchanges: meter?.exchanges.length ? meter.exchanges : undefined,
    started_at: startedAt,
  };
  return { entry, offer: recorder?.offer, fatal: isHarnessFault(failure?.error) && failure.error.fatal };
}

const TASK_ENDED = new Error("The task has ended.");

async function runOn(agent: AgentInterface, task: Task, context: AgentContext): Promise<AgentResponse> {
  try {
    return await agent.run(inputOf(task), context);
  } catch (error) {
    throw toError(toPlainError(error));
  }
}

function withHint(error: TimeLimitError, { timeLimitHint }: Pick<Seat, "timeLimitHint">): TimeLimitError {
  return new TimeLimitError(`${error.message} ${timeLimitHint?.() ?? ""}`.trim());
}

const inputOf = (task: Task): string | Message[] => (task.history.length === 0 ? task.query : dialogueOf(task));

type Utterance = Message & { role: "user" | "assistant" };

export function dialogueOf({ history, query }: Task): Utterance[] {
  const earlier = history.flatMap((turn): Utterance[] => [
    { role: "user", content: turn.query },
    { role: "assistant", content: answerText(turn.answer ?? "") || "(no answer)" },
  ]);
  return [...earlier, { role: "user", content: query }];
}
