import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { TaskReport } from "../../../formats/report.js";
import { aboutSuite } from "../../../formats/suite-key.js";
import { Context, GoldSide, TaskDetail } from "../../../views/task-detail.js";
import type { About, Question, Step } from "../../api.js";
import { link, type Query, type ViewProps } from "../address.js";
import { WithDomain } from "../domain-picker.js";
import { send, useAction, useApi } from "../requests.js";
import { Outcome } from "../runs/run-task-view.js";
import { Loaded, Problem, Title } from "../states.js";
import { Bench } from "../tools/bench.js";
import { ownCalls, type Target, useSession } from "../tools/use-session.js";

function Gold({ target }: { target: Target }): JSX.Element {
  const gold = useApi<TaskReport["gold"]>("gold", target);
  return (
    <div class="card">
      <Loaded from={gold}>{(found) => <GoldSide gold={found} suite={target} />}</Loaded>
    </div>
  );
}

function Answer({ target, steps }: { target: Target; steps: Step[] }): JSX.Element {
  const [answer, setAnswer] = useState("");
  const [report, setReport] = useState<TaskReport>();
  const scoring = useAction();
  const calls = ownCalls(target, steps);
  const score = (event: Event): void => {
    event.preventDefault();
    scoring.run(async () => setReport(await send("POST", "/api/score", { ...target, answer, calls })));
  };
  return (
    <div class="card">
      <form class="filters" onSubmit={score}>
        <label class="field wide">
          <span>Your answer</span>
          <input required value={answer} onInput={(event) => setAnswer(event.currentTarget.value)} />
        </label>
        <button type="submit" class="primary" aria-disabled={scoring.isBusy}>
          Score and show gold
        </button>
      </form>
      <p class="muted small">{`Your ${calls.length} call(s) are replayed and judged by the strict rules, as an agent's are.`}</p>
      <Problem text={scoring.error} />
      <div aria-live="polite">{report && <Outcome task={report} />}</div>
      {report && <TaskDetail task={report} suite={target} who="You" />}
    </div>
  );
}

function Trial({ target, query, about }: { target: Target; query: Query; about: About }): JSX.Element {
  const session = useSession(target);
  return (
    <>
      <h2>Try it yourself</h2>
      <Bench session={session} target={target} query={query} about={about}>
        {" "}
        <Answer key={session.bench?.id} target={target} steps={session.bench?.steps ?? []} />
      </Bench>
    </>
  );
}

function Task({ target, query, about }: { target: Target; query: Query; about: About }): JSX.Element {
  const question = useApi<Question>("task", target);
  const [isRevealed, setRevealed] = useState(false);
  const { capability, domain } = target;
  return (
    <>
      <div class="heading">
        <p class="trail">
          <a href={link("/tasks", { capability, domain })}>Tasks</a>
          {` › ${aboutSuite(target).shortTitle} › ${domain}`}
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
            <Trial target={target} query={query} about={about} />
          </>
        )}
      </Loaded>
    </>
  );
}

export function TaskView({ query }: ViewProps): JSX.Element {
  return (
    <WithDomain query={query} of="tasks">
      {(place, _, about) => {
        const target = { ...place, uuid: query.uuid };
        return <Task key={JSON.stringify(target)} target={target} query={query} about={about} />;
      }}
    </WithDomain>
  );
}
