import { statSync } from "node:fs";
import { join } from "node:path";
import type { Command } from "commander";
import { openDataset } from "../../library/open-dataset.js";
import { startExplorer } from "../../tools-explorer/explorer.js";
import { boardsOf, writeLeaderboardSite } from "../../tools-explorer/server/leaderboard-site.js";
import { RunStore } from "../../tools-explorer/server/run-store.js";
import { RunVerifier } from "../../tools-explorer/server/run-verifier.js";
import { InputError } from "../../util/errors.js";
import { shellWord } from "../../util/shell-word.js";
import { whenInterrupted } from "../interrupt.js";
import { addConnectionFlags, type EnvironmentFlags, environmentOptions, wholeNumber } from "../options.js";
import { print, remark } from "../output.js";

interface Flags extends EnvironmentFlags {
  port: number;
  runs: string;
  export?: string;
}

export function define(command: Command): void {
  addConnectionFlags(command)
    .option("--port <n>", "0 picks a free one", wholeNumber(0, 65535), 7860)
    .option("--runs <dir>", "the folder that holds the runs", "output")
    .option("--export <dir>", "write the leaderboard there as a static site, and exit")
    .action(async (flags: Flags) => {
      const runs = statSync(flags.runs, { throwIfNoEntry: false });
      if (runs && !runs.isDirectory())
        throw new InputError(`${flags.runs} is not a folder.`, "Give --runs the folder that holds the runs.");
      if (flags.export) return exportLeaderboard(flags, flags.export);
      const dataset = await openDataset(flags);
      const stopped = whenInterrupted();
      const server = await startExplorer(dataset, { ...flags, ...environmentOptions(flags) });
      print(`Exploring ${dataset.manifest.name} at ${server.url}`);
      if (!runs) remark(`${flags.runs} does not exist yet. Runs appear as they are written there.`);
      await stopped;
      await server.close();
    });
}

async function exportLeaderboard(flags: Flags, folder: string): Promise<void> {
  const { runs } = flags;
  const boards = await boardsOf(new RunStore(runs), new RunVerifier(environmentOptions(flags)));
  if (boards.length === 0)
    throw new InputError(`${runs} holds no scored run.`, "Name the folder that holds the runs with --runs.");
  writeLeaderboardSite(folder, boards);
  for (const { run, verification } of boards.flatMap(({ entries }) => entries)) {
    if (verification !== "verified")
      remark(`${run} is marked as not verified. See why: toolgauge verify ${shellWord(join(runs, run))}`);
  }
  print(`Leaderboard: ${join(folder, "index.html")}`);
}
