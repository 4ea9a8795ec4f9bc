// What every rendering of a run's results says: the terminal, Markdown and pages.

import { count, hasUsage, percent, span, usageText } from "../formats/figures.js";
import type { RunSettings } from "../formats/journal.js";
import {
  CAUSE_LABELS,
  decidingRules,
  type Estimate,
  type Interval,
  type Overruling,
  type Results,
  RULES_VERSION,
  rulesVersionOf,
  type Scores,
  type Status,
  type Summary,
  scoringName,
  type ToolFigures,
} from "../formats/report.js";
import { aboutSuite, type SuiteKey } from "../formats/suite-key.js";
import { evaluateCommand } from "../util/shell-word.js";

export function agentName(settings: RunSettings | null): string {
  if (!settings) return "unknown";
  const model = settings.model ? ` (${[settings.provider, settings.model].filter(Boolean).join(" ")})` : "";
  return (settings.agent_command ?? settings.agent.replace(/.*[/\\]/, "")) + model;
}

type NamedRun = Pick<Results, "settings" | "models">;

/** A run's settings, without a model that its own agent is not known to have asked. */
export function creditedSettings({ settings, models }: NamedRun): RunSettings | null {
  if (!settings?.model || settings.agent === "react" || models === undefined) return settings;
  return models?.requests[settings.model] ? settings : { ...settings, model: null };
}

export function runTitle(run: NamedRun & SuiteKey & { dataset: { name: string } }): string {
  const dataset = run.dataset.name === run.suite ? "" : `, dataset ${run.dataset.name}`;
  const agent = run.settings ? `, agent ${agentName(creditedSettings(run))}` : "";
  return `${aboutSuite(run).title}${dataset}${agent}`;
}

export interface ScoreRow {
  name: string;
  tasks: number;
  passed: number;
  scores: Scores;
}

export const overallRow = (name: string, { summary }: Results): ScoreRow => ({
  name,
  tasks: summary.n_samples,
  passed: summary.n_correct,
  scores: summary,
});

/** Each domain, and then all of them if there are several. */
export function scoreRows(results: Results): ScoreRow[] {
  const rows = Object.values(results.domains).map(({ domain, summary }) => ({
    name: domain,
    tasks: summary.num_samples,
    passed: summary.num_correct,
    scores: summary,
  }));
  return rows.length > 1 ? [...rows, overallRow("all", results)] : rows;
}

export function causeCounts(
  results: SuiteKey & { summary: Scores },
): { cause: string; label: string; tasks: number; status: Status }[] {
  const { failed_by_cause, unscored_by_cause } = results.summary;
  // Where gold has every call, an answer is blamed only once the calls were found right.
  const labels = aboutSuite(results).hasFullGold
    ? { ...CAUSE_LABELS, wrong_answer: "wrong answer from right evidence" }
    : CAUSE_LABELS;
  const withStatus = (status: Status, counts: Record<string, number>): ReturnType<typeof causeCounts> =>
    Object.entries(counts)
      .map(([cause, tasks]) => ({
        cause,
        label: labels[cause as keyof typeof CAUSE_LABELS],
        tasks,
        status,
      }))
      .sort((left, right) => right.tasks - left.tasks);
  return [...withStatus("failed", failed_by_cause), ...withStatus("unscored", unscored_by_cause)];
}

/** A suite need not give a failure a cause. */
export function failedWithoutCause({ n_failed, failed_by_cause }: Scores): number {
  return Object.values(failed_by_cause).reduce((left, tasks) => left - tasks, n_failed);
}

export function passedText({ n_correct, n_samples, score_range, unscored_by_cause }: Summary): string {
  const passed = `${n_correct} of ${n_samples}`;
  return score_range ? `${passed} passed, ${unscored_by_cause.undecided} undecided` : passed;
}

/** What the score could be, where a range does not say so already. */
export function boundText({ n_unscored, score_range, score_upper_bound, unscored_by_cause }: Summary): string {
  const inRange = score_range ? (unscored_by_cause.undecided ?? 0) : 0;
  return n_unscored > inRange ? `; at most ${percent(score_upper_bound)} with the ${n_unscored} unscored` : "";
}

/** A warning about a report that another version of the rules scored. */
export function rulesWarning(results: Results, folder?: string): string | undefined {
  const version = decidingRules(results);
  if (version === null || version === RULES_VERSION) return undefined;
  const command = folder === undefined ? "toolgauge evaluate" : evaluateCommand(folder);
  return `${folder ?? "This run"} was scored under rules ${version}, and this Toolgauge has rules ${RULES_VERSION}. Score it again: ${command}`;
}

const estimateText = ({ value, interval }: Estimate): string => `${percent(value)} (${span(interval)})`;

export const listed = (values: object): string =>
  Object.entries(values)
    .map(
      ([name, value]) =>
        `${name.replaceAll("_", " ")} ${typeof value === "string" ? value : JSON.stringify(value)}`,
    )
    .join(", ");

const counted = (counts: Record<string, number>): string =>
  Object.entries(counts)
    .map(([name, times]) => `${name} (${count(times)})`)
    .join(", ");

/** One of a suite's own figures: a whole number in full, and any other to four digits. */
export const figureText = (figure: number): string =>
  String(Number.isInteger(figure) ? figure : Number(figure.toPrecision(4)));

/** Whatever else there is to say about a run, as labelled lines. */
export function factsOf(results: Results): [label: string, text: string][] {
  const { usage, models, settings, judge, strict, repeats, faults, excluded, summary } = results;
  const facts: [string, string][] = [];
  if (summary.mean_value !== undefined) facts.push(["Partial credit", percent(summary.mean_value)]);
  for (const [name, mean] of Object.entries(summary.metrics ?? {}))
    facts.push([`Mean ${name.replaceAll("_", " ")}`, figureText(mean)]);
  if (results.vakra) facts.push(["Scoring", scoringName(results)]);
  const judgings = results.vakra?.k ?? 1;
  if (judgings > 1) {
    const { pass_at_k = 0, pass_power_k = 0 } = summary;
    const rates = `${percent(pass_at_k)} pass by any verdict, ${percent(pass_power_k)} by all`;
    facts.push([`Groundedness judged ${judgings} times`, rates]);
  }
  if (strict) {
    const score = estimateText({ value: strict.mean_dialogue_score, interval: strict.interval });
    facts.push(
      ["VAKRA's leaderboard score", summary.leaderboard_score.toFixed(2)],
      ["Strict score", `${score}; ${strict.differences.length} task(s) differ, listed in results.json`],
    );
  }
  if (repeats) {
    const { k, mean, pass_at_k, pass_hat_k, n_flipped } = repeats;
    facts.push(
      [
        `Mean of ${k} repeats`,
        `${estimateText(mean)}; ${n_flipped} task(s) flipped${summary.score_range ? "; undecided tasks count as not passed" : ""}`,
      ],
      [`pass@${k}`, estimateText(pass_at_k)],
      [`pass^${k}`, estimateText(pass_hat_k)],
    );
  }
  if (faults) {
    const recovery = faults.recovery_rate === null ? "" : `, ${percent(faults.recovery_rate)} recovered`;
    facts.push([
      "Faults",
      `${count(faults.injected)} injected${recovery}, ${count(faults.wasted_calls)} wasted call(s), ${percent(faults.score_lost)} of the score lost`,
    ]);
  }
  if (excluded) {
    const kinds = [...new Set(excluded.flatMap((task) => task.kinds))].join(", ");
    facts.push([
      "Excluded by audit",
      `${excluded.length} task(s)${kinds && ` (${kinds}), listed in results.json`}`,
    ]);
  }
  if (hasUsage(usage)) facts.push(["Agent", usageText(usage)]);
  if (models && Object.keys(models.requests).some((model) => model !== settings?.model))
    facts.push(["Requests by model", counted(models.requests)]);
  if (settings?.model_settings) facts.push(["Model settings", listed(settings.model_settings)]);
  if (models && Object.keys(models.repairs).length > 0) facts.push(["Repaired calls", counted(models.repairs)]);
  if (judge) facts.push([`Judge ${judge.model}`, usageText(judge.usage)]);
  if (judge?.settings) facts.push(["Judge settings", listed(judge.settings)]);
  if (judge?.overruled)
    facts.push([
      "Review",
      reviewText(judge.overruled) + (judge.failures > 0 ? `; ${judge.failures} verdict(s) are missing` : ""),
    ]);
  facts.push(["Rules", `version ${rulesVersionOf(results)}`]);
  return facts;
}

export const TOOL_COLUMNS = ["Tool", "Calls", "Errors", "Mistaken for"] as const;

/** A tool's figures as the cells under `TOOL_COLUMNS`. */
export function toolCells({
  name,
  calls,
  errors,
  mistaken_for,
  unknown,
}: ToolFigures): [string, string, string, string] {
  const mistakes = mistaken_for.map((other) => `${other.name} (${count(other.tasks)})`).join(", ");
  return [unknown ? `${name} (no such tool)` : name, count(calls), count(errors), mistakes];
}

const MAX_NAMED_OVERRULINGS = 5;

function reviewText(overruled: Overruling[]): string {
  if (overruled.length === 0) return "the judge overruled no verdict of the rules";
  const passes = overruled.filter(({ rules }) => rules.result === "pass").length;
  const named = overruled.slice(0, MAX_NAMED_OVERRULINGS).map(({ domain, uuid }) => `${domain} ${uuid}`);
  const more = overruled.length > named.length ? " and more" : "";
  return `the judge overruled ${passes} passed and ${overruled.length - passes} failed check(s) of the rules: ${named.join(", ")}${more}; results.json has the reasons`;
}

export function comparisonVerdict(comparison: {
  significant: boolean;
  unsettled: boolean;
  difference: number;
  smallest_detectable: number;
}): string {
  const { significant, difference, smallest_detectable, unsettled } = comparison;
  if (unsettled)
    return "The runs cannot be ranked: their ranges overlap until a model judge settles the undecided tasks.";
  const finding = significant
    ? `B is significantly ${difference > 0 ? "better" : "worse"}.`
    : "The difference is not significant.";
  return `${finding} The smallest difference that these tasks could be relied on to show is ${(smallest_detectable * 100).toFixed(1)} points.`;
}

/** One run's score in a comparison. */
export function sideText(side: Estimate & { range?: Interval }): string {
  if (!side.range) return estimateText(side);
  const [low, high] = side.range;
  return low === high ? percent(low) : `${span(side.range)}, with undecided tasks`;
}
