import { existsSync } from "node:fs";
import type { AgentInterface } from "../agents/agent-interface.js";
import { identityOf } from "../agents/create-agent.js";
import { idleAgents } from "../agents/idle/idle-agents.js";
import { attemptTask } from "../benchmark/attempt.js";
import { resolveSettings } from "../benchmark/settings.js";
import { createJudge, type JudgeOptions, type ModelJudge } from "../evaluator/model-judge.js";
import { isRefusal } from "../evaluator/rules/refusal.js";
import { keysOf } from "../evaluator/rules/text/tokens.js";
import { AUDIT_FORMAT, AUDIT_VERSION, type Finding } from "../formats/findings.js";
import type { Status } from "../formats/report.js";
import { answerText, type Task } from "../formats/task.js";
import { ALL_CAPABILITIES, type Capability } from "../formats/vakra/capabilities.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { toPrediction } from "../formats/vakra/submission.js";
import type { Gold } from "../formats/vakra/tasks.js";
import { flawsOf } from "../suites/vakra/audit/task-flaws.js";
import { withInput } from "../suites/vakra/scoring/predictions.js";
import { Replayer } from "../suites/vakra/scoring/replay.js";
import { scoreTask } from "../suites/vakra/scoring/score-task.js";
import { topicOf } from "../suites/vakra/scoring/topics.js";
import { type ConnectionOptions, Connector } from "../suites/vakra/tools/connector.js";
import { DomainSessions } from "../suites/vakra/tools/sessions.js";
import { append } from "../util/append.js";
import { HarnessFault, InputError, suggest } from "../util/errors.js";
import { sha256 } from "../util/json.js";
import { mapInOrder } from "../util/map-in-order.js";
import { type DataOptions, openDataset } from "./open-dataset.js";

export interface AuditOptions extends DataOptions, ConnectionOptions {
  capabilities?: Capability[];
  domains?: string[];
  /** False checks only the tasks, and scores no idle agent. */
  agents?: boolean;
  judge?: JudgeOptions;
  concurrency?: number;
  onProgress?(capability: Capability, done: number, total: number): void;
}

export interface IdleScore {
  capability: Capability;
  agent: string;
  tasks: number;
  passed: number;
  unscored: number;
  score: number;
  /** What it may fairly earn: for `declines`, the share of tasks whose gold declines. */
  earned: number;
  too_high: boolean;
}

export interface Audit {
  format: typeof AUDIT_FORMAT;
  version: number;
  dataset: string;
  tasks: number;
  clean: boolean;
  findings: Finding[];
  agents: IdleScore[];
}

/** An idle agent may score this much by luck. */
export const MOST_IDLE_SCORE = 0.05;

/** Replays all gold and flags flawed tasks, then scores agents that do not try. */
export async function auditDataset(options: AuditOptions = {}): Promise<Audit> {
  const dataset = await openDataset(options, options);
  const hasGold = (capability: Capability, domain: string): boolean =>
    existsSync(dataset.goldPath(capability, domain));
  const parts = (options.capabilities ?? ALL_CAPABILITIES).map((capability) => ({
    capability,
    domains: dataset.taskDomains(capability).filter((domain) => hasGold(capability, domain)),
  }));
  const known = [...new Set(parts.flatMap(({ domains }) => domains))];
  if (known.length === 0)
    throw new InputError(
      `The ${dataset.split} split of ${dataset.manifest.name} has no gold to audit.`,
      "Check --data, --split and --capability.",
    );
  const unknown = options.domains?.find((domain) => !known.includes(domain));
  if (unknown !== undefined)
    throw new InputError(`There is no domain "${unknown}" to audit.`, suggest(unknown, known));

  const audit: Audit = {
    format: AUDIT_FORMAT,
    version: AUDIT_VERSION,
    dataset: dataset.manifest.name,
    tasks: 0,
    clean: true,
    findings: [],
    agents: [],
  };
  const judge = options.judge && (await createJudge(options.judge));
  const connector = Connector.forReplay(dataset, options);
  try {
    for (const { capability, domains } of parts) {
      const auditor = new Auditor(dataset, capability, connector, options, judge);
      await auditor.run(
        domains.filter((domain) => options.domains?.includes(domain) ?? true),
        audit,
      );
    }
  } finally {
    await connector.close();
  }
  return { ...audit, clean: audit.findings.length === 0 && !audit.agents.some(({ too_high }) => too_high) };
}

class Auditor {
  private readonly statuses = new Map<string, Status[]>();
  private refusals = 0;

  constructor(
    private readonly dataset: Dataset,
    private readonly capability: Capability,
    private readonly connector: Connector,
    private readonly options: AuditOptions,
    private readonly judge?: ModelJudge,
  ) {}

  async run(domains: string[], audit: Audit): Promise<void> {
    const { dataset, capability, options } = this;
    const total = domains.reduce((sum, domain) => sum + dataset.taskIndex(capability, domain).size, 0);
    let done = 0;
    for (const domain of domains) {
      for await (const findings of this.auditDomain(domain)) {
        audit.findings.push(...findings);
        options.onProgress?.(capability, ++done, total);
      }
    }
    audit.tasks += total;
    for (const [agent, statuses] of this.statuses) {
      const [passed, unscored] = ["passed", "unscored"].map(
        (wanted) => statuses.filter((status) => status === wanted).length,
      ) as [number, number];
      const [score, earned] = [passed / total, agent === "declines" ? this.refusals / total : 0];
      audit.agents.push({
        capability,
        agent,
        tasks: total,
        passed,
        unscored,
        score,
        earned,
        too_high: score > earned + MOST_IDLE_SCORE,
      });
    }
  }

  private async *auditDomain(domain: string): AsyncGenerator<Finding[]> {
    const { dataset, capability, connector, options } = this;
    await connector.checkReady(capability, domain);
    const allGold = dataset.gold(capability, domain);
    const agents = options.agents === false ? {} : idleAgents(commonAnswers(allGold?.values() ?? []));
    const tools =
      capability === 1 || !existsSync(dataset.catalogPath(domain)) ? [] : dataset.listedTools(domain);
    const sqlOf = (name: string): string =>
      String(tools.find(({ tool }) => tool.name === name || tool.aliases?.includes(name))?.tool.sql ?? "");
    const topic = topicOf(dataset, domain);
    const sessions = new DomainSessions(connector, capability, domain);
    const firstAsked = new Map<string, string>();

    const auditTask = async (task: Task): Promise<Finding[]> => {
      const { uuid } = task;
      const found = (flaws: Pick<Finding, "kind" | "detail">[]): Finding[] =>
        flaws.map((flaw) => ({ capability, domain, uuid, ...flaw }));
      const wording = sha256(
        [...task.history.map(({ query }) => query), task.query, task.additionalInstructions]
          .map(wordingOf)
          .join("\n"),
      );
      const original = firstAsked.get(wording) ?? uuid;
      firstAsked.set(wording, original);
      const gold = withInput(allGold?.get(uuid), task);
      if (!gold) return found([{ kind: "gold_missing", detail: "The task has no gold record." }]);
      const replayer = new Replayer(sessions, uuid);
      this.refusals += Number(isRefusal(gold.answer));
      const flaws = flawsOf(
        gold,
        isRefusal(gold.answer) ? { calls: [] } : await replayer.gold(gold),
        topic,
        sqlOf,
      );
      for (const [name, agent] of Object.entries(agents))
        await this.tryAgent(name, agent, task, gold, replayer, topic);
      return found(
        original === uuid
          ? flaws
          : [...flaws, { kind: "duplicate", detail: `It asks the same as ${original}.` }],
      );
    };
    try {
      yield* mapInOrder(dataset.taskIndex(capability, domain).values(), auditTask, options.concurrency ?? 4);
    } finally {
      await sessions.close();
    }
  }

  private async tryAgent(
    name: string,
    agent: AgentInterface,
    task: Task,
    gold: Gold,
    replayer: Replayer,
    topic: string | undefined,
  ): Promise<void> {
    const settings = resolveSettings(this.dataset, this.capability, identityOf(agent), {
      topKTools: 0,
      domains: [task.domain],
    });
    const { entry } = (await attemptTask(task, { agent, settings, sessions: replayer })) ?? {};
    if (!entry || entry.outcome === "harness_fault")
      throw new HarnessFault(`The audit could not run ${task.uuid}. ${entry?.error}`);
    const { status } = await scoreTask(gold, toPrediction({ ...entry, tools: null }), {
      replayer,
      topic,
      judge: this.judge,
    });
    append(this.statuses, name, status);
  }
}

/** Case, spacing and the closing mark make no new question, but a sign or a symbol inside one does. */
const wordingOf = (text: string): string =>
  `${keysOf(text).join(" ")} ${text.match(/[<>=+%$]|-(?=\d)/g)?.join("") ?? ""}`;

function commonAnswers(gold: Iterable<Gold>): string[] {
  const counts = new Map<string, number>();
  for (const { answer } of gold) {
    const text = answerText(answer).slice(0, 1000);
    if (!isRefusal(answer)) counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return [...counts].sort(([, left], [, right]) => right - left).map(([text]) => text);
}
