import type { JSX } from "preact";
import type { ComparedScore, ComparedTask } from "../../../evaluator/compare.js";
import { count, percent, points } from "../../../formats/figures.js";
import type { Estimate } from "../../../formats/report.js";
import { aboutSuite, keyOf } from "../../../formats/suite-key.js";
import { comparisonVerdict, sideText } from "../../../views/run-facts.js";
import { IntervalBar } from "../../../views/run-summary.js";
import type { ComparisonView, RunListing } from "../../api.js";
import { change, link, type Query, type ViewProps } from "../address.js";
import { Choice, Pager, plainOptions, Toggle } from "../controls.js";
import { useApi } from "../requests.js";
import { NoRuns } from "../runs/runs-view.js";
import { Empty, Loaded, Title } from "../states.js";

const scoreText = (score: number): string => ["failed", "passed"][score] ?? percent(score);

/** A range takes the place of the interval, which leaves the undecided tasks out. */
const barOf = (score: ComparedScore): Estimate =>
  score.range ? { value: score.range[0], interval: score.range } : score;

function Flipped({ task, query }: { task: ComparedTask; query: Query }): JSX.Element {
  const { domain, uuid, question, a, b, divergence } = task;
  return (
    <a class="task" href={link("/compare/task", { ...query, ...keyOf(task), domain, uuid })}>
      <span class="task-line">
        <span class={`badge nowrap ${b > a ? "passed" : "failed"}`}>{`${scoreText(a)} → ${scoreText(b)}`}</span>
        <span class="question">{question}</span>
        <span class="muted">
          {divergence &&
            `differ at ${divergence.part === "answer" ? "the answer" : `call ${divergence.step}`} · `}
          {`${domain} · ${aboutSuite(task).label}`}
        </span>
      </span>
    </a>
  );
}

function Compared({ query }: { query: Query }): JSX.Element {
  const comparison = useApi<ComparisonView>("compare", query);
  return (
    <Loaded from={comparison}>
      {(found) => (
        <>
          <div class="card">
            <p class="headline">
              <strong>{found.unsettled ? "Not ranked" : `${points(found.difference)} points`}</strong>{" "}
              {!found.unsettled &&
                `B minus A; 95% interval ${found.interval.map(points).join(" to ")}, p = ${found.p_value.toPrecision(2)}`}
            </p>
            <p>{comparisonVerdict(found)}</p>
            {found.warnings.map((warning) => (
              <p key={warning} class="note">
                {warning}
              </p>
            ))}
            {(["a", "b"] as const).map((side) => (
              <p key={side} class="estimate">
                <strong>{side.toUpperCase()}</strong> <IntervalBar {...barOf(found[side])} />{" "}
                <span>{sideText(found[side])}</span>{" "}
                <a href={link("/run", { run: query[side] })}>{query[side]}</a>
              </p>
            ))}
            <p class="muted small">
              {`${count(found.n_paired)} paired task(s); ${count(found.n_left_out)} left out, being unscored or in one run only.`}
            </p>
          </div>
          <div class="heading">
            <h2>Tasks that flipped</h2>
            <Toggle
              label="Direction"
              value={query.show ?? ""}
              options={[
                ["", "All"],
                ["worse", `Worse in B: ${count(found.worse)}`],
                ["better", `Better in B: ${count(found.better)}`],
              ]}
              onChange={(show) => change({ show })}
            />
          </div>
          {found.flipped.total === 0 && <Empty>No task flipped.</Empty>}
          <div class="rows">
            {found.flipped.items.map((task) => (
              <Flipped key={`${aboutSuite(task).id}/${task.domain}/${task.uuid}`} task={task} query={query} />
            ))}
          </div>
          <Pager of={found.flipped} unit="tasks" />
        </>
      )}
    </Loaded>
  );
}

export function CompareView({ query }: ViewProps): JSX.Element {
  const runs = useApi<RunListing[]>("runs");
  const { a, b } = query;
  const body = (all: RunListing[]): JSX.Element => {
    const options = plainOptions(
      all.filter(({ parts }) => parts.some(({ score }) => score)).map(({ name }) => name),
    );
    if (options.length < 2) return <NoRuns text="A comparison needs two scored runs." />;
    return (
      <>
        <div class="filters">
          <Choice
            label="A, the baseline"
            none="Choose a run"
            value={a}
            options={options}
            onChange={(to) => change({ a: to })}
          />
          <Choice
            label="B, the new run"
            none="Choose a run"
            value={b}
            options={options}
            onChange={(to) => change({ b: to })}
          />
          <button type="button" onClick={() => change({ a: b, b: a })}>
            Swap
          </button>
        </div>
        {a && b ? (
          <Compared key={`${a}\n${b}`} query={query} />
        ) : (
          <Empty>
            Choose two runs to see which tasks flipped, and whether the difference is more than chance.
          </Empty>
        )}
      </>
    );
  };
  return (
    <>
      <Title>Compare</Title>
      <Loaded from={runs}>{body}</Loaded>
    </>
  );
}
