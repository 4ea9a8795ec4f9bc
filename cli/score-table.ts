import { dirname, join } from "node:path";
import type { Evaluation } from "../evaluator/evaluate.js";
import { percent, scoreText, span } from "../formats/figures.js";
import type { UnscoredCause } from "../formats/report.js";
import { oneLine } from "../util/printable.js";
import {
  boundText,
  causeCounts,
  factsOf,
  passedText,
  runTitle,
  scoreRows,
  TOOL_COLUMNS,
  toolCells,
} from "../views/run-facts.js";
import { printNotice, table } from "./output.js";

const MAX_LISTED_TOOLS = 20;

const UNSCORED_ADVICE: Record<UnscoredCause, string> = {
  harness_fault: "met a harness fault; --resume runs them again",
  refused: "were stopped by the provider's content filter; --resume tries them again",
  not_run: "did not run; --resume runs them",
  invalid_task: "have gold that fails or is empty; the report names them",
  unknown_policy: "have a policy that cannot be understood; the report quotes it",
  undecided: "could not be decided by rule; the report says why, and --judge lets a model decide",
};

export function scoreTable(evaluation: Evaluation): string {
  const { summary, judge, resultsPath } = evaluation;
  const rows = scoreRows(evaluation).map(({ name, tasks, passed, scores }) => [
    name,
    tasks,
    passed,
    scores.n_failed,
    scores.n_unscored,
    scores.tool_use_rate === null ? "-" : percent(scores.tool_use_rate),
    scoreText(scores),
    span(scores.interval),
  ]);
  const advice = judge
    ? { ...UNSCORED_ADVICE, undecided: "got no verdict from the judge; evaluate again to retry" }
    : UNSCORED_ADVICE;
  const failures = causeCounts(evaluation).flatMap(({ label, tasks, status }) =>
    status === "failed" ? `${tasks} ${label}` : [],
  );
  const isWholeReport = resultsPath === join(evaluation.prediction_dir, "report", "results.json");
  return [
    runTitle(evaluation),
    "",
    table([["domain", "tasks", "passed", "failed", "unscored", "tool use", "score", "95% interval"], ...rows]),
    "",
    ...toolLines(evaluation),
    `Score: ${scoreText(summary)} (${passedText(summary)})${boundText(summary)}`,
    ...(evaluation.settle_command ? [`Settle it with: ${evaluation.settle_command}`] : []),
    ...Object.entries(summary.unscored_by_cause).map(
      ([cause, tasks]) => `  ${tasks} ${advice[cause as UnscoredCause]}`,
    ),
    ...(failures.length > 0 ? [`Failures: ${failures.join(", ")}`] : []),
    ...factsOf(evaluation).map(([label, text]) => `${label}: ${text}`),
    ...evaluation.notes,
    `Report: ${isWholeReport ? join(dirname(resultsPath), "index.html") : resultsPath}`,
  ].join("\n");
}

/** The tools that were called. The report's page has the others too. */
function toolLines({ tools = [] }: Evaluation): string[] {
  const called = tools.filter(({ calls }) => calls > 0).slice(0, MAX_LISTED_TOOLS);
  if (called.length === 0) return [];
  const rows = [TOOL_COLUMNS.map((column) => column.toLowerCase()), ...called.map(toolCells)].map((cells) =>
    cells.map(oneLine),
  );
  // The last column is text, which is not set flush right as the figures are.
  const figures = table(rows.map((cells) => cells.slice(0, -1))).split("\n");
  return [...figures.map((line, at) => `${line}  ${rows[at]?.at(-1)}`.trimEnd()), ""];
}

/** Whether any score is under the threshold. Each such score is named. */
export function isUnder(threshold: number | undefined, evaluations: (Evaluation | undefined)[]): boolean {
  if (threshold === undefined) return false;
  const low = evaluations.filter((evaluation) => !evaluation || scoreOf(evaluation) < threshold);
  for (const evaluation of low) {
    const limit = `--fail-under ${percent(threshold)}`;
    if (!evaluation) printNotice(`There is no score to hold against ${limit}.`);
    else {
      const doubt = evaluation.summary.score_range ? " Undecided tasks count as not passed." : "";
      printNotice(`The score of ${percent(scoreOf(evaluation))} is under ${limit}.${doubt}`);
    }
  }
  return low.length > 0;
}

const scoreOf = ({ repeats, summary }: Evaluation): number =>
  repeats?.mean.value ?? summary.mean_dialogue_score;
