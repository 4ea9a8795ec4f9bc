import { statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { openDataset } from "../../library/open-dataset.js";
import { openSuite, ownSuiteIn } from "../../library/open-suite.js";
import type { VerifyOptions } from "../../library/verify.js";
import { startExplorer } from "../../tools-explorer/explorer.js";
import { boardsOf, writeLeaderboardSite } from "../../tools-explorer/server/leaderboard-site.js";
import { suiteSource } from "../../tools-explorer/server/named-suite.js";
import { RunStore } from "../../tools-explorer/server/run-store.js";
import { RunVerifier } from "../../tools-explorer/server/run-verifier.js";
import type { Source } from "../../tools-explorer/server/source.js";
import { datasetSource } from "../../tools-explorer/server/vakra/dataset-source.js";
import { InputError } from "../../util/errors.js";
import { shellWord } from "../../util/shell-word.js";
import { whenInterrupted } from "../interrupt.js";
import {
  addConnectionFlags,
  type EnvironmentFlags,
  environmentOptions,
  type SuiteFlags,
  suiteOption,
  wholeNumber,
} from "../options.js";
import { print, printNotice } from "../output.js";

interface Flags extends EnvironmentFlags, SuiteFlags {
  port: number;
  runs: string;
  export?: string;
}

export function define(command: Command): void {
  addConnectionFlags(command)
    .addOption(suiteOption("the suite whose tasks and tools to try (default: vakra)"))
    .option("--port <n>", "0 picks a free one", wholeNumber(0, 65535), 7860)
    .option("--runs <dir>", "the folder that holds the runs", "output")
    .option("--export <dir>", "write the leaderboard there as a static site, and exit")
    .action(async (flags: Flags) => {
      const runs = statSync(flags.runs, { throwIfNoEntry: false });
      if (runs && !runs.isDirectory())
        throw new InputError(`${flags.runs} is not a folder.`, "Give --runs the folder that holds the runs.");
      const options = { ...environmentOptions(flags), suite: ownSuiteIn(flags) };
      if (flags.export) return exportLeaderboard(flags.runs, options, flags.export);
      const source = await openSource(options);
      const stopped = whenInterrupted();
      const server = await startExplorer(source, { ...options, port: flags.port, runs: flags.runs });
      print(`Exploring ${source.name} at ${server.url}`);
      if (!runs) printNotice(`${flags.runs} does not exist yet. Runs appear as they are written there.`);
      await stopped;
      await server.close();
    });
}

async function openSource(options: VerifyOptions): Promise<Source> {
  if (options.suite === undefined) return datasetSource(await openDataset(options), options);
  return suiteSource(await openSuite(options.suite), options.toolTimeoutSeconds);
}

async function exportLeaderboard(runs: string, options: VerifyOptions, folder: string): Promise<void> {
  // Verifying would hide a mistake in the suite's name or file.
  if (options.suite !== undefined) await (await openSuite(options.suite)).close();
  const boards = await boardsOf(new RunStore(runs), new RunVerifier(options));
  if (boards.length === 0)
    throw new InputError(`${runs} holds no scored run.`, "Name the folder that holds the runs with --runs.");
  writeLeaderboardSite(folder, boards);
  for (const { run, verification } of boards.flatMap(({ entries }) => entries)) {
    if (verification !== "verified")
      printNotice(`${run} is marked as not verified. See why: toolgauge verify ${shellWord(join(runs, run))}`);
  }
  print(`Leaderboard: ${join(folder, "index.html")}`);
}
