import type { AgentInterface, AgentResponse, AgentTools } from "../../agents/agent-interface.js";
import { type Attempt, attemptTask } from "../../benchmark/attempt.js";
import { toTaskReport } from "../../benchmark/mount/task-report.js";
import type { MountedSuite } from "../../benchmark/mounted-suite.js";
import type { RunSettings } from "../../formats/journal.js";
import type { TaskReport } from "../../formats/report.js";
import type { Task } from "../../formats/task.js";
import type { ToolArguments, ToolDefinition, ToolResult } from "../../formats/tools.js";
import { HarnessFault, InputError } from "../../util/errors.js";
import type { SessionTools } from "./explored-suite.js";

const ended = (): InputError => new InputError("This attempt has ended.", "Start over.");

/**
 * An attempt in which a person takes the agent's place. The engine runs it as it runs any other, so it has the same
 * fresh state, record and end state, and scoring it sends no call again.
 */
export class ManualAttempt implements SessionTools {
  private readonly closing = new AbortController();
  private readonly attempt: Promise<Attempt | undefined>;
  /** Undefined when the attempt ended before it had tools. */
  private readonly tools: Promise<AgentTools | undefined>;
  private respond?: (response: AgentResponse) => void;
  private hasEnded = false;

  constructor(
    private readonly suite: MountedSuite,
    private readonly task: Task,
    private readonly settings: RunSettings,
  ) {
    let giveTools: (tools: AgentTools) => void;
    const given = new Promise<AgentTools>((resolve) => {
      giveTools = resolve;
    });
    const agent: AgentInterface = {
      run: (_input, { tools }) =>
        new Promise((respond) => {
          this.respond = respond;
          giveTools(tools);
        }),
    };
    this.attempt = attemptTask(task, { agent, settings, suite, signal: this.closing.signal }).finally(() => {
      this.hasEnded = true;
    });
    this.tools = Promise.race([given, this.attempt.then(() => undefined)]);
  }

  /** @throws HarnessFault when the task could not be opened. */
  async started(): Promise<void> {
    if (await this.tools) return;
    const attempt = await this.attempt;
    throw attempt ? new HarnessFault(attempt.entry.error) : ended();
  }

  async list(): Promise<ToolDefinition[]> {
    return (await this.liveTools()).list();
  }

  async call(name: string, args: ToolArguments): Promise<ToolResult> {
    return (await this.liveTools()).call(name, args);
  }

  /** Ends the attempt. Another answer can then be scored with the same calls and end state. */
  async score(answer: string): Promise<TaskReport> {
    const { suite, task, settings } = this;
    this.hasEnded = true;
    this.respond?.({ content: answer });
    const attempt = await this.attempt;
    if (!attempt) throw ended();
    const entry = { ...attempt.entry, answer, tools: null };
    const report = toTaskReport(task, entry, await suite.score(task, entry, { settings }));
    // How long a person took says nothing.
    return { ...report, duration_s: undefined };
  }

  async close(): Promise<void> {
    this.hasEnded = true;
    this.closing.abort(ended());
    await this.attempt;
  }

  private async liveTools(): Promise<AgentTools> {
    const tools = await this.tools;
    if (!tools || this.hasEnded) throw ended();
    return tools;
  }
}
