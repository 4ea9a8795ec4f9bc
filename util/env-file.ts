import { statSync } from "node:fs";
import { parseEnv } from "node:util";
import { readTextFile } from "./text-file.js";

/** Loads a `.env` file if there is one. Variables that are already set win. */
export function loadEnvFile(path = ".env"): void {
  // A folder of this name is a Python virtual environment.
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return;
  const variables = parseEnv(readTextFile(path).replace(/\r\n?/g, "\n")) as Record<string, string>;
  for (const [name, value] of Object.entries(variables)) process.env[name] ??= value;
}
