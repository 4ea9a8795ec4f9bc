import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { embeddingRanker } from "../agents/embedding-ranker.js";
import { planHeader, type RunPlan } from "../benchmark/plan.js";
import { folderWithin, holdsEarlierRun, latestDefaultFolder } from "../benchmark/run-folder.js";
import {
  requireSameRun,
  resolveSettings,
  type SettingOptions,
  withMendedAgent,
} from "../benchmark/settings.js";
import { runFolders } from "../evaluator/locate.js";
import { Journal, type RunHeader, versionName } from "../formats/journal.js";
import { type Capability, parseCapability } from "../formats/vakra/capabilities.js";
import { createEmbedder } from "../models/embedders/embedder.js";
import { requireKnownTools } from "../suites/vakra/tools/checksums.js";
import { type ConnectionOptions, Connector } from "../suites/vakra/tools/connector.js";
import { unlessAborted } from "../util/abort.js";
import { InputError } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import { type AgentChoice, type AgentContextOfChoice, chooseAgent } from "./choose-agent.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";
import { recordedServer, serverToResume } from "./run-server.js";

export interface PrepareOptions extends DataOptions, SettingOptions, ConnectionOptions, AgentChoice {
  /** May be left out when resuming the run in `output`. */
  capability?: Capability | Capability[];
  /** An earlier run to repeat with its recorded model replies, so that no key is needed. */
  replay?: string;
  /** A Redis URL. Workers attempt the tasks, and this process needs no key. */
  queue?: string;
  /** The default is `output/capability_N_<time>`. */
  output?: string;
  /** Goes on with the run in `output`, or else with the latest one under `output/`. */
  resume?: boolean;
  /** Replaces an earlier run in `output`. */
  overwrite?: boolean;
  onWarning?(text: string): void;
  /** Interrupts the run, which can then be resumed. */
  signal?: AbortSignal;
}

export interface PreparedRun {
  plan: RunPlan;
  /** Absent until a run with no `output` starts. A folder that is named here is locked. */
  folder?: string;
  /** The journal to go on with. */
  earlier?: Journal;
}

export type Cleanup = () => void | Promise<void>;

export function capabilitiesOf({ capability, resume, output, replay }: PrepareOptions): Capability[] {
  const chosen = [capability ?? []].flat().map(parseCapability);
  if (chosen.length > 0) return [...new Set(chosen)];
  const source = replay ?? (resume ? output : undefined);
  const recorded = source
    ? runFolders(source).flatMap((folder) => Journal.open(folder)?.header.settings.capability ?? [])
    : [];
  if (recorded.length > 0) return recorded;
  throw new InputError("No capability was chosen.", "Add --capability, for example --capability 2.");
}

/** Checks all that a capability's run needs, and changes nothing that an earlier run wrote. */
export async function prepareRun(
  capability: Capability,
  isOneOfSeveral: boolean,
  options: PrepareOptions,
  { cleanups, fileHosts }: Pick<AgentContextOfChoice, "cleanups" | "fileHosts">,
): Promise<PreparedRun> {
  const { output, resume, overwrite, signal, onWarning } = options;
  if (resume && overwrite) throw new InputError("--resume and --overwrite contradict each other.", "Give one.");
  const folder = output
    ? folderWithin(output, capability, isOneOfSeveral)
    : resume
      ? latestDefaultFolder(capability)
      : undefined;
  if (resume && !folder) {
    throw new InputError(
      `There is no capability ${capability} run under output/ to resume.`,
      "Name its folder with --output.",
    );
  }
  const existed = folder !== undefined && existsSync(folder);
  if (existed) cleanups.push(lockFolder(folder));
  const earlier = resume && folder ? Journal.open(folder) : undefined;
  const replayed = options.replay === undefined ? undefined : runToReplay(options.replay, capability, folder);
  const model = earlier?.header ?? replayed?.header;
  // One split for all capabilities, since their scores are averaged.
  const wanted = { capabilities: capabilitiesOf(options), domains: options.domains };
  const dataset = await openDatasetOfRun(model, options, wanted);
  const isOffline = Boolean(replayed ?? options.queue);
  const baseUrl = earlier && !isOffline ? serverToResume(earlier.header, options.baseUrl) : options.baseUrl;
  const { agent, identity, gateway } = await chooseAgent(
    { ...options, baseUrl },
    {
      dataset,
      earlier: model?.settings,
      isForeign: !earlier,
      isOffline,
      signal,
      onWarning,
      fileHosts,
      cleanups,
    },
  );
  const settings = resolveSettings(dataset, capability, identity, options, model?.settings);
  const connector = new Connector(dataset, {
    ...options,
    toolTimeoutSeconds: settings.tool_timeout_s,
    retriever: settings.retriever,
  });
  cleanups.push(() => connector.close());
  const header = await planHeader(dataset, settings, connector);
  if (replayed) {
    requireSameRun(replayed.folder, replayed.header, header, "replayed");
    header.prompt_version = replayed.header.prompt_version;
  }
  const checking = requireKnownTools(dataset, connector, capability, settings.domains);
  const remarks = await unlessAborted(checking, signal);
  if (!remarks) throw signal?.reason;
  if (!model && !options.split && dataset.split === "train")
    remarks.push(
      `Running on the train split, since ${dataset.manifest.name} has no such tasks in its test split.`,
    );
  header.server =
    isOffline || !(identity.provider || gateway)
      ? undefined
      : recordedServer(identity.provider ?? options.provider ?? null, baseUrl);
  const before = earlier?.header.server;
  if (baseUrl !== options.baseUrl) remarks.push(`Going on with the run's own server, ${before}.`);
  if (before && header.server && before !== header.server)
    remarks.push(`The run began on the server ${before}, and goes on with ${header.server}.`);
  const cap = identity.max_tools;
  if (cap && (settings.top_k_tools === 0 || settings.top_k_tools > cap))
    remarks.push(
      `${settings.provider} takes at most ${cap} tools, so a domain with more is shortlisted to that.`,
    );
  const rank = settings.shortlist_embedder
    ? embeddingRanker(await createEmbedder(settings.shortlist_embedder))
    : undefined;
  // A new folder is made only now, so that a mistyped flag leaves none behind.
  if (folder && !existed) cleanups.push(lockFolder(folder));
  const mended = earlier?.countFinished() === 0 ? withMendedAgent(earlier.header, header) : undefined;
  if (earlier) remarks.push(...versionRemark(earlier.header, header));
  if (folder && earlier) requireSameRun(folder, mended ?? earlier.header, header);
  else if (folder && !overwrite && holdsEarlierRun(folder, settings.domains, !resume)) {
    const remedy = resume
      ? "It has no journal, so it cannot be resumed. Choose"
      : "Add --resume to go on with it or --overwrite to replace it, or choose";
    throw new InputError(`${folder} already holds a run.`, `${remedy} another --output.`);
  }
  return {
    plan: {
      dataset,
      agent,
      gateway,
      baseUrl,
      connector,
      rank,
      remarks,
      replayOf: replayed?.folder,
      header: mended ?? earlier?.header ?? header,
    },
    folder,
    earlier,
  };
}

function versionRemark(earlier: RunHeader, now: RunHeader): string[] {
  const before = versionName(earlier);
  const after = versionName(now);
  if (before === after) return [];
  return [
    `The run began with Toolgauge ${before}, and goes on with another version, ${after}. Its tasks may not all meet the same conditions; to be sure that they do, start a new run.`,
  ];
}

function runToReplay(
  path: string,
  capability: Capability,
  output: string | undefined,
): { folder: string; header: RunHeader } {
  for (const folder of runFolders(path)) {
    const header = Journal.open(folder)?.header;
    if (output && resolve(output) === resolve(folder))
      throw new InputError("A run cannot be replayed into its own folder.", "Choose another --output.");
    if (header?.settings.capability === capability) return { folder, header };
  }
  throw new InputError(
    `${path} has no journal of capability ${capability} to replay.`,
    "Name the folder that a run wrote.",
  );
}
