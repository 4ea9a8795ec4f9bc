import { AgentError } from "../../agents/agent-errors.js";
import type { AgentContext } from "../../agents/agent-interface.js";
import { HarnessFault } from "../../util/errors.js";
import { redact } from "../../util/secrets.js";
import { isSpentBudget } from "../metering/meter.js";
import { type ProcessGroup, startGroup } from "../process-group.js";
import { crashIn } from "./crash-in-stderr.js";
import { wasNotStarted } from "./not-started.js";

const MAX_OUTPUT_BYTES = 8_000_000;
/** An error may be followed by a long dump of its fields. */
const KEPT_STDERR_CHARACTERS = 100_000;
const LOGGED_CHARACTERS = 4000;
const LAST_MOMENT_MS = 2000;

/** A process of the user's command. Its limits on output are those of one task. */
export class CommandProcess {
  readonly group: ProcessGroup;
  private stderr = "";
  private printedBytes = 0;

  /** The key is random and would make equal runs differ, so it is taken out of all that the process prints. */
  constructor(
    private readonly command: string,
    private readonly env: NodeJS.ProcessEnv,
    private readonly key: string,
    onOutput: (chunk: Buffer) => void,
  ) {
    this.group = startGroup(command, { env, stdin: "pipe" });
    const { stdout, stderr } = this.group.child;
    stdout?.on("data", (chunk: Buffer) => {
      this.printedBytes += chunk.length;
      if (this.hasFlooded) this.group.kill();
      else onOutput(chunk);
    });
    stderr?.setEncoding("utf8").on("data", (text: string) => this.log(text));
  }

  get hasFlooded(): boolean {
    return this.printedBytes > MAX_OUTPUT_BYTES;
  }

  log(text: string): void {
    this.stderr += text;
    if (this.stderr.length > 2 * KEPT_STDERR_CHARACTERS)
      this.stderr = this.stderr.slice(-KEPT_STDERR_CHARACTERS);
  }

  withoutKey(text: string): string {
    return text.replaceAll(this.key, "[task key]").trim();
  }

  /**
   * Has the process killed when the task ends, until the returned function is called. One whose budget is spent
   * lives a moment longer, so that it gets its 402. It can spend nothing more.
   */
  killOn(ending: AbortSignal): () => void {
    const { kill } = this.group;
    const onEnd = (): void => {
      if (isSpentBudget(ending.reason)) setTimeout(kill, LAST_MOMENT_MS).unref();
      else kill();
    };
    if (ending.aborted) onEnd();
    ending.addEventListener("abort", onEnd);
    return () => ending.removeEventListener("abort", onEnd);
  }

  /** Puts the end of its log into the task's messages, and begins the next task's. */
  endTask({ record }: AgentContext): void {
    const content = this.logged().slice(-LOGGED_CHARACTERS);
    if (content) record?.({ role: "log", content });
    this.stderr = "";
    this.printedBytes = 0;
  }

  /** Why a process that ended with this status gave no answer. */
  failure(status: number | string): Error {
    if (this.hasFlooded)
      return new AgentError(`The agent printed more than the limit of ${MAX_OUTPUT_BYTES} bytes.`);
    const stderr = this.logged();
    if (wasNotStarted({ command: this.command, env: this.env, status, stderr })) {
      const message = `The agent's command could not be started: ${stderr.slice(-LOGGED_CHARACTERS)}`;
      return new HarnessFault(message, { fatal: true });
    }
    return new AgentError(`The agent's process ended with ${status}. ${crashIn(stderr)}`.trim());
  }

  private logged(): string {
    return redact(this.withoutKey(this.stderr));
  }
}
