import type { JSX } from "preact";
import { CAUSE_LABELS, type TaskReport } from "../../../formats/report.js";
import { isSameSuite, keyOf } from "../../../formats/suite-key.js";
import { EndState } from "../../../views/end-state.js";
import { Badge, Context, Side, TaskDetail } from "../../../views/task-detail.js";
import type { About, RunTask, TaskId } from "../../api.js";
import { go, link, type Query, type ViewProps } from "../address.js";
import { trailOf } from "../domain-picker.js";
import { useApi } from "../requests.js";
import { ReviewPanel } from "../review/review-panel.js";
import { useShortcuts } from "../shortcuts.js";
import { Loaded, Problem, Title } from "../states.js";
import { Messages } from "./messages.js";
import { partOf } from "./run-view.js";

export function Outcome({ task: { status, cause } }: { task: TaskReport }): JSX.Element {
  return (
    <p class="outcome">
      <Badge word={status} /> {cause && CAUSE_LABELS[cause]}
    </p>
  );
}

function Attempt({ task, id }: { task: RunTask; id: Query }): JSX.Element {
  const { report, attempt } = task;
  const suite = keyOf(task);
  return (
    <>
      <Title>{report?.question ?? attempt?.question ?? ""}</Title>
      <div class={report && "with-review"}>
        <div>
          {report && (
            <div class="card">
              <Outcome task={report} />
              <Context task={report} suite={suite} />
              <TaskDetail task={report} suite={suite} />
            </div>
          )}
          {attempt && (
            <div class="card">
              <p>
                <Badge word={attempt.outcome} />{" "}
                <span class="muted">Gold and verdicts appear once the run is scored.</span>
              </p>
              <Problem text={attempt.error} />
              <Side title="Agent" calls={attempt.calls} answer={attempt.answer} />
              <EndState state={attempt.state} />
            </div>
          )}
          <Messages task={id} />
        </div>
        {report && <ReviewPanel task={report} suite={suite} id={id} />}
      </div>
    </>
  );
}

export function RunTaskView({ query }: ViewProps): JSX.Element {
  const loading = useApi<RunTask>("run/task", query, ({ report }) => !report);
  const { domain, uuid, ...list } = query;
  const task = loading.isStale ? undefined : loading.data;
  const about = useApi<About>("about");
  const canBeTried = task && about.data?.suites.some((suite) => isSameSuite(suite, task));
  const address = (id: TaskId): string => link("/run/task", { ...query, ...id });
  const turn = (id: TaskId | undefined): (() => void) | undefined => id && (() => go(address(id)));
  useShortcuts({ n: turn(task?.next), p: turn(task?.previous) });
  const step = (label: string, key: string, id: TaskId | undefined): JSX.Element => (
    <button type="button" aria-disabled={!id} aria-keyshortcuts={key} onClick={turn(id)}>
      {label} <kbd>{key}</kbd>
    </button>
  );
  return (
    <>
      <div class="heading">
        <p class="trail">
          <a href={link("/run", list)}>{query.run}</a>
          {task && trailOf(task, domain)}
        </p>
        {canBeTried && (
          <a class="button" href={link("/task", { ...keyOf(task), domain, uuid })}>
            Try it yourself
          </a>
        )}
        {step("Previous", "P", task?.previous)}
        {step("Next", "N", task?.next)}
      </div>
      <Loaded from={{ ...loading, data: task }}>
        {(found) => <Attempt key={`${domain}/${uuid}`} task={found} id={{ ...partOf(query), domain, uuid }} />}
      </Loaded>
    </>
  );
}
