import { LATEST_PROMPT_VERSION } from "../agents/react/prompt.js";
import type { ToolRanker } from "../agents/shortlist.js";
import { JOURNAL_FORMAT, JOURNAL_VERSION, type RunHeader, type RunSettings } from "../formats/journal.js";
import { RULES_VERSION } from "../formats/report.js";
import type { Task } from "../formats/task.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { datasetState } from "../formats/vakra/fingerprint.js";
import type { Connector } from "../suites/vakra/tools/connector.js";
import { InputError } from "../util/errors.js";
import { buildId, VERSION } from "../util/package-info.js";
import type { RecordFile } from "../util/record-file.js";
import type { RunAgent } from "./agent-host.js";
import type { Gateway } from "./gateway/gateway.js";

/** One capability's run, checked and ready to start. */
export interface RunPlan {
  dataset: Dataset;
  agent: RunAgent;
  gateway?: Gateway;
  /** The model's server, where one was given or a resumed run goes on with its own. */
  baseUrl?: string;
  connector: Connector;
  header: RunHeader;
  rank?: ToolRanker;
  /** What the user should know before the run. */
  remarks: string[];
  /** The folder of the run whose model replies are used again. */
  replayOf?: string;
}

/** The ids of a domain's tasks that the run covers, and the file to read each from. */
export function tasksOf(
  dataset: Dataset,
  settings: RunSettings,
  domain: string,
): { uuids: string[]; file: RecordFile<Task> } {
  const file = dataset.taskIndex(settings.capability, domain);
  return { file, uuids: [...file.keys()].slice(0, settings.max_samples_per_domain ?? undefined) };
}

/** Reads and checks everything that the run will need, so that bad input stops it before it costs anything. */
export async function planHeader(
  dataset: Dataset,
  settings: RunSettings,
  connector: Connector,
): Promise<RunHeader> {
  const { capability, domains } = settings;
  const tasks: Record<string, number> = {};
  for (const domain of domains) {
    await connector.checkReady(capability, domain);
    tasks[domain] = tasksOf(dataset, settings, domain).uuids.length;
  }
  if (Object.values(tasks).every((count) => count === 0)) {
    throw new InputError(
      `The input files in ${dataset.taskFolder(capability)} hold no tasks.`,
      "Check --data.",
    );
  }
  const embedder = settings.retriever === "chroma" ? await connector.embedderOf(domains[0] ?? "") : undefined;
  return { ...headerOf(dataset, { ...settings, embedder }, tasks), prompt_version: LATEST_PROMPT_VERSION };
}

export function headerOf(dataset: Dataset, settings: RunSettings, tasks: RunHeader["tasks"]): RunHeader {
  const { sha256, files } = datasetState(dataset, settings.capability, settings.domains, { withGold: true });
  return {
    type: "run",
    format: JOURNAL_FORMAT,
    version: JOURNAL_VERSION,
    toolgauge: VERSION,
    build: buildId(),
    rules_version: RULES_VERSION,
    node: process.version,
    started_at: new Date().toISOString(),
    dataset: { ...dataset.manifest, path: dataset.root, sha256 },
    dataset_files: files,
    settings,
    tasks,
  };
}
