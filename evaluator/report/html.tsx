import { renderToString } from "preact-render-to-string";
import type { Results } from "../../formats/report.js";
import { readTaskReports } from "../../formats/report-files.js";
import { runTitle } from "../../views/run-facts.js";
import { anchorOf, PartScores, RunSummary } from "../../views/run-summary.js";
import { staticPage } from "../../views/static-page.js";
import { Context, TaskDetail, TaskLine } from "../../views/task-detail.js";

/** Beyond this many tasks a page gets too slow to open. Those that did not pass have first claim. */
const MAX_TASKS_ON_A_PAGE = 2000;

export interface ScoredRun {
  folder: string;
  results: Results;
}

/** One file with no script and no outside resource. */
export function htmlReport(runs: ScoredRun[]): Iterable<string> {
  function* body(): Generator<string> {
    yield "<h1>Toolgauge report</h1>";
    if (runs.length > 1) yield renderToString(<PartScores runs={runs.map(({ results }) => results)} />);
    for (const run of runs) yield* section(run);
  }
  return staticPage("Toolgauge report", body());
}

function* section({ folder, results }: ScoredRun): Generator<string> {
  const { n_samples, n_correct } = results.summary;
  const note =
    n_samples > MAX_TASKS_ON_A_PAGE &&
    `Only ${MAX_TASKS_ON_A_PAGE} tasks are shown. tasks.csv and toolgauge explore have them all.`;
  const head = (
    <>
      <h2 id={anchorOf(results)}>{runTitle(results)}</h2>
      <RunSummary results={results} />
      <h3>Tasks</h3>
      {note && <p class="muted">{note}</p>}
      <label class="inline">
        <input type="checkbox" class="hide-passed" /> Hide the tasks that passed
      </label>
    </>
  );
  yield `<section>${renderToString(head)}`;
  const others = Math.min(n_samples - n_correct, MAX_TASKS_ON_A_PAGE);
  const room = { passed: MAX_TASKS_ON_A_PAGE - others, others };
  for (const task of readTaskReports(folder)) {
    if (room[task.status === "passed" ? "passed" : "others"]-- > 0) {
      yield renderToString(
        <details class={`task ${task.status}`}>
          <summary>
            <TaskLine task={task} />
          </summary>
          <Context task={task} suite={results} />
          <TaskDetail task={task} suite={results} />
        </details>,
      );
    }
    if (room.passed <= 0 && room.others <= 0) break;
  }
  yield "</section>";
}
