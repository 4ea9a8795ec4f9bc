// Scores a run again in the way that its report says it was scored, and compares the two.
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { ScoringOptions } from "../../evaluator/evaluate.js";
import { domainsToScore, type EvaluationSource } from "../../evaluator/predictions.js";
import type { ReportSink } from "../../evaluator/report/report-sink.js";
import { type ScoringPlan, scoreSource } from "../../evaluator/score-source.js";
import type { TaskScore } from "../../evaluator/score-task.js";
import { percent } from "../../formats/figures.js";
import { journalPath } from "../../formats/journal.js";
import { parseJson } from "../../formats/json.js";
import { readJudgePrompts } from "../../formats/judge-prompts.js";
import { decidingRules, type Results, RULES_VERSION, type TaskReport } from "../../formats/report.js";
import { readTaskReports, repeatFolder, reportPath } from "../../formats/report-files.js";
import { evaluateCommand } from "../../formats/shell-word.js";
import { Discrepancy, type Leniency, requireSame } from "./difference.js";
import { RecordedJudge } from "./recorded-judge.js";
import type { StoredReport } from "./stored-report.js";

type Judged = Pick<TaskReport, "status" | "cause" | "reason" | "checks">;

const SOURCE = "the journal, scored again";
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
  source: EvaluationSource,
  report: StoredReport,
  options: ScoringOptions,
): Promise<string[]> {
  const { folder, summary, isOwnBuild } = report;
  const rules = decidingRules(summary) ?? RULES_VERSION;
  const judged = judgedTasks(folder);
  const cachePath = join(dirname(reportPath(folder, "results.json")), "verdicts.jsonl");
  const judge = summary.judge ? new RecordedJudge(summary.judge, cachePath) : undefined;
  const oldVerdicts = rules === RULES_VERSION ? undefined : new OldVerdicts(judged);
  const leniency: Leniency = isOwnBuild
    ? { mayHide: true }
    : { mayHide: true, ignored: WORDING, onlyStoredKeys: true };
  const comparison = new TaskComparison(report, leniency);
  const plan: ScoringPlan = {
    domains: domainsToScore(source, Object.keys(summary.domains)),
    judgeFor: (key, scoring) =>
      oldVerdicts ? undefined : judge?.forTask(scoring === summary.scoring ? judged.get(key)?.checks : {}),
    prompts: summary.scoring === "vakra" ? readJudgePrompts(source.dataset.root) : undefined,
    exclusions:
      summary.excluded &&
      new Map(summary.excluded.map(({ domain, uuid, kinds }) => [`${domain}/${uuid}`, kinds])),
    revise: oldVerdicts && ((key, score) => oldVerdicts.revise(key, score)),
    laterRepeats: laterRepeats(source),
    notes: [],
    sink: comparison,
  };
  const rescored = await scoreSource(source, options, plan).finally(() => comparison.close());
  comparison.requireNoMore();
  const mayCheckStrict = isOwnBuild && !judge?.hasGaps;
  const figures = (results: Results): unknown =>
    asRead({ ...results, ...CIRCUMSTANCES, strict: mayCheckStrict ? results.strict : undefined });
  const where = { file: reportPath(folder, "summary.json"), source: SOURCE };
  requireSame(
    figures(isOwnBuild ? summary : withTodaysInterval(summary, rescored)),
    figures(rescored),
    where,
    leniency,
  );
  const isSameGold = summary.dataset.id === rescored.dataset.id;
  if (isSameGold) requireSame(summary.dataset.n_tasks, rescored.dataset.n_tasks, where);

  const byModel = [...judged.values()].filter(
    ({ checks }) => checks?.correct?.by ?? checks?.grounded?.by,
  ).length;
  const unchecked = [
    byModel > 0 &&
      `The verdicts of the model judge ${summary.judge?.model} on ${byModel} task(s) are taken as recorded.`,
    summary.strict && !mayCheckStrict && "The strict score beside VAKRA's is taken as recorded.",
    oldVerdicts &&
      `The verdicts on answers were given under rules ${rules}, and are taken as recorded. Today's rules ${RULES_VERSION}, with no model judge, pass ${percent(oldVerdicts.shareToday)}: ${evaluateCommand(folder)}`,
    !isSameGold && "The dataset's gold has changed since the report, though not in anything that it shows.",
  ];
  return unchecked.flatMap((text) => text || []);
}

/** A value as it would be read back from a file. */
const asRead = (value: unknown): unknown => parseJson(JSON.stringify(value));

function judgedTasks(folder: string): Map<string, Judged> {
  const judged = new Map<string, Judged>();
  for (const { domain, uuid, status, cause, reason, checks } of readTaskReports(folder))
    judged.set(`${domain}/${uuid}`, { status, cause, reason, checks });
  return judged;
}

function laterRepeats({ predictionFolder, journal }: EvaluationSource): string[] {
  const count = (journal?.header.settings.repeats ?? 1) - 1;
  const folders = Array.from({ length: count }, (_, at) => repeatFolder(predictionFolder, at + 2));
  const firstMissing = folders.findIndex((folder) => !existsSync(journalPath(folder)));
  return firstMissing < 0 ? folders : folders.slice(0, firstMissing);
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

/** Other rules cannot be run, so their verdicts are taken over. What no rules could have passed is not. */
class OldVerdicts {
  private tasks = 0;
  private passedToday = 0;

  constructor(private readonly judged: Map<string, Judged>) {}

  get shareToday(): number {
    return this.passedToday / (this.tasks || 1);
  }

  revise(key: string, score: TaskScore): TaskScore {
    this.tasks++;
    this.passedToday += Number(score.status === "passed");
    const then = this.judged.get(key);
    const { finished, policy } = score.checks;
    const isBeyondRules = finished?.result === "fail" || policy?.result === "fail" || !finished;
    if (!then || (isBeyondRules && then.status === "passed")) return score;
    return { ...score, ...then, cause: then.cause as TaskScore["cause"] };
  }
}

/** Holds each task that is scored against its line of tasks.jsonl and its part of results.json. */
class TaskComparison implements ReportSink {
  private readonly rows: Generator<TaskReport>;
  private position = 0;
  private extraRow?: TaskReport;

  constructor(
    private readonly report: StoredReport,
    private readonly leniency: Leniency,
  ) {
    this.rows = readTaskReports(report.folder);
  }

  add(task: TaskReport, dialogue: object): void {
    const { folder, dialogues } = this.report;
    const where = (file: "tasks.jsonl" | "results.json"): { file: string; source: string } => ({
      file: `Task ${task.uuid} of ${task.domain} in ${reportPath(folder, file)}`,
      source: SOURCE,
    });
    requireSame(this.rows.next().value, asRead(task), where("tasks.jsonl"), this.leniency);
    requireSame(dialogues[this.position++], asRead(dialogue), where("results.json"), this.leniency);
  }

  close(): void {
    try {
      this.extraRow = this.rows.next().value;
    } finally {
      this.rows.return(undefined);
    }
  }

  requireNoMore(): void {
    const { folder, dialogues } = this.report;
    const file = this.extraRow ? "tasks.jsonl" : dialogues.length > this.position && "results.json";
    if (file) throw new Discrepancy(`${reportPath(folder, file)} has more tasks than the run.`);
  }
}
