import type { ScoringOptions } from "../../../evaluator/evaluate.js";
import type { ModelJudge } from "../../../evaluator/model-judge.js";
import type { Collector, ScoredTask } from "../../../evaluator/report/collector.js";
import type { Journal, TaskEntry } from "../../../formats/journal.js";
import type { DomainResult, Scoring } from "../../../formats/report.js";
import type { Gold } from "../../../formats/vakra/tasks.js";
import { mapInOrder } from "../../../util/map-in-order.js";
import type { VakraRules } from "../official/rules.js";
import { scoreAsVakra } from "../official/waterfall.js";
import type { Connector } from "../tools/connector.js";
import { DomainSessions } from "../tools/sessions.js";
import { type EvaluationSource, loadCases } from "./predictions.js";
import { Replayer } from "./replay.js";
import { scoreTask, type TaskScore, unscored } from "./score-task.js";
import { toTaskReport } from "./task-report.js";
import { topicOf } from "./topics.js";

export interface Work {
  source: EvaluationSource;
  options: ScoringOptions;
  connector: Connector;
  /** The model judge of a task, named as `domain/uuid`, in one of the two scorings. */
  judgeFor(key: string, scoring: Scoring): ModelJudge | undefined;
  /** Replaces a strict score. */
  revise?(key: string, score: TaskScore): TaskScore;
  /** Present when the scoring is VAKRA's. */
  vakra?: VakraRules;
  exclusions?: Map<string, string[]>;
  collector: Collector;
}

export async function scoreDomain(domain: string, work: Work): Promise<DomainResult> {
  const { source, options, connector, judgeFor, revise, vakra, exclusions, collector } = work;
  const { capability, journal } = source;
  const { asked, gold, goldText, predictions, withoutGold } = loadCases(source, domain);
  if (withoutGold > 0)
    collector.notes.push(`${withoutGold} task(s) of ${domain} have no gold, and are left out.`);
  if (predictions.uuids.size > 0) await connector.checkReady(capability, domain);
  const included = asked.filter((uuid) => {
    const kinds = exclusions?.get(`${domain}/${uuid}`);
    if (kinds) collector.excluded.push({ domain, uuid, kinds });
    return !kinds;
  });
  const sessions = new DomainSessions(connector, capability, domain);
  const topic = topicOf(source.dataset, domain);

  const scoreOne = async (uuid: string): Promise<ScoredTask> => {
    options.signal?.throwIfAborted();
    const [task, prediction, entry] = [gold(uuid) as Gold, predictions.get(uuid), journal?.entry(domain, uuid)];
    const key = `${domain}/${uuid}`;
    const scorer = { replayer: new Replayer(sessions, uuid, journal?.header.settings), topic };
    const neverRan = !prediction && journal && !journal.isFinished(domain, uuid);
    const ruled = neverRan
      ? unscored("not_run", "The run stopped before this task.")
      : await scoreTask(task, prediction, { ...scorer, judge: judgeFor(key, "strict") });
    const strict = revise?.(key, ruled) ?? ruled;
    const judge = vakra && judgeFor(key, "vakra");
    const score =
      vakra && judge && !neverRan
        ? await scoreAsVakra(task, prediction, {
            ...scorer,
            judge,
            rules: vakra,
            capability,
            domain,
            goldText: goldText(uuid),
            startingTools: () => sessions.startingTools(),
          })
        : strict;
    const report = toTaskReport(task, score, {
      domain,
      outcome: prediction?.outcome,
      entry,
      wasOffered: offerOf(journal, entry),
    });
    return { gold: task, score, report, strict: vakra && strict };
  };
  collector.startDomain(domain);
  try {
    for await (const scored of mapInOrder(included, scoreOne, options.concurrency)) collector.add(scored);
  } finally {
    await sessions.close();
  }
  const missing = included.filter((uuid) => !predictions.uuids.has(uuid));
  const known = new Set(asked);
  return collector.endDomain({
    domain,
    n_groundtruth: included.length,
    n_prediction: predictions.uuids.size,
    n_paired: included.length - missing.length,
    missing_prediction_uuids: missing,
    extra_prediction_uuids: [...predictions.uuids.keys()].filter((uuid) => !known.has(uuid)),
  });
}

function offerOf(
  journal: Journal | undefined,
  entry: TaskEntry | undefined,
): ((tool: string) => boolean) | undefined {
  const { list = "", offered } = entry?.tools ?? {};
  const names = journal?.toolLists.get(list);
  return (
    names && ((tool) => (offered ? offered.some((position) => names[position] === tool) : names.includes(tool)))
  );
}
