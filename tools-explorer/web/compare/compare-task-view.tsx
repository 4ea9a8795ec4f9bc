import type { JSX } from "preact";
import type { TaskReport } from "../../../formats/report.js";
import { keyOf, type SuiteKey } from "../../../formats/suite-key.js";
import { EndState } from "../../../views/end-state.js";
import { Context, differences, GoldSide, Side, Verdicts } from "../../../views/task-detail.js";
import type { RunTask } from "../../api.js";
import { link, type ViewProps } from "../address.js";
import { useApi } from "../requests.js";
import { Outcome } from "../runs/run-task-view.js";
import { Empty, Loaded, Title } from "../states.js";

/** One task as two runs did it, beside gold. */
export function CompareTaskView({ query }: ViewProps): JSX.Element {
  const { capability, suite, domain, uuid, ...comparison } = query;
  const id = { capability, suite, domain, uuid };
  const first = useApi<RunTask>("run/task", { ...id, run: query.a });
  const second = useApi<RunTask>("run/task", { ...id, run: query.b });
  const both = (key: SuiteKey, a: TaskReport | undefined, b: TaskReport | undefined): JSX.Element => {
    if (!a || !b) return <Empty>Both runs must be scored first.</Empty>;
    const sides = [
      { letter: "A", run: query.a, task: a },
      { letter: "B", run: query.b, task: b },
    ];
    return (
      <>
        <Context task={a} suite={key} />
        <div class="sides verdicts">
          {sides.map(({ letter, run, task }) => (
            <div key={letter} class="card">
              <h2>
                {letter}: <a href={link("/run/task", { ...id, run })}>{run}</a>
              </h2>
              <Outcome task={task} />
              <Verdicts task={task} />
              <EndState state={task.state} />
            </div>
          ))}
        </div>
        <div class="card sides">
          {sides.map(({ letter, run, task }) => (
            <Side
              key={letter}
              title={`${letter}: ${run}`}
              calls={task.calls}
              answer={task.answer}
              difference={differences(task)[0]}
            />
          ))}
          <GoldSide gold={a.gold} suite={key} difference={differences(a)[1] ?? differences(b)[1]} />
        </div>
      </>
    );
  };
  return (
    <>
      <p class="trail">
        <a href={link("/compare", comparison)}>{`${query.a} against ${query.b}`}</a> › {domain}
      </p>
      <Title>{first.data?.report?.question ?? "A task in two runs"}</Title>
      <Loaded from={first}>
        {(a) => <Loaded from={second}>{(b) => both(keyOf(a), a.report, b.report)}</Loaded>}
      </Loaded>
    </>
  );
}
