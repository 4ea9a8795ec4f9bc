import type { Board, RankedRun, Standing, Trust } from "../formats/boards.js";
import { hasUsage } from "../formats/figures.js";
import { decidingRules, type Interval, type Results, scoringName } from "../formats/report.js";
import { overlap } from "../formats/score-range.js";
import { aboutSuite, codeOfSuite, isSameSuite, rankedWith } from "../formats/suite-key.js";
import { agentName, creditedSettings, listed } from "../views/run-facts.js";

const hundredths = (value: number): number => Math.round(value * 100) / 100;

function tasksLeftOut(run: Results): string[] {
  const { summary, dataset } = run;
  if (summary.n_samples >= dataset.n_tasks) return [];
  const share = `${summary.n_samples} of ${dataset.n_tasks}`;
  // Only a place that is made of several suites has to say which one fell short.
  return [rankedWith(run).length > 1 ? `${share} ${aboutSuite(run).label} tasks` : `${share} tasks`];
}

/** One agent's place, from at most one result for each of the suites that are ranked together. */
export function standingOf(runs: Results[]): Standing {
  const parts = rankedWith(runs[0] ?? {});
  const overall = runs.reduce((sum, { summary }) => sum + summary.leaderboard_score, 0) / parts.length;
  // The parts share no task, so their errors are independent: the whole is the root of the sum of their squares.
  const reach = (end: 0 | 1): number =>
    (100 * Math.hypot(...runs.map(({ summary }) => summary.interval[end] - summary.mean_dialogue_score))) /
    parts.length;
  const absent = parts.filter((part) => !runs.some((run) => isSameSuite(run, part)));
  const unscored = runs.reduce((sum, { summary }) => sum + summary.n_unscored, 0);
  const costs = runs.flatMap(({ usage }) => usage?.cost_usd ?? []);
  // A sum that left out some tokens would make the run look cheap.
  const isPriced = runs.every(({ usage }) => !hasUsage(usage) || usage.cost_usd !== undefined);
  const atBest = runs.reduce(
    (sum, { summary }) => sum + (summary.leaderboard_range?.[1] ?? summary.leaderboard_score),
    0,
  );
  const range: Interval = [hundredths(overall), hundredths(atBest / parts.length)];
  return {
    scores: Object.fromEntries(runs.map((run) => [aboutSuite(run).column.key, run.summary.leaderboard_score])),
    overall: hundredths(overall),
    range: runs.some(({ summary }) => summary.leaderboard_range) ? range : undefined,
    interval: [hundredths(Math.max(0, overall - reach(0))), hundredths(Math.min(100, overall + reach(1)))],
    partial: [
      ...(absent.length > 0 ? [`no capability ${absent.map(({ capability }) => capability).join(", ")}`] : []),
      ...runs.flatMap(tasksLeftOut),
      ...(unscored > 0 ? [`${unscored} unscored`] : []),
    ],
    cost_usd: isPriced && costs.length > 0 ? costs.reduce((sum, cost) => sum + cost, 0) : null,
  };
}

export interface NamedRun {
  name: string;
  date: string;
  results: Results[];
  verification?: Trust;
}

/** Built-in agents that use no model. For any other, no reported cost means an unknown one. */
const FREE_AGENTS = ["baseline", "noop", "oracle"];

/** One board for each dataset, scoring and version of the rules. A dataset whose gold has changed is another dataset. */
export function rankRuns(runs: NamedRun[]): Board[] {
  const boards: Board[] = [];
  for (const { name, date, results: all, verification } of runs) {
    for (const kind of new Set(all.map(kindOf))) {
      const results = all.filter((part) => kindOf(part) === kind) as [Results, ...Results[]];
      boardFor(boards, results).entries.push({ run: name, date, verification, ...entryOf(results) });
    }
  }
  for (const { entries } of boards) rank(entries);
  return boards.sort((left, right) => right.entries.length - left.entries.length);
}

/** Capabilities can be added to a run's folder one by one, each with another agent or scoring. */
function kindOf(results: Results): string {
  const { dataset, settings } = results;
  return JSON.stringify([
    results.suite,
    dataset.name,
    scoringName(results),
    decidingRules(results),
    settings?.agent,
    settings?.agent_command,
    settings?.model,
    settings?.model_settings,
  ]);
}

function rank(entries: RankedRun[]): void {
  const endsOf = ({ range, overall }: RankedRun): Interval => range ?? [overall, overall];
  const agents = entries.filter(({ unranked }) => unranked !== "oracle");
  for (const entry of agents) {
    const { range } = entry;
    if (range && agents.some((other) => other !== entry && overlap(range, endsOf(other))))
      entry.unranked = "unsettled";
  }
  for (const entry of agents.filter(({ unranked }) => !unranked))
    entry.rank = 1 + agents.filter((other) => other.overall > entry.overall).length;
  const isOracle = ({ unranked }: RankedRun): number => Number(unranked === "oracle");
  entries.sort((left, right) => isOracle(left) - isOracle(right) || right.overall - left.overall);
}

function boardFor(boards: Board[], results: [Results, ...Results[]]): Board {
  const [{ suite, dataset, scoring, vakra }] = results;
  const rules = decidingRules(results[0]);
  const fits = (board: Board): boolean =>
    board.suite === suite &&
    board.dataset === dataset.name &&
    scoringName(board) === scoringName(results[0]) &&
    board.rules === rules &&
    results.every((part) => (board.gold[codeOfSuite(part)] ?? part.dataset.id) === part.dataset.id);
  const board: Board = boards.find(fits) ?? {
    suite,
    dataset: dataset.name,
    starter: dataset.starter,
    scoring,
    vakra,
    rules,
    gold: {},
    entries: [],
  };
  if (!boards.includes(board)) boards.push(board);
  for (const part of results) board.gold[codeOfSuite(part)] = part.dataset.id;
  return board;
}

function entryOf(results: [Results, ...Results[]]): Omit<RankedRun, "run" | "date"> {
  const settings = creditedSettings(results[0]);
  const standing = standingOf(results);
  const conditions = results.flatMap(({ faults, judge }) => [
    ...(settings?.model_settings ? [listed(settings.model_settings)] : []),
    ...(faults ? ["injected faults"] : []),
    ...(judge
      ? [`${judge.overruled ? "reviewed" : "judged"} by ${judge.is_self ? "itself" : judge.model}`]
      : []),
  ]);
  return {
    agent: agentName(settings),
    model: settings?.model ?? null,
    ...standing,
    cost_usd: standing.cost_usd ?? (FREE_AGENTS.includes(settings?.agent ?? "") ? 0 : null),
    rank: null,
    unranked: settings?.agent === "oracle" ? "oracle" : undefined,
    conditions: [...new Set(conditions)],
  };
}
