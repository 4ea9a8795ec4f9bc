import { ALL_CAPABILITIES, CAPABILITIES } from "../formats/capabilities.js";
import type { Interval, Results } from "../formats/report.js";

export interface Standing {
  /** By VAKRA's key for each capability, from 0 to 100. */
  scores: Record<string, number>;
  /** The mean of the four, with 0 for one that is missing. */
  overall: number;
  interval: Interval;
  /** Why the figure covers less than the whole benchmark. Empty when it covers all. */
  partial: string[];
  cost_usd: number | null;
}

const hundredths = (value: number): number => Math.round(value * 100) / 100;

/** One agent's place by VAKRA's formula, from at most one result for each capability. */
export function standingOf(runs: Results[]): Standing {
  const overall =
    runs.reduce((sum, { summary }) => sum + summary.leaderboard_score, 0) / ALL_CAPABILITIES.length;
  // The capabilities have separate tasks, so their errors add as squares.
  const reach = (end: 0 | 1): number =>
    (100 * Math.hypot(...runs.map(({ summary }) => summary.interval[end] - summary.mean_dialogue_score))) /
    ALL_CAPABILITIES.length;
  const absent = ALL_CAPABILITIES.filter((capability) => !runs.some((run) => run.capability === capability));
  const unscored = runs.reduce((sum, { summary }) => sum + summary.n_unscored, 0);
  const costs = runs.flatMap(({ usage }) => usage?.cost_usd ?? []);
  return {
    scores: Object.fromEntries(
      runs.map(({ capability, summary }) => [
        CAPABILITIES[capability].leaderboardKey,
        summary.leaderboard_score,
      ]),
    ),
    overall: hundredths(overall),
    interval: [hundredths(Math.max(0, overall - reach(0))), hundredths(Math.min(100, overall + reach(1)))],
    partial: [
      ...(absent.length > 0 ? [`no capability ${absent.join(", ")}`] : []),
      ...runs.flatMap(({ capability, summary, dataset }) =>
        summary.n_samples < dataset.n_tasks
          ? `${summary.n_samples} of ${dataset.n_tasks} capability ${capability} tasks`
          : [],
      ),
      ...(unscored > 0 ? [`${unscored} unscored`] : []),
    ],
    cost_usd: costs.length > 0 ? costs.reduce((sum, cost) => sum + cost, 0) : null,
  };
}
