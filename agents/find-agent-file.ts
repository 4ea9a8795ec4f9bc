import { existsSync, readFileSync, statSync } from "node:fs";
import { extname, resolve } from "node:path";
import { InputError, suggest } from "../util/errors.js";
import { shellWord } from "../util/shell-word.js";

/** What runs a program that is no module of ours. */
const RUNNERS: Record<string, string> = {
  ".py": "python3",
  ".ipynb": "jupyter execute",
  ".sh": "sh",
  ".rb": "ruby",
  ".go": "go run",
  ".jar": "java -jar",
  ".java": "java",
  ".php": "php",
  ".pl": "perl",
  ".r": "Rscript",
};

/**
 * The full path of the file that `--agent` names.
 * @throws InputError when it is missing, or a program in another language.
 */
export function findAgentFile(name: string, builtIn: readonly string[]): string {
  const runner = RUNNERS[extname(name).toLowerCase()];
  const exists = existsSync(name);
  const isCommand =
    !exists && /^(\S*\/)?(python[\d.]*|uv|node|npx|bun|deno|sh|bash|ruby|go|java|docker) /.test(name);
  if (runner || isCommand) throw notAModule(name, isCommand ? name : `${runner} ${shellWord(name)}`);
  if (exists && statSync(name).isDirectory())
    throw new InputError(`${name} is a folder.`, "Give --agent the module in it that exports the agent.");
  const firstLine = exists && extname(name) === "" ? readFileSync(name, "latin1").split("\n", 1)[0] : undefined;
  if (/^#!(?!.*\b(node|tsx|bun|deno)\b)/.test(firstLine ?? ""))
    throw notAModule(name, shellWord(resolve(name)));
  if (exists) return resolve(name);
  const looksLikePath = /[./\\]/.test(name);
  const remedy = looksLikePath ? "Check the path." : `${suggest(name, builtIn)} A .ts or .js file also works.`;
  throw new InputError(`There is no agent ${looksLikePath ? "file " : ""}"${name}".`, remedy);
}

function notAModule(name: string, command: string): InputError {
  return new InputError(
    `--agent takes a TypeScript or JavaScript module, and "${name}" is none.`,
    `Run it as a command instead: --agent-cmd ${JSON.stringify(command)}`,
  );
}
