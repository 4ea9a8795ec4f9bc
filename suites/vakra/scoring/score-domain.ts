import { offerOf } from "../../../evaluator/report/shown.js";
import type { DomainScorer, Judging, ScoredTask } from "../../../evaluator/scorer.js";
import { isRetriever } from "../../../formats/tools.js";
import type { Capability } from "../../../formats/vakra/capabilities.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import type { VakraRules } from "../official/rules.js";
import { scoreAsVakra } from "../official/waterfall.js";
import type { Connector } from "../tools/connector.js";
import { DomainSessions } from "../tools/sessions.js";
import { toDialogue } from "./dialogue.js";
import { type EvaluationSource, loadCases } from "./predictions.js";
import { Replayer } from "./replay.js";
import { scoreTask, unscored } from "./score-task.js";
import { toTaskReport } from "./task-report.js";
import { topicOf } from "./topics.js";

export interface DomainSetup {
  connector: Connector;
  judging: Judging;
  /** Present when the scoring is VAKRA's. */
  rules?: VakraRules;
}

/** Replays each task's calls and gold's, and scores the answer by what they gave. */
export async function openDomainScorer(
  source: EvaluationSource,
  domain: string,
  { connector, judging, rules }: DomainSetup,
): Promise<DomainScorer> {
  const { capability, journal } = source;
  const cases = loadCases(source, domain);
  const { predictions } = cases;
  if (predictions.uuids.size > 0) await connector.checkReady(capability, domain);
  const sessions = new DomainSessions(connector, capability, domain);
  const topic = topicOf(source.dataset, domain);

  async function scoreOne(uuid: string): Promise<ScoredTask> {
    const gold = cases.gold(uuid) as Gold;
    const prediction = predictions.get(uuid);
    const entry = journal?.entry(domain, uuid);
    const task = `${domain}/${uuid}`;
    const replayer = new Replayer(sessions, uuid, journal?.header.settings);
    const neverRan = !prediction && journal && !journal.isFinished(domain, uuid);
    const ruled = neverRan
      ? unscored("not_run", "The run stopped before this task.")
      : await scoreTask(gold, prediction, { replayer, topic, judge: judging.judgeFor(task, "strict") });
    const strict = judging.revise?.(task, ruled) ?? ruled;
    const judge = rules && judging.judgeFor(task, "vakra");
    const score =
      rules && judge && !neverRan
        ? await scoreAsVakra(gold, prediction, {
            replayer,
            topic,
            judge,
            rules,
            capability,
            domain,
            goldText: cases.goldText(uuid),
            startingTools: () => sessions.startingTools(),
          })
        : strict;
    const wasOffered = offerOf(journal?.toolLists, entry);
    const report = toTaskReport(gold, score, { domain, outcome: prediction?.outcome, entry, wasOffered });
    return {
      report,
      dialogue: toDialogue(capability, report, gold, score, rules?.choices?.k !== undefined),
      weight: weightOf(capability, gold),
      strict: rules && strict,
      toolUse: { calls: score.replay?.calls ?? [], needed: score.goldReplay?.calls ?? [] },
    };
  }

  return {
    asked: cases.asked,
    attempted: predictions.uuids,
    withoutGold: cases.withoutGold,
    score: scoreOne,
    close: () => sessions.close(),
  };
}

/** VAKRA's leaderboard counts a multi-turn task twice when it needs both APIs and documents. */
function weightOf(capability: Capability, gold: Gold): number {
  const kindsOfTool = new Set(gold.calls.map(({ name }) => isRetriever(name)));
  return capability === 4 && kindsOfTool.size === 2 ? 2 : 1;
}
