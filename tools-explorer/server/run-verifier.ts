import { readdirSync } from "node:fs";
import { join } from "node:path";
import pLimit from "p-limit";
import type { Trust } from "../../formats/boards.js";
import { trustIn, type VerifyOptions } from "../../library/verify.js";
import { FileCache } from "./file-cache.js";
import { type FoundRun, withRepeats } from "./run-folders.js";

const MAX_KEPT_RUNS = 2000;

/** Verifies runs one at a time, and each again only when one of its files has changed. */
export class RunVerifier {
  private readonly verdicts = new FileCache<Promise<Trust>>(MAX_KEPT_RUNS);
  private readonly oneAtATime = pLimit(1);
  private readonly closing = new AbortController();

  constructor(private readonly options: VerifyOptions) {}

  trustIn(run: FoundRun): Promise<Trust> {
    const folders = [run.path, ...run.folders.flatMap(withRepeats)];
    const files = folders.flatMap((folder) => [...filesIn(folder), ...filesIn(join(folder, "report"))]);
    return this.verdicts.get(files, () => this.oneAtATime(() => this.verify(run.path)));
  }

  close(): void {
    this.closing.abort();
  }

  /** A run is held against the dataset or suite that it names, and failing that against the explorer's. */
  private async verify(path: string): Promise<Trust> {
    const options = { ...this.options, split: undefined, signal: this.closing.signal };
    const trust = await trustIn(path, { ...options, data: undefined, suite: undefined });
    const hasOwn = options.data !== undefined || options.suite !== undefined;
    return trust === "unverifiable" && hasOwn ? trustIn(path, options) : trust;
  }
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.isDirectory())
      .map(({ name }) => join(folder, name));
  } catch {
    return [];
  }
}
