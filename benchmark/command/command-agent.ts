import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  type Message,
  questionOf,
} from "../../agents/agent-interface.js";
import { identified } from "../../agents/create-agent.js";
import { HarnessFault, InputError } from "../../formats/errors.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import { hasStatedFields } from "../../formats/stated-answer.js";
import type { ModelOptions } from "../../models/settings.js";
import { isSpentBudget } from "../metering/meter.js";
import { startAgentServer } from "./agent-server.js";
import { environmentFor } from "./environment.js";
import { runInGroup } from "./process-group.js";

/** The shell's codes for a command that it could not find or start. */
const NOT_STARTED = [126, 127];
const LAST_MOMENT_MS = 2000;

/** An agent in any language: a process for each task, with the task on stdin and the answer on stdout. */
export async function createCommandAgent(
  command: string,
  model: Partial<ModelOptions>,
): Promise<AgentInterface & { close(): Promise<void> }> {
  if (command.trim() === "")
    throw new InputError("--agent-cmd is empty.", 'Give a command, such as "python my_agent.py".');
  const server = await startAgentServer();
  const agent = {
    close: server.close,
    async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
      const access = server.admit(context);
      const ended = await runInGroup(
        command,
        JSON.stringify(taskFor(input, context)),
        environmentFor(access.mcpUrl, context, model),
        killSignal(context.signal),
      ).finally(access.end);
      // The task's key is random, and would make equal runs differ.
      const [stdout, stderr] = [ended.stdout, ended.stderr].map((text) =>
        text.replaceAll(access.key, "[task key]").trim(),
      ) as [string, string];
      if (stderr) context.record?.({ role: "log", content: stderr });
      if (NOT_STARTED.includes(ended.status as number))
        throw new HarnessFault(`The agent's command could not be started: ${stderr}`, { fatal: true });
      if (ended.status !== 0)
        throw new Error(`The agent's process ended with ${ended.status}. ${stderr.split("\n").at(-1)}`);
      return responseIn(stdout);
    },
  };
  identified(agent, {
    agent: "command",
    agent_command: command,
    provider: model.provider ?? null,
    model: model.model ?? null,
  });
  return agent;
}

/** What a process printed is its answer, unless it is a JSON object with the answer's fields. */
function responseIn(stdout: string): AgentResponse {
  // A stated answer counts after a log line too.
  const lastLine = stdout.slice(stdout.lastIndexOf("\n") + 1);
  const last = tryParseJson(lastLine);
  const json = isRecord(last) && hasStatedFields(last) ? lastLine : stdout;
  const printed = tryParseJson(json);
  if (!isRecord(printed)) return { content: stdout };
  const answer = printed.answer ?? printed.content;
  // Python writes NaN, which is read as null.
  const value = printed.value === null && /"value": ?-?(NaN|Infinity)/.test(json) ? Number.NaN : printed.value;
  const stated = { value, declined: printed.declined as boolean | undefined };
  if (answer === undefined) return hasStatedFields(stated) ? { content: "", ...stated } : { content: stdout };
  return { content: typeof answer === "string" ? answer : JSON.stringify(answer), ...stated };
}

/** A process whose budget is spent lives a moment longer, so that it gets its 402. It can spend nothing more. */
function killSignal(ending: AbortSignal): AbortSignal {
  const kill = new AbortController();
  const onEnd = (): void => {
    if (isSpentBudget(ending.reason)) setTimeout(() => kill.abort(), LAST_MOMENT_MS).unref();
    else kill.abort();
  };
  if (ending.aborted) onEnd();
  else ending.addEventListener("abort", onEnd);
  return kill.signal;
}

function taskFor(
  input: string | Message[],
  { task, additionalInstructions, initialData, maxIterations }: AgentContext,
): object {
  return {
    ...task,
    query: questionOf(input),
    messages: typeof input === "string" ? [{ role: "user", content: input }] : input,
    additional_instructions: additionalInstructions,
    initial_data: initialData ?? null,
    max_iterations: maxIterations,
  };
}
