import type { AgentInterface } from "../agents/agent-interface.js";
import { createNamedAgent, type NamedAgent } from "../agents/create-agent.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { OracleAgent } from "../suites/vakra/oracle-agent.js";
import { InputError } from "../util/errors.js";

export interface AgentOptions extends NamedAgent {
  /** Only the oracle is given this. */
  dataset?: Dataset;
}

/**
 * A built-in agent, or the one that a module exports.
 * @throws InputError when there is no such agent, or its model has no key.
 * @example const agent = await createAgent({ provider: "openai", model: "gpt-4.1" });
 */
export function createAgent(options: AgentOptions = {}): Promise<AgentInterface> {
  return createNamedAgent(options, () => {
    if (options.dataset) return new OracleAgent(options.dataset);
    throw new InputError("The oracle reads gold.", "Give it a dataset, or pass its name to the runner.");
  });
}
