import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { TaskReport } from "../../../formats/report.js";
import { keyOf } from "../../../formats/suite-key.js";
import { Context, GoldSide, hasGold, TaskDetail } from "../../../views/task-detail.js";
import type { Question, Workbench } from "../../api.js";
import { ownCalls } from "../../own-calls.js";
import { link, type Query, type ViewProps } from "../address.js";
import { type Chosen, trailOf, WithDomain } from "../domain-picker.js";
import { send, useAction, useApi } from "../requests.js";
import { Outcome } from "../runs/run-task-view.js";
import { Loaded, Problem, Title } from "../states.js";
import { Bench } from "../tools/bench.js";
import { type Target, useSession } from "../tools/use-session.js";

function Gold({ target }: { target: Target }): JSX.Element {
  const gold = useApi<TaskReport["gold"]>("gold", target);
  return (
    <div class="card">
      <Loaded from={gold}>
        {(found) =>
          hasGold(found, target) ? (
            <GoldSide gold={found} suite={target} />
          ) : (
            <p class="muted">
              The suite gives no gold answer or calls here. Score an attempt to see its checks.
            </p>
          )
        }
      </Loaded>
    </div>
  );
}

function Answer({
  suite,
  bench,
  startOver,
}: {
  suite: Chosen;
  bench: Workbench;
  startOver(): void;
}): JSX.Element {
  const [answer, setAnswer] = useState("");
  const [report, setReport] = useState<TaskReport>();
  const scoring = useAction();
  const calls = ownCalls(suite, bench.steps).length;
  const explanation = suite.hasState
    ? `Scoring ends the attempt. Your ${calls} call(s) and the end state are checked as an agent's are.`
    : `Your ${calls} call(s) are replayed and judged by the strict rules, as an agent's are.`;
  const score = (event: Event): void => {
    event.preventDefault();
    scoring.run(async () => setReport(await send("POST", "/api/session/score", { session: bench.id, answer })));
  };
  return (
    <div class="card">
      <form class="filters" onSubmit={score}>
        <label class="field wide">
          <span>Your answer</span>
          <input
            required={!suite.hasState}
            value={answer}
            onInput={(event) => setAnswer(event.currentTarget.value)}
          />
        </label>
        <button type="submit" class="primary" aria-disabled={scoring.isBusy}>
          Score and show gold
        </button>
        {report && suite.hasState && (
          <button type="button" onClick={startOver}>
            Try the task again
          </button>
        )}
      </form>
      <p class="muted small">{explanation}</p>
      <Problem text={scoring.error} />
      <div aria-live="polite">{report && <Outcome task={report} />}</div>
      {report && <TaskDetail task={report} suite={suite} who="You" />}
    </div>
  );
}

function Trial({ target, query, suite }: { target: Target; query: Query; suite: Chosen }): JSX.Element {
  const session = useSession(target, suite);
  return (
    <>
      <h2>Try it yourself</h2>
      <Bench session={session} target={target} query={query} suite={suite}>
        {session.bench && (
          <Answer key={session.bench.id} suite={suite} bench={session.bench} startOver={session.startOver} />
        )}
      </Bench>
    </>
  );
}

function Task({ target, query, suite }: { target: Target; query: Query; suite: Chosen }): JSX.Element {
  const question = useApi<Question>("task", target);
  const [isRevealed, setRevealed] = useState(false);
  const { domain } = target;
  return (
    <>
      <div class="heading">
        <p class="trail">
          <a href={link("/tasks", { ...keyOf(target), domain })}>Tasks</a>
          {trailOf(target, domain)}
        </p>
        <button type="button" aria-expanded={isRevealed} onClick={() => setRevealed(!isRevealed)}>
          {isRevealed ? "Hide gold" : "Reveal gold"}
        </button>
      </div>
      <Loaded from={question}>
        {(task) => (
          <>
            <Title>{task.question}</Title>
            <Context task={task} suite={target} />
            {isRevealed && <Gold target={target} />}
            <Trial target={target} query={query} suite={suite} />
          </>
        )}
      </Loaded>
    </>
  );
}

export function TaskView({ query }: ViewProps): JSX.Element {
  return (
    <WithDomain query={query} of="tasks">
      {(place, _, suite) => {
        const target = { ...place, uuid: query.uuid };
        return <Task key={JSON.stringify(target)} target={target} query={query} suite={suite} />;
      }}
    </WithDomain>
  );
}
