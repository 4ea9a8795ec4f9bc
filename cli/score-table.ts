import { basename } from "node:path";
import type { Evaluation } from "../evaluator/evaluate.js";
import type { Scores } from "../evaluator/report/tally.js";
import type { UnscoredCause } from "../evaluator/score-task.js";
import { CAPABILITIES, type Capability } from "../formats/capabilities.js";
import type { RunSettings, Usage } from "../formats/journal.js";
import { count, percent, remark, table } from "./output.js";

const UNSCORED_ADVICE: Record<UnscoredCause, string> = {
  harness_fault: "met a harness fault; --resume runs them again",
  not_run: "did not run; --resume runs them",
  invalid_task: "have gold that fails or is empty; the report names them",
  unknown_policy: "have a policy that cannot be understood; the report quotes it",
  undecided: "could not be decided by rule; --judge-provider lets a model decide",
};

export function heading(capability: Capability, dataset: string, settings: RunSettings | null): string {
  const model = settings?.model ? ` (${[settings.provider, settings.model].filter(Boolean).join(" ")})` : "";
  const agent = settings ? `, agent ${basename(settings.agent)}${model}` : "";
  return `Capability ${capability} (${CAPABILITIES[capability].title}), dataset ${dataset}${agent}`;
}

export function usageLine(label: string, usage: Usage | null | undefined): string[] {
  if (!usage || usage.model_calls + usage.input_tokens + usage.output_tokens === 0) return [];
  const tokens = `${count(usage.input_tokens)} tokens in, ${count(usage.output_tokens)} out`;
  return [`${label}: ${tokens}, ${count(usage.model_calls)} request(s)`];
}

export function scoreTable(evaluation: Evaluation): string {
  const { summary, domains, judge } = evaluation;
  const row = (name: string, tasks: number, passed: number, scores: Scores): (string | number)[] => [
    name,
    tasks,
    passed,
    scores.n_failed,
    scores.n_unscored,
    scores.tool_use_rate === null ? "-" : percent(scores.tool_use_rate),
    percent(scores.mean_dialogue_score),
  ];
  const rows = Object.values(domains).map(({ domain, summary: own }) =>
    row(domain, own.num_samples, own.num_correct, own),
  );
  if (rows.length > 1) rows.push(row("all", summary.n_samples, summary.n_correct, summary));
  const bound =
    summary.n_unscored > 0
      ? `; at most ${percent(summary.score_upper_bound)} with the ${summary.n_unscored} unscored`
      : "";
  const advice = judge
    ? { ...UNSCORED_ADVICE, undecided: "got no verdict from the judge; evaluate again to retry" }
    : UNSCORED_ADVICE;
  return [
    heading(evaluation.capability, evaluation.dataset.name, evaluation.settings),
    "",
    table([["domain", "tasks", "passed", "failed", "unscored", "tool use", "score"], ...rows]),
    "",
    `Score: ${percent(summary.mean_dialogue_score)} (${summary.n_correct} of ${summary.n_samples})${bound}`,
    ...Object.entries(summary.unscored_by_cause).map(
      ([cause, tasks]) => `  ${tasks} ${advice[cause as UnscoredCause]}`,
    ),
    ...usageLine("Agent", evaluation.usage),
    ...usageLine("Judge", judge?.usage),
    ...evaluation.notes,
    `Report: ${evaluation.resultsPath}`,
  ].join("\n");
}

/** Whether any score is under the threshold. Each such score is named. */
export function isUnder(threshold: number | undefined, evaluations: (Evaluation | undefined)[]): boolean {
  if (threshold === undefined) return false;
  const low = evaluations.filter(
    (evaluation) => !evaluation || evaluation.summary.mean_dialogue_score < threshold,
  );
  for (const evaluation of low) {
    const score = evaluation
      ? `The score of ${percent(evaluation.summary.mean_dialogue_score)} is under`
      : "There is no score to hold against";
    remark(`${score} --fail-under ${percent(threshold)}.`);
  }
  return low.length > 0;
}
