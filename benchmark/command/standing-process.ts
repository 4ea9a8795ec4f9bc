import { setImmediate as nextTurn } from "node:timers/promises";
import { AgentError } from "../../agents/agent-errors.js";
import type { AgentContext, AgentResponse, Message } from "../../agents/agent-interface.js";
import { isRecord, tryParseJson } from "../../util/json.js";
import { LineSplitter } from "../../util/lines.js";
import { newTaskKey } from "../task-key.js";
import type { CommandSetup } from "./command-agent.js";
import { CommandProcess } from "./command-process.js";
import { crashIn } from "./crash-in-stderr.js";
import { environmentFor } from "./environment.js";
import { objectEnding, responseOf, taskFor } from "./exchange.js";

const NO_UUID = 'The agent\'s answer has no "uuid". With --agent-stays-up, each reply names its task.';

interface Awaited {
  uuid: string;
  resolve(response: AgentResponse): void;
  reject(error: Error): void;
}

/** A process of the user's command that takes one task after another, as JSON lines. It starts with its first. */
export class StandingProcess {
  /** It stands for whichever task the process has, so that a client made at import serves them all. */
  readonly key: string = newTaskKey();
  tasksAnswered = 0;
  /** True when it ended while it had a task. */
  wasCutOff = false;
  /** True when it never turned to the tools of its latest task. */
  wasSilent = false;
  private isSpent = false;
  private process?: CommandProcess;
  private awaited?: Awaited;
  private readonly lines = new LineSplitter();

  constructor(private readonly setup: CommandSetup) {}

  get isUsable(): boolean {
    return !this.isSpent && !this.awaited;
  }

  async run(input: string | Message[], context: AgentContext): Promise<AgentResponse> {
    const access = this.setup.server.admit(context);
    const process = this.process ?? this.start(environmentFor(access.mcpUrl, context, this.setup.model));
    const spare = process.killOn(context.signal);
    try {
      return await new Promise((resolve, reject) => {
        this.awaited = { uuid: context.task?.uuid ?? "", resolve, reject };
        if (this.isSpent) this.cutOff(new AgentError("The agent's process ended between two tasks."));
        process.group.child.stdin?.write(`${taskFor(input, context)}\n`);
      });
    } finally {
      this.awaited = undefined;
      this.wasSilent = !access.wasUsed();
      this.isSpent ||= context.signal.aborted;
      spare();
      // What it logged before its reply comes through another pipe.
      await nextTurn();
      process.endTask(context);
      await access.end();
    }
  }

  async close(): Promise<void> {
    const group = this.process?.group;
    group?.child.stdin?.end();
    await group?.seeOut();
  }

  private start(env: NodeJS.ProcessEnv): CommandProcess {
    // Python would otherwise keep its replies until its buffer is full.
    const unbuffered = { ...env, PYTHONUNBUFFERED: "1" };
    const process = new CommandProcess(this.setup.command, unbuffered, this.key, (chunk) => {
      for (const line of this.lines.push(chunk)) this.read(process, line);
    });
    this.process = process;
    process.group.ended.then(
      (status) => {
        this.read(process, this.lines.rest());
        this.cutOff(process.failure(status));
      },
      (fault) => this.cutOff(fault),
    );
    return process;
  }

  private cutOff(error: Error): void {
    this.isSpent = true;
    this.wasCutOff = this.awaited !== undefined;
    this.awaited?.reject(error);
  }

  private read(process: CommandProcess, bytes: Buffer): void {
    const line = process.withoutKey(bytes.toString("utf8"));
    const { awaited } = this;
    const reply = awaited && replyIn(line, awaited.uuid);
    if (!reply) {
      process.log(`${line}\n`);
      return;
    }
    this.awaited = undefined;
    this.tasksAnswered++;
    if (reply instanceof Error) awaited.reject(reply);
    else awaited.resolve(reply);
  }
}

const isOnlyValue = (printed: object): boolean => Object.keys(printed).join() === "value";

/**
 * Undefined for a line that is only a log. A reply must name its task, or one line too many would give every later
 * task the answer of the one before.
 */
function replyIn(printedLine: string, uuid: string): AgentResponse | Error | undefined {
  const line = objectEnding(printedLine);
  const printed = tryParseJson(line);
  if (!isRecord(printed)) return undefined;
  if (printed.uuid === undefined)
    return "answer" in printed || "declined" in printed || isOnlyValue(printed)
      ? new AgentError(NO_UUID)
      : undefined;
  if (printed.uuid !== uuid) return undefined;
  if (!printed.error) return responseOf(line);
  const error = typeof printed.error === "string" ? printed.error : JSON.stringify(printed.error);
  return new AgentError(crashIn(error) || error);
}
