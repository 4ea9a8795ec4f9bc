import { type JSX, render } from "preact";
import { useErrorBoundary, useLayoutEffect, useRef } from "preact/hooks";
import { messageOf } from "../../util/errors.js";
import type { ViewPath } from "../view-paths.js";
import { useAddress, type ViewProps } from "./address.js";
import { CompareTaskView } from "./compare/compare-task-view.js";
import { CompareView } from "./compare/compare-view.js";
import { LeaderboardView } from "./leaderboard-view.js";
import { ReviewsView } from "./review/reviews-view.js";
import { RunTaskView } from "./runs/run-task-view.js";
import { RunPage } from "./runs/run-view.js";
import { RunsView } from "./runs/runs-view.js";
import { Empty, Problem, Title } from "./states.js";
import { TaskView } from "./tasks/task-view.js";
import { TasksView } from "./tasks/tasks-view.js";
import { ToolsView } from "./tools/tools-view.js";

const SECTIONS = {
  Runs: "/",
  Compare: "/compare",
  Leaderboard: "/leaderboard",
  Tasks: "/tasks",
  Tools: "/tools",
};

const VIEWS: Record<ViewPath, [section: keyof typeof SECTIONS, view: (props: ViewProps) => JSX.Element]> = {
  "/": ["Runs", RunsView],
  "/run": ["Runs", RunPage],
  "/run/task": ["Runs", RunTaskView],
  "/run/reviews": ["Runs", ReviewsView],
  "/compare": ["Compare", CompareView],
  "/compare/task": ["Compare", CompareTaskView],
  "/leaderboard": ["Leaderboard", LeaderboardView],
  "/tasks": ["Tasks", TasksView],
  "/task": ["Tasks", TaskView],
  "/tools": ["Tools", ToolsView],
};

function NoView(): JSX.Element {
  return (
    <>
      <Title>No such page</Title>
      <Empty>
        Check the address, or start from the <a href="/">list of runs</a>.
      </Empty>
    </>
  );
}

/** A file that was edited by hand can break a view. The rest of the app should still work. */
function Guarded({ children }: { children: JSX.Element }): JSX.Element {
  const [error, reset] = useErrorBoundary();
  return error ? <Problem text={`This page cannot be shown: ${messageOf(error)}`} retry={reset} /> : children;
}

function App(): JSX.Element {
  const { path, query } = useAddress();
  const [section, View] = VIEWS[path as ViewPath] ?? [undefined, NoView];
  const main = useRef<HTMLElement>(null);
  const shown = useRef(path);
  // As after a page load, a new view starts at its top, for the keyboard too.
  useLayoutEffect(() => {
    if (shown.current === path) return;
    shown.current = path;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [path]);
  return (
    <>
      <header>
        <strong>Toolgauge</strong>
        <nav aria-label="Views">
          {Object.entries(SECTIONS).map(([name, address]) => (
            <a key={name} href={address} aria-current={name === section ? "page" : undefined}>
              {name}
            </a>
          ))}
        </nav>
      </header>
      <main ref={main} tabIndex={-1}>
        <Guarded key={path}>
          <View query={query} />
        </Guarded>
      </main>
    </>
  );
}

render(<App />, document.getElementById("app") as HTMLElement);
