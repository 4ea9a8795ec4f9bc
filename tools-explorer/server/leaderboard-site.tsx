import { readFileSync } from "node:fs";
import { join } from "node:path";
import { renderToString } from "preact-render-to-string";
import { type Board, rankRuns } from "../../evaluator/leaderboard.js";
import { compiledPath } from "../../formats/package-info.js";
import { writeJsonFile, writeTextFile } from "../../formats/write-file.js";
import { Boards } from "../../views/boards.js";
import { staticPage } from "../../views/static-page.js";
import type { RunStore } from "./run-store.js";

const FORMAT = { format: "toolgauge-leaderboard", version: 1 };

export function boardsOf(runs: RunStore): Board[] {
  return rankRuns(
    runs.all().flatMap((run) => {
      const { name, updated, problem } = runs.listing(run);
      const results = problem ? [] : run.folders.flatMap((folder) => runs.results(folder) ?? []);
      return { name, date: updated.slice(0, 10), results };
    }),
  );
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
