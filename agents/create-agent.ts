import type { RunSettings } from "../formats/journal.js";
import { createModel } from "../models/create-model.js";
import { type ModelOptions, toRecorded } from "../models/settings.js";
import { InputError } from "../util/errors.js";
import { hashFile } from "../util/files.js";
import type { AgentInterface } from "./agent-interface.js";
import { BaselineAgent } from "./baseline/baseline-agent.js";
import { findAgentFile } from "./find-agent-file.js";
import { NoopAgent } from "./noop-agent.js";
import { ReactAgent } from "./react/react-agent.js";

export interface NamedAgent extends Partial<ModelOptions> {
  /** A built-in agent's name or a module's path. The default is `react` with a model, else `baseline`. */
  agent?: string;
}

/** What a run records about its agent. */
export type AgentIdentity = Pick<
  RunSettings,
  | "agent"
  | "agent_command"
  | "agent_stays_up"
  | "agent_sha256"
  | "provider"
  | "model"
  | "temperature"
  | "model_settings"
  | "max_tools"
>;

export const BUILT_IN: readonly string[] = ["react", "baseline", "oracle", "noop"];
const identities = new WeakMap<object, Partial<AgentIdentity>>();

export const isBuiltIn = ({ agent }: Pick<RunSettings, "agent">): boolean => BUILT_IN.includes(agent);

/** `oracle` makes the suite's own, since only a suite can read its gold. */
export async function createNamedAgent(
  options: NamedAgent,
  oracle: () => AgentInterface,
): Promise<AgentInterface> {
  const wantsModel = Boolean(options.provider ?? options.model ?? options.baseUrl);
  const name = options.agent ?? (wantsModel ? "react" : "baseline");
  if (name === "react") {
    // As in VAKRA, a model with no provider is Ollama's.
    const provider = options.provider ?? (options.baseUrl ? "openai" : "ollama");
    return new ReactAgent(await createModel({ ...options, provider }));
  }
  if (BUILT_IN.includes(name)) {
    if (wantsModel || toRecorded(options)) {
      throw new InputError(
        `The ${name} agent uses no model.`,
        "Leave out --agent, or the provider, the model and its settings.",
      );
    }
    return identified(modelFreeAgent(name, oracle), { agent: name });
  }
  const path = findAgentFile(name, BUILT_IN);
  const { loadAgentFile } = await import("./agent-file.js");
  const labels = { provider: options.provider ?? null, model: options.model ?? null };
  return identified(await loadAgentFile(path), { agent: path, agent_sha256: hashFile(path), ...labels });
}

function modelFreeAgent(name: string, oracle: () => AgentInterface): AgentInterface {
  if (name === "noop") return new NoopAgent();
  return name === "baseline" ? new BaselineAgent() : oracle();
}

export function identified<T extends object>(agent: T, identity: Partial<AgentIdentity>): T {
  identities.set(agent, identity);
  return agent;
}

export function identityOf(agent: object): AgentIdentity {
  const unnamed = { agent: "custom", agent_sha256: null, provider: null, model: null, temperature: null };
  if (!(agent instanceof ReactAgent)) return { ...unnamed, ...identities.get(agent) };
  const { provider, model, temperature, settings, maxTools = 0 } = agent.model;
  const choices = { model_settings: toRecorded(settings), max_tools: maxTools };
  return { ...unnamed, agent: "react", provider, model, temperature, ...choices };
}
