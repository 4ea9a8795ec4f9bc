import { existsSync } from "node:fs";
import type { AgentInterface } from "../agents/agent-interface.js";
import {
  type AgentIdentity,
  BUILT_IN,
  createNamedAgent,
  identified,
  identityOf,
  isBuiltIn,
  type NamedAgent,
} from "../agents/create-agent.js";
import { findAgentFile } from "../agents/find-agent-file.js";
import { ReactAgent } from "../agents/react/react-agent.js";
import type { RunAgent } from "../benchmark/agent-host.js";
import type { FileHost, FileHostOptions } from "../benchmark/agent-process/file-host.js";
import type { Gateway } from "../benchmark/gateway/gateway.js";
import { toolCapOfRun } from "../benchmark/settings.js";
import type { RunSettings } from "../formats/journal.js";
import { offlineModel } from "../models/create-model.js";
import { checkSettings, fromRecorded, type ModelOptions, settingsIn, toRecorded } from "../models/settings.js";
import { isSameCommand, publicCommand } from "../util/command-secrets.js";
import { InputError } from "../util/errors.js";
import { HIDDEN } from "../util/secrets.js";

export interface AgentChoice extends Omit<NamedAgent, "agent"> {
  /** An agent, a built-in agent's name, or a module's path. A module runs in a process of its own. */
  agent?: AgentInterface | string;
  /** A shell command that is started for each task, in place of `agent`. */
  agentCommand?: string;
  /** Keeps the command's processes up, and gives each one task after another as JSON lines. */
  agentStaysUp?: boolean;
}

export interface AgentContextOfChoice extends FileHostOptions {
  /** Makes the suite's oracle. */
  oracle(): AgentInterface;
  /** The settings of the run that is resumed, replayed or worked on. */
  earlier?: RunSettings;
  /** True when those settings may be someone else's, so that no code which they name is run unasked. */
  isForeign?: boolean;
  /** True when the agent will ask no model from this process, and so needs no key. */
  isOffline?: boolean;
  /** The agent files that are loaded already, by path. A run's capabilities share them. */
  fileHosts?: Map<string, FileHost>;
  cleanups: (() => void | Promise<void>)[];
}

export interface ChosenAgent {
  agent: RunAgent;
  identity: AgentIdentity;
  /** For an agent that is not built in. */
  gateway?: Gateway;
}

export async function chooseAgent(choice: AgentChoice, context: AgentContextOfChoice): Promise<ChosenAgent> {
  const kept = keptSettings(choice, context);
  const model: Partial<ModelOptions> = {
    ...fromRecorded(kept?.model_settings),
    ...settingsIn(choice),
    provider: choice.provider ?? kept?.provider ?? undefined,
    model: choice.model ?? kept?.model ?? undefined,
    temperature: choice.temperature === undefined ? kept?.temperature : choice.temperature,
    maxTools: choice.maxTools ?? (kept && toolCapOfRun(kept)),
    baseUrl: choice.baseUrl,
    apiKey: choice.apiKey,
    maxRetries: choice.maxRetries,
  };
  const agent = await makeAgent(choice, model, kept, context);
  const identity = identityOf(agent);
  if (isBuiltIn(identity)) return { agent, identity };
  const model_settings = toRecorded(model);
  // A file that is only labelled with its provider may name one that the gateway does not know.
  if (model_settings || identity.agent_command)
    checkSettings({ ...model, provider: model.provider ?? "openai" });
  const gateway = await (await import("../benchmark/gateway/gateway.js")).startGateway(model);
  context.cleanups.push(gateway.close);
  const applied = { temperature: model.temperature ?? null, model_settings };
  return { agent, gateway, identity: { ...identity, ...applied } };
}

/** The earlier run's settings, unless another agent has been chosen since. */
function keptSettings(
  { agent, agentCommand, provider }: AgentChoice,
  { earlier, isForeign }: AgentContextOfChoice,
): RunSettings | undefined {
  if (agent !== undefined && agentCommand !== undefined)
    throw new InputError("--agent and --agent-cmd contradict each other.", "Give one.");
  if (agent !== undefined && typeof agent !== "string") return earlier;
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
  if (!agent && !agentCommand && kept?.agent_command?.includes(HIDDEN)) {
    throw new InputError(
      `The run's command held a secret, which is not recorded: ${kept.agent_command}.`,
      "Give --agent-cmd again.",
    );
  }
  return kept;
}

async function makeAgent(
  { agent, agentCommand, agentStaysUp, provider, model, baseUrl }: AgentChoice,
  options: Partial<ModelOptions>,
  kept: RunSettings | undefined,
  context: AgentContextOfChoice,
): Promise<RunAgent> {
  const { oracle, isOffline } = context;
  const command = agentCommand ?? (agent ? undefined : kept?.agent_command);
  if (command !== undefined) {
    const staysUp = agentStaysUp ?? kept?.agent_stays_up ?? false;
    return commandAgent(command, staysUp, options, context);
  }
  if (agentStaysUp)
    throw new InputError("--agent-stays-up is for a command.", "Add --agent-cmd, or leave it out.");
  if (agent !== undefined && typeof agent !== "string") return agent;
  const name = agent ?? kept?.agent ?? (provider || model || baseUrl ? "react" : undefined);
  if (isOffline && name === "react")
    return new ReactAgent(
      offlineModel({ ...options, provider: options.provider ?? (baseUrl ? "openai" : "ollama") }),
    );
  if (name === undefined || BUILT_IN.includes(name))
    return createNamedAgent({ ...options, agent: name }, oracle);
  const host = await hostOf(findAgentFile(name, BUILT_IN), context);
  return identified(host, { agent: host.path, agent_sha256: host.sha256, ...labelsOf(options) });
}

const labelsOf = ({ provider, model }: Partial<ModelOptions>): Pick<AgentIdentity, "provider" | "model"> => ({
  provider: provider ?? null,
  model: model ?? null,
});

async function hostOf(path: string, context: AgentContextOfChoice): Promise<FileHost> {
  const { fileHosts, signal, onWarning, cleanups } = context;
  const loaded = fileHosts?.get(path);
  if (loaded) return loaded;
  const { FileHost } = await import("../benchmark/agent-process/file-host.js");
  const host = await FileHost.start(path, { signal, onWarning });
  fileHosts?.set(path, host);
  cleanups.push(() => host.close());
  return host;
}

async function commandAgent(
  command: string,
  staysUp: boolean,
  model: Partial<ModelOptions>,
  { earlier, cleanups }: AgentContextOfChoice,
): Promise<RunAgent> {
  if (command.trim() === "")
    throw new InputError("--agent-cmd is empty.", 'Give a command, such as "python my_agent.py".');
  const shown = publicCommand(command);
  const identity = {
    agent: "command",
    // A key may have been changed since, or another variable taken for a secret.
    agent_command: isSameCommand(earlier?.agent_command, shown) ? earlier?.agent_command : shown,
    agent_stays_up: staysUp || undefined,
    ...labelsOf(model),
  };
  const server = await (await import("../benchmark/command/agent-server.js")).startAgentServer();
  cleanups.push(server.close);
  const setup = { command, model, server };
  if (!staysUp) {
    const { CommandAgent } = await import("../benchmark/command/command-agent.js");
    return identified(new CommandAgent(setup), identity);
  }
  const { StandingHost } = await import("../benchmark/command/standing-host.js");
  const host = new StandingHost(setup);
  cleanups.push(() => host.close());
  return identified(host, identity);
}
