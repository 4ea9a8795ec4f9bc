import { InputError } from "../util/errors.js";
import { importDefault } from "../util/import-default.js";
import { readTextFile } from "../util/text-file.js";
import { toPlainError } from "./agent-errors.js";
import type { AgentInterface } from "./agent-interface.js";

/** Loads a TypeScript or JavaScript module whose default export is an agent, or a class of one. */
export async function loadAgentFile(path: string): Promise<AgentInterface> {
  const source = readTextFile(path);
  let agent: unknown;
  try {
    const exported = await importDefault(path, source);
    const isClass = typeof exported === "function" && exported.prototype !== undefined;
    agent = isClass && !isAgent(exported) ? new (exported as new () => unknown)() : exported;
  } catch (error) {
    throw new InputError(`The agent in ${path} could not be loaded: ${toPlainError(error).message}`);
  }
  if (isAgent(agent)) return agent;
  throw new InputError(
    `${path} does not export an agent.`,
    "Its default export must be an object or a class with a run(input, context) method.",
  );
}

function isAgent(value: unknown): value is AgentInterface {
  return typeof (value as Partial<AgentInterface> | undefined)?.run === "function";
}
