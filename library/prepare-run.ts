import { existsSync } from "node:fs";
import { resolve } from "node:path";
import type { AgentIdentity } from "../agents/create-agent.js";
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
import { Journal, type RunHeader, type RunSettings, versionName } from "../formats/journal.js";
import { aboutSuite, isSameSuite, type SuiteKey } from "../formats/suite-key.js";
import { createEmbedder } from "../models/embedders/embedder.js";
import { unlessAborted } from "../util/abort.js";
import { InputError } from "../util/errors.js";
import { lockFolder } from "../util/folder-lock.js";
import { type AgentChoice, type AgentContextOfChoice, chooseAgent } from "./choose-agent.js";
import { recordedServer, serverToResume } from "./run-server.js";
import type { Target, TargetOptions } from "./run-targets.js";

export interface PrepareOptions extends TargetOptions, SettingOptions, AgentChoice {
  /** The default is every domain that has tasks. */
  domains?: string[];
  /** A Redis URL. Workers attempt the tasks, and this process needs no key. */
  queue?: string;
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

/** Checks all that a suite's run needs, and changes nothing that an earlier run wrote. */
export async function prepareRun(
  target: Target,
  isOneOfSeveral: boolean,
  options: PrepareOptions,
  { cleanups, fileHosts }: Pick<AgentContextOfChoice, "cleanups" | "fileHosts">,
): Promise<PreparedRun> {
  const { resume, overwrite, signal, onWarning } = options;
  if (resume && overwrite) throw new InputError("--resume and --overwrite contradict each other.", "Give one.");
  const folder = folderOf(target.key, isOneOfSeveral, options);
  const existed = folder !== undefined && existsSync(folder);
  if (existed) cleanups.push(lockFolder(folder));
  const earlier = resume && folder ? runToResume(folder, target.key) : undefined;
  const replayed = options.replay === undefined ? undefined : runToReplay(options.replay, target.key, folder);
  const recorded = earlier?.header ?? replayed?.header;
  const { suite, notices } = await target.open(recorded);
  cleanups.push(() => suite.close());
  const isOffline = Boolean(replayed ?? options.queue);
  const baseUrl = earlier && !isOffline ? serverToResume(earlier.header, options.baseUrl) : options.baseUrl;
  const { agent, identity, gateway } = await chooseAgent(
    { ...options, baseUrl },
    {
      oracle: () => suite.oracle(),
      earlier: recorded?.settings,
      isForeign: !earlier,
      isOffline,
      signal,
      onWarning,
      fileHosts,
      cleanups,
    },
  );
  const settings = resolveSettings(suite, identity, options, recorded?.settings);
  const planned = await unlessAborted(planHeader(suite, settings), signal);
  if (!planned) throw signal?.reason;
  const { header } = planned;
  if (replayed) {
    requireSameRun(replayed.folder, replayed.header, header, "replayed");
    header.prompt_version = replayed.header.prompt_version;
  }
  const asksModel = !isOffline && Boolean(identity.provider || gateway);
  header.server = asksModel
    ? recordedServer(identity.provider ?? options.provider ?? null, baseUrl)
    : undefined;
  notices.unshift(...planned.notices);
  if (baseUrl !== options.baseUrl)
    notices.push(`Going on with the run's own server, ${earlier?.header.server}.`);
  notices.push(
    ...toolCapNotices(identity, settings),
    ...(earlier ? resumeNotices(earlier.header, header) : []),
  );
  const rank = settings.shortlist_embedder
    ? embeddingRanker(await createEmbedder(settings.shortlist_embedder))
    : undefined;
  // A new folder is made only now, so that a mistyped flag leaves none behind.
  if (folder && !existed) cleanups.push(lockFolder(folder));
  const mended = earlier?.countFinished() === 0 ? withMendedAgent(earlier.header, header) : undefined;
  if (folder && earlier) requireSameRun(folder, mended ?? earlier.header, header);
  else if (folder && !overwrite && holdsEarlierRun(folder, settings, !resume)) {
    const remedy = resume
      ? "It has no journal, so it cannot be resumed. Choose"
      : "Add --resume to go on with it or --overwrite to replace it, or choose";
    throw new InputError(`${folder} already holds a run.`, `${remedy} another --output.`);
  }
  const plan = { suite, agent, gateway, baseUrl, rank, notices, replayOf: replayed?.folder };
  return { plan: { ...plan, header: mended ?? earlier?.header ?? header }, folder, earlier };
}

/** Undefined for a new run with no `output`, which gets a folder when it starts. */
function folderOf(
  key: SuiteKey,
  isOneOfSeveral: boolean,
  { output, resume }: Pick<PrepareOptions, "output" | "resume">,
): string | undefined {
  if (output) return folderWithin(output, key, isOneOfSeveral);
  if (!resume) return undefined;
  const latest = latestDefaultFolder(key);
  if (latest) return latest;
  throw new InputError(
    `There is no ${aboutSuite(key).label} run under output/ to resume.`,
    "Name its folder with --output.",
  );
}

function runToResume(folder: string, key: SuiteKey): Journal | undefined {
  const journal = Journal.open(folder);
  // Another capability is named later, among all the settings that differ.
  if (!journal || journal.header.settings.suite === key.suite) return journal;
  throw new InputError(
    `${folder} holds a run of ${aboutSuite(journal.header.settings).label}, not of ${aboutSuite(key).label}.`,
    "Choose that one to go on with it, or start a new run with another --output.",
  );
}

function toolCapNotices({ max_tools: cap }: AgentIdentity, { top_k_tools, provider }: RunSettings): string[] {
  if (!cap || (top_k_tools > 0 && top_k_tools <= cap)) return [];
  return [`${provider} takes at most ${cap} tools, so a domain with more is shortlisted to that.`];
}

function resumeNotices(earlier: RunHeader, now: RunHeader): string[] {
  const notices: string[] = [];
  if (earlier.server && now.server && earlier.server !== now.server)
    notices.push(`The run began on the server ${earlier.server}, and goes on with ${now.server}.`);
  if (versionName(earlier) !== versionName(now)) {
    notices.push(
      `The run began with Toolgauge ${versionName(earlier)}, and goes on with another version, ${versionName(now)}. Its tasks may not all meet the same conditions; to be sure that they do, start a new run.`,
    );
  }
  return notices;
}

function runToReplay(
  path: string,
  key: SuiteKey,
  output: string | undefined,
): { folder: string; header: RunHeader } {
  for (const folder of runFolders(path)) {
    const header = Journal.open(folder)?.header;
    if (output && resolve(output) === resolve(folder))
      throw new InputError("A run cannot be replayed into its own folder.", "Choose another --output.");
    if (header && isSameSuite(header.settings, key)) return { folder, header };
  }
  throw new InputError(
    `${path} has no journal of ${aboutSuite(key).label} to replay.`,
    "Name the folder that a run wrote.",
  );
}
