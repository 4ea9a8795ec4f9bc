// The entry point of an agent file's process.
import { writeFileSync } from "node:fs";
import { Socket } from "node:net";
import { performance } from "node:perf_hooks";
import { setImmediate as nextTurn } from "node:timers/promises";
import { type PlainError, toPlainError, withPlace } from "../../agents/agent-errors.js";
import { loadAgentFile } from "../../agents/agent-file.js";
import type { AgentInterface } from "../../agents/agent-interface.js";
import { isInputError } from "../../util/errors.js";
import { redact, registerEnvironmentSecrets } from "../../util/secrets.js";
import { Channel } from "./channel.js";
import { type AgentSide, FROM_AGENT, type Load, type RunnerSide, TO_AGENT } from "./messages.js";
import { currentTask, isExcused, RemoteTask } from "./remote-task.js";

const tasks = new Map<number, RemoteTask>();
// An agent may replace it.
const exit = process.exit.bind(process);
let agent: AgentInterface;
let isLeaving = false;

const load = (): Load => ({ busyMs: performance.eventLoopUtilization().active });

/** The agent may have loaded keys of its own, of which the runner knows nothing. */
function withoutSecrets(error: PlainError): PlainError {
  registerEnvironmentSecrets();
  return { ...error, message: redact(error.message) };
}

const channel: Channel<AgentSide, RunnerSide> = new Channel<AgentSide, RunnerSide>(
  // A blocking write arrives even if the agent never yields again.
  (line) => writeFileSync(FROM_AGENT, line),
  {
    async load(path) {
      agent = await loadAgentFile(path);
      // A rejection that the module left behind shows only now.
      await nextTurn();
      return { ...load(), maxTools: Number.isInteger(agent.maxTools) ? agent.maxTools : undefined };
    },
    async run(start) {
      const task = new RemoteTask(start, channel, () => tasks.delete(start.task));
      tasks.set(start.task, task);
      return { ...(await task.run(agent)), ...load() };
    },
    linger: ({ task }) => tasks.get(task)?.linger(),
    async stop({ task, reason }) {
      const stopped = await tasks.get(task)?.stop(reason);
      return { isRunning: false, idleMs: 0, ...stopped, ...load() };
    },
    send: (request) => (tasks.get(request.task) as RemoteTask).meter.send(request),
  },
  (error) =>
    withoutSecrets(isInputError(error) ? { name: "AgentError", message: error.message } : toPlainError(error)),
);

function sayLastWord(message: string): void {
  if (isLeaving) return;
  isLeaving = true;
  channel.tell("crash", { task: currentTask(), message: withoutSecrets({ name: "", message }).message });
}

function onStrayError(kind: string, events: string[], error: unknown): void {
  // An agent with a listener of its own has chosen to go on, as it would outside the harness.
  if (isExcused(error) || events.some((event) => process.listenerCount(event) > 1)) return;
  try {
    sayLastWord(`${kind}: ${toPlainError(error).message}`);
  } finally {
    exit(1);
  }
}

process.on("uncaughtException", (error) => onStrayError("Uncaught error", ["uncaughtException"], error));
process.on("unhandledRejection", (error) =>
  onStrayError("Unhandled rejection", ["unhandledRejection", "uncaughtException"], error),
);
process.on("exit", (code) =>
  sayLastWord(withPlace(`The agent called process.exit(${code})`, String(new Error().stack))),
);

new Socket({ fd: TO_AGENT, writable: false })
  .on("data", (chunk: Buffer) => channel.receive(chunk))
  .on("error", () => undefined)
  .on("close", () => {
    isLeaving = true;
    exit(0);
  });
