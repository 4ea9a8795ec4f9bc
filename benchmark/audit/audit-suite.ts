import { identityOf } from "../../agents/create-agent.js";
import { NoopAgent } from "../../agents/noop-agent.js";
import type { ModelJudge } from "../../evaluator/model-judge.js";
import { keysOf } from "../../evaluator/rules/text/tokens.js";
import type { ScoringContext } from "../../evaluator/score.js";
import type { Finding } from "../../formats/findings.js";
import type { Status } from "../../formats/report.js";
import type { SuiteKey } from "../../formats/suite-key.js";
import type { Task } from "../../formats/task.js";
import { append } from "../../util/append.js";
import { sha256 } from "../../util/json.js";
import { mapInOrder } from "../../util/map-in-order.js";
import type { MountedSuite } from "../mounted-suite.js";
import { resolveSettings } from "../settings.js";
import type { Flaw } from "./domain-auditor.js";
import { tryAgent } from "./try-agent.js";

/** An idle agent may score this much by luck. */
export const MAX_IDLE_SCORE = 0.05;
const DEFAULT_CONCURRENCY = 4;

export interface IdleScore extends SuiteKey {
  agent: string;
  tasks: number;
  passed: number;
  unscored: number;
  score: number;
  /** What it may fairly earn: for `declines`, the share of tasks whose gold declines. */
  earned: number;
  too_high: boolean;
}

export interface AuditSetup {
  /** False checks only the tasks, and scores no idle agent. */
  withAgents: boolean;
  judge?: ModelJudge;
  concurrency?: number;
  toolTimeoutSeconds?: number;
  onProgress?(done: number, total: number): void;
}

export interface SuiteAudit {
  tasks: number;
  findings: Finding[];
  agents: IdleScore[];
  notes: string[];
}

/** Flags a suite's flawed tasks, and scores agents that do not try. */
export async function auditSuite(
  suite: MountedSuite,
  domains: string[],
  setup: AuditSetup,
): Promise<SuiteAudit> {
  const total = domains.reduce((sum, domain) => sum + suite.tasks(domain).size, 0);
  const auditor = new Auditor(suite, setup);
  const findings: Finding[] = [];
  let done = 0;
  for (const domain of domains.filter((name) => suite.tasks(name).size > 0)) {
    for await (const ofTask of auditor.auditDomain(domain)) {
      findings.push(...ofTask);
      setup.onProgress?.(++done, total);
    }
  }
  return { tasks: total, findings, agents: auditor.idleScores(total), notes: [...auditor.notes] };
}

class Auditor {
  readonly notes = new Set<string>();
  private readonly statuses = new Map<string, Status[]>();
  private refusals = 0;

  constructor(
    private readonly suite: MountedSuite,
    private readonly setup: AuditSetup,
  ) {}

  /** Each task's findings, in the tasks' order. */
  async *auditDomain(domain: string): AsyncGenerator<Finding[]> {
    const { suite, setup } = this;
    const choices = { topKTools: 0, domains: [domain], toolTimeoutSeconds: setup.toolTimeoutSeconds };
    const settings = resolveSettings(suite, identityOf(new NoopAgent()), choices);
    const context: ScoringContext = { judge: setup.judge, settings };
    const auditor = await suite.openAuditor(domain, context);
    const agents = setup.withAgents ? auditor.idleAgents() : {};
    const tasks = suite.tasks(domain);
    const firstAsked = new Map<string, string>();

    const auditTask = async (uuid: string): Promise<Finding[]> => {
      const task = tasks.get(uuid) as Task;
      const wording = wordingOf(task);
      const original = firstAsked.get(wording) ?? uuid;
      firstAsked.set(wording, original);
      const { flaws, declines, trial } = await auditor.inspect(task);
      const found = (all: Flaw[]): Finding[] => all.map((flaw) => ({ ...suite.key, domain, uuid, ...flaw }));
      if (!trial) return found(flaws);
      if (declines) this.refusals++;
      const passedBy: string[] = [];
      for (const [name, agent] of Object.entries(agents)) {
        const { status } = await tryAgent(agent, task, trial, context);
        append(this.statuses, name, status);
        if (status === "passed") passedBy.push(name);
      }
      if (auditor.flagsIdlePasses && passedBy.length > 0)
        flaws.push({
          kind: "idle_passes",
          detail: `An agent that does not try passes it: ${passedBy.join(", ")}.`,
        });
      if (original !== uuid) flaws.push({ kind: "duplicate", detail: `It asks the same as ${original}.` });
      return found(flaws);
    };
    const atOnce = Math.min(setup.concurrency ?? DEFAULT_CONCURRENCY, suite.maxConcurrency ?? Infinity);
    try {
      yield* mapInOrder(tasks.keys(), auditTask, atOnce);
    } finally {
      await auditor.close?.();
    }
    for (const note of auditor.notes ?? []) this.notes.add(note);
  }

  idleScores(tasks: number): IdleScore[] {
    return [...this.statuses].map(([agent, statuses]) => {
      const passed = statuses.filter((status) => status === "passed").length;
      const unscored = statuses.filter((status) => status === "unscored").length;
      const score = passed / tasks;
      const earned = agent === "declines" ? this.refusals / tasks : 0;
      const too_high = score > earned + MAX_IDLE_SCORE;
      return { ...this.suite.key, agent, tasks, passed, unscored, score, earned, too_high };
    });
  }
}

/** Case, spacing and the closing mark make no new question, but a sign or a symbol inside one does. */
function wordingOf({ history, query, additionalInstructions }: Task): string {
  const texts = [...history.map((turn) => turn.query), query, additionalInstructions];
  const symbolsOf = (text: string): string => text.match(/[<>=+%$]|-(?=\d)/g)?.join("") ?? "";
  return sha256(texts.map((text) => `${keysOf(text).join(" ")} ${symbolsOf(text)}`).join("\n"));
}
