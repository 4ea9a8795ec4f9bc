// Scores a run again in the way that its report says it was scored, and compares the two.

import { dirname, join } from "node:path";
import { repeatsOf } from "../../evaluator/locate.js";
import { domainsToScore, type ScoringPlan, scoreRun } from "../../evaluator/score-run.js";
import type { Judged, RunToScore, Scorer } from "../../evaluator/scorer.js";
import { percent } from "../../formats/figures.js";
import { checksByName, decidingRules, type Results, RULES_VERSION } from "../../formats/report.js";
import { readTaskReports, reportPath } from "../../formats/report-files.js";
import { evaluateCommand } from "../../util/shell-word.js";
import { listed } from "../../views/run-facts.js";
import { asRead, type Leniency, requireSame } from "./difference.js";
import { OldVerdicts } from "./old-verdicts.js";
import { RecordedJudge } from "./recorded-judge.js";
import type { StoredReport } from "./stored-report.js";
import { RESCORED, TaskComparison } from "./task-comparison.js";

/** These tell where and by whom a report was made. They are held against the report's other files. */
const CIRCUMSTANCES = {
  format: undefined,
  version: undefined,
  groundtruth_dir: undefined,
  prediction_dir: undefined,
  settle_command: undefined,
  rules_version: undefined,
  build: undefined,
  judge: undefined,
  notes: undefined,
  dataset: undefined,
};
/** What another build may word, or break down, in another way. None of it is a score. */
const WORDING = [
  ...["reason", "checks", "metadata", "cause", "failed_by_cause", "faults", "models"],
  ...["result", "is_error", "stated", "first_difference"],
];

/**
 * Gives what could not be checked.
 * @throws Discrepancy at the first task or figure that differs.
 */
export async function rescore(
  scorer: Scorer,
  run: RunToScore,
  report: StoredReport,
  judged: Map<string, Judged>,
  signal?: AbortSignal,
): Promise<string[]> {
  const { folder, summary, isOwnBuild } = report;
  const rules = decidingRules(summary) ?? RULES_VERSION;
  const cachePath = join(dirname(reportPath(folder, "results.json")), "verdicts.jsonl");
  const judge = summary.judge ? new RecordedJudge(summary.judge, cachePath) : undefined;
  const oldVerdicts = rules === RULES_VERSION ? undefined : new OldVerdicts(judged);
  const leniency: Leniency = isOwnBuild
    ? { mayHide: true }
    : { mayHide: true, ignored: WORDING, onlyStoredKeys: true };
  const comparison = new TaskComparison(report, leniency);
  const plan: ScoringPlan = {
    domains: domainsToScore(scorer, run, Object.keys(summary.domains)),
    judgeFor: (key, scoring) =>
      oldVerdicts ? undefined : judge?.forTask(scoring === summary.scoring ? judged.get(key)?.checks : {}),
    exclusions:
      summary.excluded &&
      new Map(summary.excluded.map(({ domain, uuid, kinds }) => [`${domain}/${uuid}`, kinds])),
    revise: oldVerdicts && ((key, score) => oldVerdicts.revise(key, score)),
    laterRepeats: repeatsOf(folder).slice(1, run.journal?.header.settings.repeats ?? 1),
    notes: [],
    sink: comparison,
    signal,
  };
  const rescored = await scoreRun(scorer, run, plan).finally(() => comparison.close());
  comparison.requireNoMore();
  const mayCheckStrict = isOwnBuild && !judge?.hasGaps;
  const figures = (results: Results): unknown =>
    asRead({ ...results, ...CIRCUMSTANCES, strict: mayCheckStrict ? results.strict : undefined });
  const where = { file: reportPath(folder, "summary.json"), source: RESCORED };
  requireSame(
    figures(isOwnBuild ? summary : withTodaysInterval(summary, rescored)),
    figures(rescored),
    where,
    leniency,
  );
  const isSameGold = summary.dataset.id === rescored.dataset.id;
  if (isSameGold) requireSame(summary.dataset.n_tasks, rescored.dataset.n_tasks, where);

  const byModel = [...judged.values()].filter(({ checks }) =>
    Object.values(checksByName(checks ?? {})).some((verdict) => verdict?.by),
  ).length;
  const unchecked = [
    byModel > 0 &&
      `The verdicts of the model judge ${summary.judge?.model} on ${byModel} task(s) are taken as recorded.`,
    summary.strict && !mayCheckStrict && "The strict score beside VAKRA's is taken as recorded.",
    oldVerdicts &&
      `The verdicts on answers were given under rules ${rules}, and are taken as recorded. Today's rules ${RULES_VERSION}, with no model judge, pass ${percent(oldVerdicts.shareToday)}: ${evaluateCommand(folder)}`,
    summary.replayed_with &&
      `The report was not scored with the run's settings, but with ${listed(summary.replayed_with)}.`,
    !isSameGold && "The dataset's gold has changed since the report, though not in anything that it shows.",
  ];
  return unchecked.flatMap((text) => text || []);
}

/** Each task's verdict as the stored report has it, by `domain/uuid`. */
export function judgedTasks(folder: string): Map<string, Judged> {
  const judged = new Map<string, Judged>();
  for (const { domain, uuid, status, cause, reason, checks } of readTaskReports(folder))
    judged.set(`${domain}/${uuid}`, { status, cause, reason, checks });
  return judged;
}

/** A build that knew no ranges did not widen an interval around them. */
function withTodaysInterval(stored: Results, rescored: Results): Results {
  const copy = structuredClone(stored);
  const pairs = [
    [copy.summary, rescored.summary],
    ...Object.entries(copy.domains).map(([name, { summary }]) => [summary, rescored.domains[name]?.summary]),
  ];
  for (const [then, now] of pairs)
    if (then && now?.score_range && !then.score_range) then.interval[1] = now.interval[1];
  return copy;
}
