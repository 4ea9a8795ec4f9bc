import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { renderToString } from "preact-render-to-string";
import { rankRuns } from "../../evaluator/leaderboard.js";
import type { Board, Trust } from "../../formats/boards.js";
import { compiledPath } from "../../util/package-info.js";
import { writeJsonFile, writeTextFile } from "../../util/write-file.js";
import { Boards } from "../../views/boards.js";
import { staticPage } from "../../views/static-page.js";
import type { RunStore } from "./run-store.js";
import type { RunVerifier } from "./run-verifier.js";

const FORMAT = { format: "toolgauge-leaderboard", version: 1 };

/** With `patienceMs`, a run that takes longer than that to verify is listed as pending. */
export async function boardsOf(runs: RunStore, verifier: RunVerifier, patienceMs?: number): Promise<Board[]> {
  const tooLong = patienceMs === undefined ? [] : [sleep<Trust>(patienceMs, "pending", { ref: false })];
  const named = runs.all().map(async (run) => {
    const { name, updated, problem } = runs.listing(run);
    const results = problem ? [] : run.folders.flatMap((folder) => runs.results(folder) ?? []);
    const verification =
      results.length > 0 ? await Promise.race([verifier.trustIn(run), ...tooLong]) : undefined;
    return { name, date: updated.slice(0, 10), results, verification };
  });
  return rankRuns(await Promise.all(named));
}

/** One file that needs no server. It holds scores and names, and no task, answer or gold. */
export function leaderboardPage(boards: Board[]): string {
  const body = ["<h1>Leaderboard</h1>", renderToString(<Boards boards={boards} />)];
  return [...staticPage("Leaderboard", body, readFileSync(compiledPath("web/static-plots.js"), "utf8"))].join(
    "",
  );
}

export function writeLeaderboardSite(folder: string, boards: Board[]): void {
  writeTextFile(join(folder, "index.html"), leaderboardPage(boards));
  writeJsonFile(join(folder, "leaderboard.json"), { ...FORMAT, boards });
}
