import { LATEST_PROMPT_VERSION } from "../agents/react/prompt.js";
import type { ToolRanker } from "../agents/shortlist.js";
import { changedFiles } from "../formats/dataset-state.js";
import { JOURNAL_FORMAT, type RunHeader, type RunSettings } from "../formats/journal.js";
import { RULES_VERSION } from "../formats/report.js";
import { formatVersionFor } from "../formats/suite-key.js";
import type { TaskIndex } from "../formats/task.js";
import { buildId, VERSION } from "../util/package-info.js";
import type { RunAgent } from "./agent-host.js";
import type { Gateway } from "./gateway/gateway.js";
import { episodeContextOf, type MountedSuite } from "./mounted-suite.js";

/** One suite's run, checked and ready to start. */
export interface RunPlan {
  suite: MountedSuite;
  agent: RunAgent;
  gateway?: Gateway;
  /** The model's server, where one was given or a resumed run goes on with its own. */
  baseUrl?: string;
  header: RunHeader;
  rank?: ToolRanker;
  /** What the user should know before the run. */
  notices: string[];
  /** The folder of the run whose model replies are used again. */
  replayOf?: string;
}

/** The ids of a domain's tasks that the run covers, and the index to read each from. */
export function tasksOf(
  suite: MountedSuite,
  settings: RunSettings,
  domain: string,
): { uuids: string[]; index: TaskIndex } {
  const index = suite.tasks(domain);
  return { index, uuids: [...index.keys()].slice(0, settings.max_samples_per_domain ?? undefined) };
}

/** Reads and checks everything that the run will need, so that bad input stops it before it costs anything. */
export async function planHeader(
  suite: MountedSuite,
  settings: RunSettings,
): Promise<{ header: RunHeader; notices: string[] }> {
  const { domains } = settings;
  const context = episodeContextOf(settings);
  await suite.checkReady?.(context, domains);
  const tasks = Object.fromEntries(
    domains.map((domain) => [domain, tasksOf(suite, settings, domain).uuids.length]),
  );
  const { embedder, toolsHash, notices = [] } = await suite.prepare(context, domains);
  const header = headerOf(suite, { ...settings, embedder }, tasks);
  return { header: { ...header, tools_sha256: toolsHash, prompt_version: LATEST_PROMPT_VERSION }, notices };
}

export function headerOf(suite: MountedSuite, settings: RunSettings, tasks: RunHeader["tasks"]): RunHeader {
  const { sha256, files } = suite.state(settings.domains, { withGold: true });
  return {
    type: "run",
    format: JOURNAL_FORMAT,
    version: formatVersionFor(settings),
    toolgauge: VERSION,
    build: buildId(),
    rules_version: RULES_VERSION,
    node: process.version,
    started_at: new Date().toISOString(),
    dataset: { ...suite.origin, sha256 },
    dataset_files: files,
    settings,
    tasks,
  };
}

/** What differs between the tasks, tools and data that a run met and a suite's. Undefined when nothing does. */
export function changesSince(
  { dataset, dataset_files = {}, settings }: RunHeader,
  suite: MountedSuite,
): string[] | undefined {
  const { sha256, files } = suite.state(settings.domains);
  const changes = changedFiles(dataset_files, files);
  return sha256 === dataset.sha256 && changes.length === 0 ? undefined : changes;
}
