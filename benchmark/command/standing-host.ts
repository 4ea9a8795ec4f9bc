import type { AgentHost, Isolation, Seat } from "../agent-host.js";
import type { CommandSetup } from "./command-agent.js";
import { StandingProcess } from "./standing-process.js";

const NEVER_REPLIED =
  "Its process has not replied to any task. With --agent-stays-up it must read a line at a time, not wait for the end of its input, and flush each reply.";

/** Keeps a command's processes up between tasks: one for each task that runs at the same time. */
export class StandingHost implements AgentHost {
  private readonly idle: StandingProcess[] = [];
  private readonly all = new Set<StandingProcess>();
  private hasReplied = false;

  constructor(private readonly setup: CommandSetup) {}

  async seat(isolation: Isolation): Promise<Seat> {
    const process = (isolation === "shared" && this.idle.pop()) || new StandingProcess(this.setup);
    const isReused = process.tasksAnswered > 0;
    this.all.add(process);
    return {
      agent: process,
      key: process.key,
      timeLimitHint: () => (this.hasReplied ? undefined : NEVER_REPLIED),
      leave: async (outcome) => {
        this.hasReplied ||= process.tasksAnswered > 0;
        if (process.isUsable) this.idle.push(process);
        else void process.close().then(() => this.all.delete(process));
        // What an earlier task left behind may have ended the process, or kept it from reading this one.
        const hasEnded = outcome === "agent_error" && process.wasCutOff;
        const wasBlocked = outcome === "time_limit" && process.wasSilent;
        return isReused && (hasEnded || wasBlocked) ? "fresh" : undefined;
      },
    };
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((process) => process.close()));
  }
}
