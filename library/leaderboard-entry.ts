import { standingOf } from "../evaluator/leaderboard.js";
import type { Standing, Trust } from "../formats/boards.js";
import { Journal, type RunSettings } from "../formats/journal.js";
import { decidingRules, scoringName } from "../formats/report.js";
import { isScored, readSummary } from "../formats/report-files.js";
import { aboutSuite } from "../formats/suite-key.js";
import { InputError } from "../util/errors.js";
import { agentName } from "../views/run-facts.js";
import { trustIn, type VerifyOptions } from "./verify.js";

export interface LeaderboardEntry extends Standing {
  model: string | null;
  agent: string;
  agent_url: string | null;
  date: string;
  dataset: string;
  scoring: string | null;
  rules_version: number | null;
  /** The least that `verify` says of any of its runs. */
  verification: Trust;
  settings: Record<string, RunSettings>;
}

/** What a leaderboard asks for, from the latest of these runs for each capability. Runs without gold have no score in it. */
export async function leaderboardEntry(
  folders: string[],
  { agentUrl, ...options }: VerifyOptions & { agentUrl?: string },
): Promise<LeaderboardEntry> {
  const runs = folders
    .flatMap((folder) => {
      const header = Journal.open(folder)?.header;
      return header ? { folder, header } : [];
    })
    .sort((left, right) => Date.parse(left.header.started_at) - Date.parse(right.header.started_at));
  const latest = [...new Map(runs.map((run) => [aboutSuite(run.header.settings).id, run])).values()];
  const last = runs.at(-1)?.header;
  if (!last)
    throw new InputError(
      "None of these folders has a journal, so the model and the settings are unknown.",
      "Name runs that benchmark-runner wrote.",
    );
  const results = latest.filter(({ folder }) => isScored(folder)).map(({ folder }) => readSummary(folder));
  for (const names of [
    latest.map(({ header }) => `${agentName(header.settings)} on ${header.dataset.name}`),
    results.map((result) => `${scoringName(result)} scoring`),
  ]) {
    if (new Set(names).size > 1)
      throw new InputError(
        `One entry cannot mix ${[...new Set(names)].join(" and ")}.`,
        "Name the folders of one agent's runs.",
      );
  }
  if (new Set(results.map(decidingRules)).size > 1) {
    throw new InputError(
      "One entry cannot mix runs that were scored under different rules.",
      "Score each again with toolgauge evaluate.",
    );
  }
  const trusts: Trust[] = [];
  for (const { folder } of latest) trusts.push(await trustIn(folder, options));
  return {
    model: last.settings.model,
    agent: agentName({ ...last.settings, model: null }),
    agent_url: agentUrl ?? null,
    date: last.started_at.slice(0, 10),
    dataset: last.dataset.name,
    scoring: results[0] ? scoringName(results[0]) : null,
    rules_version: results[0] ? decidingRules(results[0]) : null,
    verification: (["differs", "unverifiable"] as const).find((trust) => trusts.includes(trust)) ?? "verified",
    ...standingOf(results),
    settings: Object.fromEntries(
      latest.map(({ header: { settings } }) => [aboutSuite(settings).column.key, settings]),
    ),
  };
}
