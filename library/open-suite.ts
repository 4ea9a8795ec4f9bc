// Turns a suite's name, file or object into the suite.

import { existsSync, mkdirSync, statSync, writeFileSync } from "node:fs";
import { extname, join, resolve } from "node:path";
import { mount } from "../benchmark/mount/mount.js";
import type { MountedSuite } from "../benchmark/mounted-suite.js";
import type { Suite } from "../benchmark/suite.js";
import type { RunHeader } from "../formats/journal.js";
import { cacheFolder } from "../util/cache-folder.js";
import { InputError, messageOf } from "../util/errors.js";
import { sha256 } from "../util/json.js";
import { shellWord } from "../util/shell-word.js";
import { readTextFile } from "../util/text-file.js";

export interface SuiteOptions {
  /** "vakra", a suite file in YAML or JSON, a module whose default export is a `Suite`, or a `Suite` itself. */
  suite?: string | Suite;
}

/** The name of the four capabilities together. */
export const VAKRA = "vakra";

const MODULE_EXTENSIONS = [".ts", ".mts", ".cts", ".js", ".mjs", ".cjs"];

const isModule = (path: string): boolean => MODULE_EXTENSIONS.includes(extname(path).toLowerCase());

/** The suite that was chosen, unless it is VAKRA's, which needs a dataset and a capability too. */
export function ownSuiteIn({ suite }: SuiteOptions): string | Suite | undefined {
  return suite === VAKRA ? undefined : suite;
}

/** @throws InputError when there is no such suite, or its file has a mistake. */
export async function openSuite(choice: string | Suite): Promise<MountedSuite> {
  if (typeof choice !== "string") return mount(choice);
  if (!statSync(choice, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError(
      `There is no suite "${choice}", and no file of that name.`,
      "Name a suite file or module. toolgauge suites lists the bundled ones, and toolgauge init writes a file.",
    );
  }
  const suite = await readSuite(choice);
  noteAsNamed(resolve(choice));
  return suite;
}

/**
 * The suite that a run used, unless the caller names it. A journal can come from anyone, so what it names is run
 * only if this user has named the same path before. Scoring a suite file runs nothing.
 * @throws InputError when the suite cannot be had, or is another than the run's.
 */
export async function openSuiteOfRun(
  header: RunHeader,
  options: SuiteOptions,
  purpose: "scoring" | "running",
): Promise<MountedSuite> {
  const choice = options.suite;
  const suite = await (choice === undefined ? recordedSuite(header, purpose) : openSuite(choice));
  if (suite.id === header.settings.suite) return suite;
  throw new InputError(
    `The run is of the suite ${header.settings.suite}, not ${suite.id}.`,
    "Name the run's own suite with --suite.",
  );
}

async function recordedSuite(
  { dataset: { path } }: RunHeader,
  purpose: "scoring" | "running",
): Promise<MountedSuite> {
  if (path === "")
    throw new InputError(
      "This run's suite was passed from code.",
      "Pass it again, or name its module with --suite.",
    );
  if (!statSync(path, { throwIfNoEntry: false })?.isFile())
    throw new InputError(`The run's suite is no longer at ${path}.`, "Say where it is with --suite.");
  const runsCode = isModule(path) || purpose === "running";
  if (runsCode && !existsSync(markerOf(path))) {
    throw new InputError(
      "This run's suite runs code, and you have not named it on this machine before.",
      `If you trust it, add --suite ${shellWord(path)}`,
    );
  }
  return readSuite(path);
}

async function readSuite(path: string): Promise<MountedSuite> {
  if (isModule(path)) return mount(await importSuite(resolve(path)), resolve(path));
  const { openCustomSuite } = await import("../suites/custom/custom-suite.js");
  return mount(openCustomSuite(path), resolve(path));
}

async function importSuite(path: string): Promise<unknown> {
  const { importDefault } = await import("../util/import-default.js");
  const source = readTextFile(path);
  try {
    return await importDefault(path, source);
  } catch (error) {
    throw new InputError(`The suite in ${path} could not be loaded: ${messageOf(error)}`);
  }
}

const markerOf = (path: string): string => join(cacheFolder(), "named-suites", sha256(path));

function noteAsNamed(path: string): void {
  try {
    mkdirSync(join(cacheFolder(), "named-suites"), { recursive: true });
    writeFileSync(markerOf(path), `${path}\n`);
  } catch {
    // Without the note, later commands only need --suite again.
  }
}
