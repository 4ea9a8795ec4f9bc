import type { AgentIdentity } from "../agents/create-agent.js";
import { DEFAULT_MAX_ITERATIONS } from "../agents/react/react-agent.js";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../environment/episode.js";
import { changedFiles } from "../formats/dataset-state.js";
import type { RunHeader, RunSettings } from "../formats/journal.js";
import { embedderName } from "../models/embedders/embedder.js";
import { InputError, requireWhole, sample } from "../util/errors.js";
import { canonicalJson } from "../util/json.js";
import { type BudgetOptions, resolveBudgets } from "./budget-settings.js";
import type { MountedSuite } from "./mounted-suite.js";

const DEFAULT_TOP_K_TOOLS = 128;
const DEFAULT_TIMEOUT_SECONDS = 300;
const USUAL_TOOL_CAP = 128;
const USUALLY_CAPPED = ["openai", "azure", "groq", "litellm", "watsonx", "rits"];
/** Node's timers overflow at about 24 days. */
const MAX_SECONDS = 1_000_000;

/** The choices that shape a run's results. On resuming, those left out are taken from the journal. */
export interface SettingOptions extends BudgetOptions {
  /** The default is every domain that has tasks. */
  domains?: string[];
  maxSamplesPerDomain?: number;
  /** How many tools an agent is offered; 0 offers all. */
  topKTools?: number;
  /** Ranks the tools by an embedder's vectors, not by their words. */
  shortlistEmbedder?: string;
  maxIterations?: number;
  /** Runs every task this many times. */
  repeats?: number;
  /** The time limit of one task. */
  timeoutSeconds?: number;
  toolTimeoutSeconds?: number;
}

export function resolveSettings(
  suite: MountedSuite,
  { max_tools, ...agent }: AgentIdentity,
  options: SettingOptions,
  earlier?: RunSettings,
): RunSettings {
  const settings: RunSettings = {
    ...suite.key,
    domains: suite.chooseDomains(options.domains?.length ? options.domains : earlier?.domains),
    ...suite.ownSettings,
    max_samples_per_domain: options.maxSamplesPerDomain ?? earlier?.max_samples_per_domain ?? null,
    ...agent,
    ...resolveBudgets(options, earlier),
    top_k_tools: options.topKTools ?? earlier?.top_k_tools ?? DEFAULT_TOP_K_TOOLS,
    max_iterations: options.maxIterations ?? earlier?.max_iterations ?? DEFAULT_MAX_ITERATIONS,
    timeout_s: options.timeoutSeconds ?? earlier?.timeout_s ?? DEFAULT_TIMEOUT_SECONDS,
    tool_timeout_s: options.toolTimeoutSeconds ?? earlier?.tool_timeout_s ?? DEFAULT_TOOL_TIMEOUT_SECONDS,
  };
  const mayMeetCap = settings.top_k_tools === 0 || settings.top_k_tools > USUAL_TOOL_CAP;
  if (mayMeetCap && max_tools !== undefined && max_tools !== toolCapOfRun(settings))
    settings.max_tools = max_tools;
  const repeats = options.repeats ?? earlier?.repeats ?? 1;
  requireWhole("repeats", repeats, 1);
  if (repeats > 1) settings.repeats = repeats;
  const ranker = options.shortlistEmbedder ?? earlier?.shortlist_embedder;
  if (ranker) settings.shortlist_embedder = embedderName(ranker);
  requireWhole("maxSamplesPerDomain", settings.max_samples_per_domain ?? 1, 1);
  requireWhole("topKTools", settings.top_k_tools, 0);
  requireWhole("maxIterations", settings.max_iterations, 1);
  for (const seconds of [settings.timeout_s, settings.tool_timeout_s]) {
    if (seconds > 0 && seconds <= MAX_SECONDS) continue;
    throw new InputError(
      `A time limit of ${seconds} s is out of range.`,
      `Give more than 0, up to ${MAX_SECONDS}.`,
    );
  }
  return settings;
}

/** A run records its cap on tools only where that is not the usual one, so that earlier runs keep their hashes. */
export function toolCapOfRun({ max_tools, provider }: Pick<RunSettings, "max_tools" | "provider">): number {
  return max_tools ?? (USUALLY_CAPPED.includes(provider ?? "") ? USUAL_TOOL_CAP : 0);
}

/** A later repeat has the first one's settings and a seed of its own, so that it meets other faults. */
export function settingsOfRepeat(first: RunSettings, repeat: number): RunSettings {
  const { repeats: _, ...settings } = first;
  if (settings.seed !== undefined) settings.seed += repeat - 1;
  return settings;
}

const AGENT_CODE = ["agent", "agent_sha256", "agent_command", "agent_stays_up"] as const;

/** A header with another's agent, if both are the user's own code and differ. It is for a run with no result yet. */
export function withMendedAgent(earlier: RunHeader, now: RunHeader): RunHeader | undefined {
  const isCode = ({ settings }: RunHeader): boolean => Boolean(settings.agent_sha256 ?? settings.agent_command);
  const isSame = AGENT_CODE.every((key) => earlier.settings[key] === now.settings[key]);
  if (isSame || !isCode(earlier) || !isCode(now)) return undefined;
  const code = Object.fromEntries(AGENT_CODE.map((key) => [key, now.settings[key]]));
  return { ...earlier, settings: { ...earlier.settings, ...code } };
}

/** Results made under different settings must never share a journal. */
export function requireSameRun(folder: string, earlier: RunHeader, now: RunHeader, action = "resumed"): void {
  const before: Record<string, unknown> = earlier.settings;
  const after: Record<string, unknown> = now.settings;
  const changes = Object.keys({ ...before, ...after }).flatMap((key) => {
    const was = canonicalJson(before[key]);
    const is = canonicalJson(after[key]);
    // An agent's file may have moved.
    if (was === is || (key === "agent" && before.agent_sha256 && before.agent_sha256 === after.agent_sha256))
      return [];
    if (key !== "agent_sha256") return `${key} was ${was} and is now ${is}`;
    return before.agent === after.agent ? "the agent's file has been edited" : [];
  });
  const files = changedFiles(earlier.dataset_files ?? {}, now.dataset_files ?? {}, { withGold: false });
  if (changes.length === 0 && (earlier.dataset.sha256 !== now.dataset.sha256 || files.length > 0)) {
    changes.push(
      `the dataset's tasks, tools or data have changed${files.length > 0 ? ` (${sample(files)})` : ""}`,
    );
  }
  if (changes.length === 0 && earlier.tools_sha256 !== now.tools_sha256)
    changes.push("the suite's servers list other tools, or describe them in other words");
  if (changes.length === 0) return;
  throw new InputError(
    `The run in ${folder} cannot be ${action} with different settings: ${changes.join("; ")}.`,
    "Restore them, or start a new run with another --output.",
  );
}
