import { existsSync } from "node:fs";
import { idleAgents } from "../../../agents/idle/idle-agents.js";
import type { DomainAuditor, Inspection } from "../../../benchmark/audit/domain-auditor.js";
import { isRefusal } from "../../../evaluator/rules/refusal.js";
import { answerText, type Task } from "../../../formats/task.js";
import type { Dataset } from "../../../formats/vakra/dataset.js";
import { toPrediction } from "../../../formats/vakra/submission.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { withInput } from "../scoring/predictions.js";
import { Replayer } from "../scoring/replay.js";
import { scoreTask } from "../scoring/score-task.js";
import { topicOf } from "../scoring/topics.js";
import type { DomainSessions } from "../tools/sessions.js";
import { flawsOf } from "./task-flaws.js";

/** Audits a domain by replaying its gold, and reading the gold answer beside what the calls give. */
export function goldAuditor(dataset: Dataset, sessions: DomainSessions): DomainAuditor {
  const { capability, domain } = sessions;
  const allGold = dataset.gold(capability, domain);
  const tools = capability === 1 || !existsSync(dataset.catalogPath(domain)) ? [] : dataset.listedTools(domain);
  const sqlOf = (name: string): string =>
    String(tools.find(({ tool }) => tool.name === name || tool.aliases?.includes(name))?.tool.sql ?? "");
  const topic = topicOf(dataset, domain);

  async function inspect(task: Task): Promise<Inspection> {
    const gold = withInput(allGold?.get(task.uuid), task);
    if (!gold) return { flaws: [{ kind: "gold_missing", detail: "The task has no gold record." }] };
    const replayer = new Replayer(sessions, task.uuid);
    const declines = isRefusal(gold.answer);
    const replay = declines ? { calls: [] } : await replayer.gold(gold);
    // The idle agents share the replayer, which runs each distinct call once.
    const trial: Inspection["trial"] = {
      open: () => replayer.open(),
      async score(_task, attempt, { judge }) {
        const { status, reason } = await scoreTask(gold, toPrediction(attempt), { replayer, topic, judge });
        return { status, reason };
      },
    };
    return { flaws: flawsOf(gold, replay, topic, sqlOf), declines, trial };
  }

  return {
    idleAgents: () => idleAgents(commonAnswers(allGold?.values() ?? [])),
    flagsIdlePasses: false,
    inspect,
    close: () => sessions.close(),
  };
}

function commonAnswers(gold: Iterable<Gold>): string[] {
  const counts = new Map<string, number>();
  for (const { answer } of gold) {
    const text = answerText(answer).slice(0, 1000);
    if (!isRefusal(answer)) counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return [...counts].sort(([, left], [, right]) => right - left).map(([text]) => text);
}
