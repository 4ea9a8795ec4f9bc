import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const parent = dirname(dirname(fileURLToPath(import.meta.url)));

/** The folder with package.json, whether this code runs from source or from dist/. */
export const PACKAGE_ROOT: string = existsSync(join(parent, "package.json")) ? parent : dirname(parent);

export const VERSION: string = JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")).version;

/** A hash of the compiled code, which tells two builds of one version apart. */
export const buildId = (): string => readFileSync(compiledPath("build-id"), "utf8");

/** A compiled file, for child processes and threads, which cannot run TypeScript. */
export function compiledPath(relativePath: string): string {
  return join(PACKAGE_ROOT, "dist", relativePath);
}
