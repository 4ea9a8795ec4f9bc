import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { codeOf, InputError } from "./errors.js";

/** Loads a package that is too heavy to install for everyone, from beside Toolgauge or the working folder. */
export async function importOptional<T>(name: string, purpose: string, install = name): Promise<T> {
  try {
    return await import(name);
  } catch (error) {
    if (codeOf(error) !== "ERR_MODULE_NOT_FOUND") throw error;
  }
  let path: string;
  try {
    path = createRequire(join(process.cwd(), "index.js")).resolve(name);
  } catch {
    throw new InputError(`${purpose} needs the package ${name}.`, `Install it with: npm install ${install}`);
  }
  const module = await import(pathToFileURL(path).href);
  return { ...module.default, ...module };
}
