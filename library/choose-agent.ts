import { existsSync } from "node:fs";
import type { AgentInterface } from "../agents/agent-interface.js";
import { type AgentOptions, createAgent } from "../agents/create-agent.js";
import { offlineModel } from "../agents/providers/providers.js";
import { ReactAgent } from "../agents/react/react-agent.js";
import type { Dataset } from "../formats/dataset.js";
import { InputError } from "../formats/errors.js";
import type { RunSettings } from "../formats/journal.js";

export interface AgentChoice extends Omit<AgentOptions, "agent" | "dataset"> {
  /** An agent, a built-in agent's name, or a module's path. */
  agent?: AgentInterface | string;
  /** A shell command that is started for each task, in place of `agent`. */
  agentCommand?: string;
}

export interface AgentContextOfChoice {
  dataset: Dataset;
  /** The settings of the run that is resumed, replayed or worked on. */
  earlier?: RunSettings;
  /** True when those settings may be someone else's, so that no code which they name is run unasked. */
  isForeign?: boolean;
  /** True when the agent will ask no model from this process, and so needs no key. */
  isOffline?: boolean;
  cleanups: (() => void | Promise<void>)[];
}

export async function chooseAgent(
  choice: AgentChoice,
  { dataset, earlier, isForeign, isOffline, cleanups }: AgentContextOfChoice,
): Promise<AgentInterface> {
  const { agent, agentCommand, provider, model } = choice;
  if (agent !== undefined && agentCommand !== undefined)
    throw new InputError("--agent and --agent-cmd contradict each other.", "Give one.");
  if (agent !== undefined && typeof agent !== "string") return agent;
  const isAnother =
    agent === undefined
      ? provider && !earlier?.provider && !earlier?.agent_command
      : !existsSync(agent) && agent !== earlier?.agent;
  const kept = isAnother ? undefined : earlier;
  if (kept?.agent === "custom" && !agent)
    throw new InputError("This run's agent was passed from code.", "Go on from code, with the same agent.");
  if (isForeign && !agent && !agentCommand && (kept?.agent_command || kept?.agent_sha256)) {
    const flag = kept.agent_command
      ? `--agent-cmd ${JSON.stringify(kept.agent_command)}`
      : `--agent ${kept.agent}`;
    throw new InputError(
      "This run's agent is code, which is never run on a record's word alone.",
      `If you trust it, add ${flag}`,
    );
  }
  const options = {
    ...choice,
    provider: provider ?? kept?.provider ?? undefined,
    model: model ?? kept?.model ?? undefined,
    temperature: choice.temperature === undefined ? kept?.temperature : choice.temperature,
  };
  const command = agentCommand ?? (agent ? undefined : kept?.agent_command);
  if (command !== undefined) {
    const commandAgent = await (await import("../benchmark/command/command-agent.js")).createCommandAgent(
      command,
      options,
    );
    cleanups.push(commandAgent.close);
    return commandAgent;
  }
  const name = agent ?? kept?.agent ?? (provider || model || choice.baseUrl ? "react" : undefined);
  if (isOffline && name === "react")
    return new ReactAgent(
      offlineModel({ ...options, provider: options.provider ?? (choice.baseUrl ? "openai" : "ollama") }),
    );
  return createAgent({ ...options, agent: name, dataset });
}
