import { hasUsage } from "../formats/figures.js";
import {
  decidingRules,
  type Interval,
  type Results,
  type Scoring,
  scoringName,
  type VakraChoices,
} from "../formats/report.js";
import { overlap } from "../formats/score-range.js";
import { ALL_CAPABILITIES, CAPABILITIES, type Capability } from "../formats/vakra/capabilities.js";
import { agentName, creditedSettings, listed } from "../views/run-facts.js";

export interface Standing {
  /** By VAKRA's key for each capability, from 0 to 100. */
  scores: Record<string, number>;
  /** The mean of the four, with 0 for one that is missing. */
  overall: number;
  /** Where a capability has over 2% undecided: `overall` if none of those tasks passed, and if all did. */
  range?: Interval;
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
  // A sum that left out some tokens would make the run look cheap.
  const isPriced = runs.every(({ usage }) => !hasUsage(usage) || usage.cost_usd !== undefined);
  const atBest = runs.reduce(
    (sum, { summary }) => sum + (summary.leaderboard_range?.[1] ?? summary.leaderboard_score),
    0,
  );
  const range: Interval = [hundredths(overall), hundredths(atBest / ALL_CAPABILITIES.length)];
  return {
    scores: Object.fromEntries(
      runs.map(({ capability, summary }) => [
        CAPABILITIES[capability].leaderboardKey,
        summary.leaderboard_score,
      ]),
    ),
    overall: hundredths(overall),
    range: runs.some(({ summary }) => summary.leaderboard_range) ? range : undefined,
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
    cost_usd: isPriced && costs.length > 0 ? costs.reduce((sum, cost) => sum + cost, 0) : null,
  };
}

/** What `verify` says of a run: all is as recorded, something differs, it could not tell, or it is still at work. */
export type Trust = "verified" | "differs" | "unverifiable" | "pending";

export interface RankedRun extends Standing {
  run: string;
  agent: string;
  model: string | null;
  date: string;
  /** Equal scores share a rank. */
  rank: number | null;
  /** Why it has no rank: the oracle checks the harness, and a range that overlaps another score has no place. */
  unranked?: "oracle" | "unsettled";
  verification?: Trust;
  /** What sets the run's conditions apart, such as injected faults. */
  conditions: string[];
}

/** The runs that may be ranked together. */
export interface Board {
  dataset: string;
  starter: boolean;
  scoring: Scoring;
  /** Where one version of VAKRA's evaluator was followed. */
  vakra?: VakraChoices;
  /** The version of the rules. Null for VAKRA's scoring. */
  rules: number | null;
  /** The id of each capability's gold. */
  gold: Partial<Record<Capability, string>>;
  entries: RankedRun[];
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
  const [{ dataset, scoring, vakra }] = results;
  const rules = decidingRules(results[0]);
  const fits = (board: Board): boolean =>
    board.dataset === dataset.name &&
    scoringName(board) === scoringName(results[0]) &&
    board.rules === rules &&
    results.every((part) => (board.gold[part.capability] ?? part.dataset.id) === part.dataset.id);
  const board = boards.find(fits) ?? {
    dataset: dataset.name,
    starter: dataset.starter,
    scoring,
    vakra,
    rules,
    gold: {},
    entries: [],
  };
  if (!boards.includes(board)) boards.push(board);
  for (const part of results) board.gold[part.capability] = part.dataset.id;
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
