import {
  type AgentContext,
  type AgentInterface,
  type AgentResponse,
  type Message,
  questionOf,
} from "../../agents/agent-interface.js";
import { identified } from "../../agents/create-agent.js";
import { KEY_VARIABLES, type ModelOptions } from "../../agents/providers/providers.js";
import { HarnessFault, InputError } from "../../formats/errors.js";
import { isRecord, tryParseJson } from "../../formats/json.js";
import { isSpentBudget } from "../metering/meter.js";
import { startAgentServer, type TaskAccess } from "./agent-server.js";
import { runInGroup } from "./process-group.js";
import { COMPATIBLE_PATHS } from "./upstream.js";

const HARNESS_SECRETS = [
  ...KEY_VARIABLES,
  "API_KEY",
  "JUDGE_API_KEY",
  "EMBEDDING_API_KEY",
  "CHROMA_API_KEY",
  "HF_TOKEN",
  "TOOLGAUGE_TOKEN",
];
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
  if (model.provider && !Object.hasOwn(COMPATIBLE_PATHS, model.provider)) {
    throw new InputError(
      `The gateway cannot forward to "${model.provider}".`,
      `Choose from: ${Object.keys(COMPATIBLE_PATHS).join(", ")}.`,
    );
  }
  const server = await startAgentServer(model);
  const agent = {
    close: server.close,
    async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
      const access = server.admit(context);
      const ended = await runInGroup(
        command,
        JSON.stringify(taskFor(input, context)),
        environmentFor(access, model.model),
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
      const printed = tryParseJson(stdout);
      const answer = isRecord(printed) ? (printed.answer ?? printed.content) : undefined;
      return {
        content: answer === undefined ? stdout : typeof answer === "string" ? answer : JSON.stringify(answer),
      };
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

/** The user's environment without our keys, under whatever name they stand, and without the way to the gold. */
function environmentFor({ mcpUrl, gatewayUrl, key }: TaskAccess, model: string | undefined): NodeJS.ProcessEnv {
  const secrets = HARNESS_SECRETS.flatMap((name) => process.env[name] ?? []).filter(
    ({ length }) => length >= 8,
  );
  const kept = Object.entries(process.env).filter(
    ([name, value = ""]) =>
      !HARNESS_SECRETS.includes(name) &&
      !/^(TOOLGAUGE_(DATA|CACHE)|CAPABILITY_\d_DIR|MCP_DB_ROOT)$/.test(name) &&
      !secrets.some((secret) => value.includes(secret)),
  );
  const noProxy = [process.env.no_proxy ?? process.env.NO_PROXY, "127.0.0.1"].filter(Boolean).join(",");
  return {
    ...Object.fromEntries(kept),
    TOOLGAUGE_MCP_URL: mcpUrl,
    OPENAI_BASE_URL: gatewayUrl,
    OPENAI_API_BASE: gatewayUrl,
    OPENAI_API_KEY: key,
    MODEL_GATEWAY_URL: gatewayUrl,
    MODEL_GATEWAY_KEY: key,
    NO_PROXY: noProxy,
    no_proxy: noProxy,
    ...(model && { CHAT_MODEL: model }),
  };
}
