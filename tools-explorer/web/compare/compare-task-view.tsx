import type { JSX } from "preact";
import { Context, TaskDetail } from "../../../views/task-detail.js";
import type { RunTask } from "../../api.js";
import { link, type ViewProps } from "../address.js";
import { useApi } from "../requests.js";
import { Outcome } from "../runs/run-task-view.js";
import { Loaded, Title } from "../states.js";

/** One task as two runs did it, each beside gold. */
export function CompareTaskView({ query }: ViewProps): JSX.Element {
  const { capability, domain, uuid, ...comparison } = query;
  const id = { capability, domain, uuid };
  const sides = [
    { name: "A", run: query.a, loading: useApi<RunTask>("run/task", { ...id, run: query.a }) },
    { name: "B", run: query.b, loading: useApi<RunTask>("run/task", { ...id, run: query.b }) },
  ];
  const task = sides[0]?.loading.data?.report;
  return (
    <>
      <p class="trail">
        <a href={link("/compare", comparison)}>{`${query.a} against ${query.b}`}</a> › {domain}
      </p>
      <Title>{task?.question ?? "A task in two runs"}</Title>
      {task && <Context task={task} />}
      {sides.map(({ name, run, loading }) => (
        <div key={name} class="card">
          <div class="heading">
            <h2>
              {name}: <a href={link("/run/task", { ...id, run })}>{run}</a>
            </h2>
            {loading.data?.report && <Outcome task={loading.data.report} />}
          </div>
          <Loaded from={loading}>
            {({ report }) =>
              report ? <TaskDetail task={report} who={`Run ${name}`} /> : <p>This run is not scored.</p>
            }
          </Loaded>
        </div>
      ))}
    </>
  );
}
