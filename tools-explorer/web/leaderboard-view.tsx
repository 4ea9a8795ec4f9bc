import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import type { Board } from "../../formats/boards.js";
import { Boards } from "../../views/boards.js";
import { link } from "./address.js";
import { drawPlots } from "./plots.js";
import { useApi } from "./requests.js";
import { NoRuns } from "./runs/runs-view.js";
import { Loaded, Title } from "./states.js";

const hasPending = (boards: Board[]): boolean =>
  boards.some(({ entries }) => entries.some(({ verification }) => verification === "pending"));

export function LeaderboardView(): JSX.Element {
  const boards = useApi<Board[]>("leaderboard", {}, hasPending);
  useLayoutEffect(drawPlots, [boards.data]);
  return (
    <>
      <div class="heading">
        <Title>Leaderboard</Title>
        {Boolean(boards.data?.length) && (
          <a class="button" href="/api/leaderboard.html" download>
            Export as a static page
          </a>
        )}
      </div>
      <Loaded from={boards}>
        {(all) =>
          all.length === 0 ? (
            <NoRuns text="No run has been scored yet." />
          ) : (
            <Boards boards={all} runLink={(run) => link("/run", { run })} />
          )
        }
      </Loaded>
    </>
  );
}
