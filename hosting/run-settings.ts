import type { MountedSuite } from "../benchmark/mounted-suite.js";
import type { EpisodeContext } from "../environment/episode.js";
import type { RunSettings } from "../formats/journal.js";
import type { Instance } from "./instance-store.js";
import type { HostSetup } from "./setup.js";

/** The settings under which an instance is scored, and with which its group's run is written. */
export function settingsOf(
  suite: MountedSuite,
  { agent_name, agent_version }: Instance,
  domains: string[],
  { limits, toolTimeoutSeconds }: HostSetup,
): RunSettings {
  return {
    ...suite.key,
    ...suite.ownSettings,
    domains,
    max_samples_per_domain: null,
    // The prefix keeps a caller's words from ever being taken for a built-in agent or a file.
    agent: `remote:${`${agent_name} ${agent_version}`.trim().replace(/[/\\]/g, "-")}`,
    agent_sha256: null,
    provider: null,
    model: null,
    temperature: null,
    top_k_tools: 0,
    max_iterations: limits.toolCalls,
    max_tool_calls: limits.toolCalls,
    timeout_s: limits.instanceSeconds,
    tool_timeout_s: toolTimeoutSeconds,
  };
}

/** A hosted run has the default seed. */
export function episodeContextFor({ toolTimeoutSeconds }: HostSetup): EpisodeContext {
  return { seed: 0, toolTimeoutSeconds };
}
