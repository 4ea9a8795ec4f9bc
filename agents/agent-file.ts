import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { createJiti } from "jiti";
import { InputError } from "../util/errors.js";
import { compiledPath } from "../util/package-info.js";
import { readTextFile } from "../util/text-file.js";
import { toPlainError } from "./agent-errors.js";
import type { AgentInterface } from "./agent-interface.js";

/** Loads a TypeScript or JavaScript module whose default export is an agent, or a class of one. */
export async function loadAgentFile(path: string): Promise<AgentInterface> {
  // The alias lets the file import "toolgauge" from a folder where it is not installed.
  const jiti = createJiti(import.meta.url, { alias: { toolgauge: compiledPath("index.js") }, fsCache: false });
  const source = readTextFile(path);
  const bytes = readFileSync(path);
  let agent: unknown;
  try {
    const module = await (isUtf8(bytes) && !bytes.includes(0)
      ? jiti.import(path)
      : jiti.evalModule(source, { filename: path, async: true, forceTranspile: true }));
    const exported = (module as { default?: unknown })?.default ?? module;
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
