import type { AgentInterface } from "../../agents/agent-interface.js";
import type { Finding } from "../../formats/findings.js";
import type { Task } from "../../formats/task.js";
import type { Suite } from "../suite.js";

export type Flaw = Pick<Finding, "kind" | "detail">;

/** What an audit asks of a suite about one domain. */
export interface DomainAuditor {
  /** The agents that do not try, by name. */
  idleAgents(): Record<string, AgentInterface>;
  inspect(task: Task): Promise<Inspection>;
  /** True where any task that an idle agent passes is flawed. Elsewhere some pass by luck, and only the share counts. */
  readonly flagsIdlePasses: boolean;
  /** What the audit could not check. It is read after the last task. */
  readonly notes?: string[];
  close?(): Promise<void>;
}

export interface Inspection {
  flaws: Flaw[];
  /** True when the right answer is to decline. */
  declines?: boolean;
  /** Where idle agents attempt the task. Absent for a task that cannot be scored. */
  trial?: Pick<Suite, "open" | "score">;
}
