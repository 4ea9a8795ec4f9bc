import type { AgentInterface } from "../../agents/agent-interface.js";
import { idleAgentsWithoutCalls } from "../../agents/idle/idle-agents.js";
import type { ScoringContext } from "../../evaluator/score.js";
import type { Task } from "../../formats/task.js";
import type { DomainAuditor, Flaw } from "../audit/domain-auditor.js";
import { tryAgent } from "../audit/try-agent.js";
import type { Suite } from "../suite.js";

const NO_ORACLE = "The suite has no oracle, so nothing shows that its tasks can be passed.";

/** Audits a suite by attempting its tasks: its oracle must pass each, and an agent that does not try must fail it. */
export function oracleAuditor(
  suite: Suite,
  oracle: AgentInterface | undefined,
  context: ScoringContext,
): DomainAuditor {
  const notes = oracle ? [] : [NO_ORACLE];

  async function flawsOf(task: Task): Promise<Flaw[]> {
    if (!oracle) return [];
    const { status, cause, reason } = await tryAgent(oracle, task, suite, context);
    if (status === "passed") return [];
    if (cause !== "undecided")
      return [{ kind: "gold_fails", detail: `The oracle does not pass it. ${reason}` }];
    notes.push(`The oracle's attempt at ${task.uuid} is undecided. ${reason}`);
    return [];
  }

  return {
    idleAgents: idleAgentsWithoutCalls,
    flagsIdlePasses: true,
    notes,
    inspect: async (task) => ({ flaws: await flawsOf(task), trial: suite }),
  };
}
