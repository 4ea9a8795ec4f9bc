import { existsSync } from "node:fs";
import type { AgentInterface } from "../agents/agent-interface.js";
import { type AgentOptions, createAgent } from "../agents/create-agent.js";
import { planHeader, type RunPlan } from "../benchmark/plan.js";
import { folderWithin, holdsEarlierRun, latestDefaultFolder } from "../benchmark/run-folder.js";
import { requireSameRun, resolveSettings, type SettingOptions } from "../benchmark/settings.js";
import { requireKnownTools } from "../benchmark/verify-tools.js";
import { createEmbedder } from "../embedders/embedder.js";
import { embeddingRanker } from "../embedders/tool-ranker.js";
import { type ConnectionOptions, Connector } from "../environment/mcp/connectors.js";
import { runFolders } from "../evaluator/locate.js";
import { type Capability, parseCapability } from "../formats/capabilities.js";
import type { Dataset } from "../formats/dataset.js";
import { InputError } from "../formats/errors.js";
import { lockFolder } from "../formats/folder-lock.js";
import { Journal, type RunSettings } from "../formats/journal.js";
import { type DataOptions, openDatasetOfRun } from "./open-dataset.js";

export interface PrepareOptions
  extends DataOptions,
    SettingOptions,
    ConnectionOptions,
    Omit<AgentOptions, "agent" | "dataset"> {
  /** May be left out when resuming the run in `output`. */
  capability?: Capability | Capability[];
  /** An agent, a built-in agent's name, or a module's path. */
  agent?: AgentInterface | string;
  /** The default is `output/capability_N_<time>`. */
  output?: string;
  /** Goes on with the run in `output`, or else with the latest one under `output/`. */
  resume?: boolean;
  /** Replaces an earlier run in `output`. */
  overwrite?: boolean;
}

export interface PreparedRun {
  plan: RunPlan;
  /** Absent until a run with no `output` starts. A folder that is named here is locked. */
  folder?: string;
  /** The journal to go on with. */
  earlier?: Journal;
}

export type Cleanup = () => void | Promise<void>;

export function capabilitiesOf({ capability, resume, output }: PrepareOptions): Capability[] {
  const chosen = [capability ?? []].flat().map(parseCapability);
  if (chosen.length > 0) return [...new Set(chosen)];
  const recorded =
    resume && output
      ? runFolders(output).flatMap((folder) => Journal.open(folder)?.header.settings.capability ?? [])
      : [];
  if (recorded.length > 0) return recorded;
  throw new InputError("No capability was chosen.", "Add --capability, for example --capability 2.");
}

/** Checks all that a capability's run needs, and changes nothing that an earlier run wrote. */
export async function prepareRun(
  capability: Capability,
  isOneOfSeveral: boolean,
  options: PrepareOptions,
  cleanups: Cleanup[],
): Promise<PreparedRun> {
  const { output, resume, overwrite } = options;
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
  const dataset = await openDatasetOfRun(earlier?.header, options);
  const agent = await agentFor(options, dataset, earlier?.header.settings);
  const settings = resolveSettings(dataset, capability, agent, options, earlier?.header.settings);
  const connector = new Connector(dataset, {
    ...options,
    toolTimeoutSeconds: settings.tool_timeout_s,
    retriever: settings.retriever,
  });
  cleanups.push(() => connector.close());
  const header = await planHeader(dataset, settings, connector);
  const remarks = await requireKnownTools(dataset, connector, capability, settings.domains);
  const rank = settings.shortlist_embedder
    ? embeddingRanker(await createEmbedder(settings.shortlist_embedder))
    : undefined;
  // A new folder is made only now, so that a mistyped flag leaves none behind.
  if (folder && !existed) cleanups.push(lockFolder(folder));
  if (folder && earlier) requireSameRun(folder, earlier.header, header);
  else if (folder && !overwrite && holdsEarlierRun(folder, settings.domains, !resume)) {
    const remedy = resume
      ? "It has no journal, so it cannot be resumed. Choose"
      : "Add --resume to go on with it or --overwrite to replace it, or choose";
    throw new InputError(`${folder} already holds a run.`, `${remedy} another --output.`);
  }
  return {
    plan: { dataset, agent, connector, rank, remarks, header: earlier?.header ?? header },
    folder,
    earlier,
  };
}

function agentFor(
  options: PrepareOptions,
  dataset: Dataset,
  earlier?: RunSettings,
): Promise<AgentInterface> | AgentInterface {
  const { agent, provider, model, temperature } = options;
  if (agent !== undefined && typeof agent !== "string") return agent;
  const isAnotherAgent =
    agent === undefined ? provider && !earlier?.provider : !existsSync(agent) && agent !== earlier?.agent;
  if (!earlier || isAnotherAgent) return createAgent({ ...options, agent, dataset });
  if (earlier.agent === "custom" && !agent) {
    throw new InputError("This run's agent was passed from code.", "Resume it from code, with the same agent.");
  }
  return createAgent({
    ...options,
    dataset,
    agent: agent ?? earlier.agent,
    provider: provider ?? earlier.provider ?? undefined,
    model: model ?? earlier.model ?? undefined,
    temperature: temperature === undefined ? earlier.temperature : temperature,
  });
}
