import type { JSX } from "preact";
import type { Outcome } from "../../../formats/journal.js";
import { aboutSuite, isSameSuite, keyOf, rankedWith } from "../../../formats/suite-key.js";
import { causeCounts } from "../../../views/run-facts.js";
import { RunSummary } from "../../../views/run-summary.js";
import { TaskLine } from "../../../views/task-detail.js";
import type { Page, RunView, TaskRow } from "../../api.js";
import { change, here, link, type Query, type ViewProps } from "../address.js";
import { Choice, type Option, Pager, plainOptions, Search } from "../controls.js";
import { useApi } from "../requests.js";
import { Empty, Loaded, Title } from "../states.js";
import { Progress } from "./runs-view.js";

/** The part of a query that says which run, suite and repeat is meant. */
export const partOf = ({ run, capability, suite, repeat }: Query): Query => ({
  run,
  capability,
  suite,
  repeat,
});

const STATUSES = plainOptions(["passed", "failed", "unscored"]);
const ENDINGS: Record<Outcome, string> = {
  answered: "answered",
  agent_error: "agent error",
  time_limit: "time limit",
  iteration_limit: "iteration limit",
  tool_call_limit: "tool call limit",
  step_limit: "step limit",
  token_limit: "token limit",
  context_limit: "context limit",
  reply_cut: "reply cut",
  refused: "content filter",
  harness_fault: "harness fault",
};

const ADVICE = {
  running: "Tasks appear as they end. Scores follow when the run is over.",
  stopped:
    "Nothing has been written for a while. Resume the run, or score what there is with toolgauge evaluate.",
  finished: "Every task has ended. If no score follows, run toolgauge evaluate where there is gold.",
  scored: "",
};

function Tasks({ view: { results, domains, part }, query }: { view: RunView; query: Query }): JSX.Element {
  const tasks = useApi<Page<TaskRow>>("run/tasks", query, () => part.state === "running");
  const causes = results ? causeCounts(results).map(({ cause, label }): Option => [cause, label]) : [];
  const choice = (label: string, name: string, options: Option[]): JSX.Element => (
    <Choice
      label={label}
      none="any"
      value={query[name]}
      options={options}
      onChange={(to) => change({ [name]: to })}
    />
  );
  return (
    <>
      <h2>Tasks</h2>
      <div class="filters">
        {choice("Outcome", "status", results ? STATUSES : Object.entries(ENDINGS))}
        {results && choice("Cause", "cause", causes)}
        {choice("Domain", "in", plainOptions(domains))}
        <Search label="Search questions, answers, reasons and tools" value={query.q} />
      </div>
      <Loaded from={tasks}>
        {(page) => (
          <>
            {page.total === 0 && (
              <Empty>{part.done > 0 ? "No task matches these filters." : "No task has ended yet."}</Empty>
            )}
            <div class="rows">
              {page.items.map(({ domain, uuid, ...task }) => (
                <a key={`${domain}/${uuid}`} class="task" href={link("/run/task", { ...query, domain, uuid })}>
                  <TaskLine task={{ domain, ...task }} />
                </a>
              ))}
            </div>
            <Pager of={page} unit="tasks" />
          </>
        )}
      </Loaded>
    </>
  );
}

function Overview({ view, query }: { view: RunView; query: Query }): JSX.Element {
  const { listing, part, repeats, results } = view;
  const isAlone = rankedWith(part).length === 1;
  const repeatNames = Array.from({ length: repeats }, (_, at) => String(at + 1));
  return (
    <>
      <p class="muted">{`Agent ${listing.agent} on ${isAlone ? aboutSuite(part).label : `dataset ${listing.dataset}`}`}</p>
      <div class="heading">
        {!isAlone && (
          <nav class="tabs" aria-label="Capabilities">
            {listing.parts.map((other) => (
              <a
                key={aboutSuite(other).id}
                href={link("/run", { run: listing.name, ...keyOf(other) })}
                aria-current={isSameSuite(other, part) ? "true" : undefined}
              >
                {aboutSuite(other).shortTitle}
              </a>
            ))}
          </nav>
        )}
        {repeats > 1 && (
          <Choice
            label="Repeat"
            value={query.repeat ?? 1}
            options={plainOptions(repeatNames)}
            onChange={(repeat) => change({ repeat })}
          />
        )}
      </div>
      {results ? (
        <RunSummary results={results} causeLink={(cause) => here({ cause, status: undefined })} />
      ) : (
        <div class="card">
          <p class="score strong">
            <Progress part={part} />
          </p>
          <p class="muted">{ADVICE[part.state]}</p>
        </div>
      )}
      <Tasks key={part.state} view={view} query={query} />
    </>
  );
}

export function RunPage({ query }: ViewProps): JSX.Element {
  const run = useApi<RunView>(
    "run",
    partOf(query),
    ({ listing, results }) => !results || listing.parts.some(({ score }) => !score),
  );
  return (
    <>
      <div class="heading">
        <Title>{`Run ${query.run ?? ""}`}</Title>
        {run.data?.results && (
          <>
            <a class="button" href={link("/compare", { b: query.run })}>
              Compare
            </a>
            <a class="button" href={link("/run/reviews", partOf(query))}>
              Reviews
            </a>
          </>
        )}
      </div>
      <Loaded from={run}>{(view) => <Overview view={view} query={query} />}</Loaded>
    </>
  );
}
