import type { JSX } from "preact";
import { count, dollars, percent, span } from "../../../formats/figures.js";
import { aboutSuite, isSameSuite, keyOf, rankedWith } from "../../../formats/suite-key.js";
import { IntervalBar } from "../../../views/run-summary.js";
import { Head, Scrolling } from "../../../views/table.js";
import type { PartListing, RunListing } from "../../api.js";
import { pageOf } from "../../paging.js";
import { matcher } from "../../search.js";
import { link, type ViewProps } from "../address.js";
import { Pager, Search } from "../controls.js";
import { useApi } from "../requests.js";
import { Empty, Loaded, Title } from "../states.js";

const STATES = { running: "running", stopped: "stopped", finished: "not scored", scored: "scored" };

export function NoRuns({ text }: { text: string }): JSX.Element {
  return (
    <Empty>
      <p class="strong">{text}</p>
      <p>Make one with this command, or name another folder with --runs.</p>
      <pre>benchmark-runner --capability 1 2 3 4 --agent baseline --output output/baseline</pre>
    </Empty>
  );
}

export function Progress({ part: { state, done, tasks } }: { part: PartListing }): JSX.Element {
  return (
    <>
      <span class="nowrap">{`${STATES[state]}, ${count(done)} of ${count(tasks)}`}</span>
      <progress aria-label="Tasks done" value={done} max={tasks} />
    </>
  );
}

interface Column {
  title: string;
  partOf(run: RunListing): PartListing | undefined;
}

/** Suites that are ranked together have a column each. All others share one. */
function columnsOf({ parts: [first] }: RunListing): Column[] {
  const together = first ? rankedWith(first) : [];
  if (together.length <= 1) return [{ title: "Score", partOf: ({ parts }) => parts[0] }];
  return together.map((key) => ({
    title: aboutSuite(key).shortTitle,
    partOf: ({ parts }) => parts.find((part) => isSameSuite(part, key)),
  }));
}

interface RunTable {
  columns: Column[];
  runs: RunListing[];
}

/** Runs with the same columns share a table. One that cannot be read needs none, and joins the first. */
function tablesOf(runs: RunListing[]): RunTable[] {
  const readable = runs.find(({ parts }) => parts.length > 0);
  const tables = new Map<string, RunTable>();
  for (const run of runs) {
    const columns = columnsOf(run.parts.length > 0 ? run : (readable ?? run));
    const titles = columns.map(({ title }) => title).join();
    const table = tables.get(titles) ?? { columns, runs: [] };
    table.runs.push(run);
    tables.set(titles, table);
  }
  return [...tables.values()];
}

function Row({ run, columns }: { run: RunListing; columns: Column[] }): JSX.Element {
  const { name, agent, dataset, updated, cost_usd, problem } = run;
  const cells = columns.map(({ title, partOf }) => {
    const part = partOf(run);
    if (!part)
      return (
        <td key={title} class="muted absent">
          –
        </td>
      );
    return (
      <td key={title} data-label={title}>
        <a class="score" href={link("/run", { run: name, ...keyOf(part) })}>
          {part.score ? (
            <>
              <span>
                <strong>{part.score.range ? span(part.score.range) : percent(part.score.value)}</strong>{" "}
                <span class="muted small">of {count(part.tasks)}</span>
              </span>
              <IntervalBar {...part.score} />
            </>
          ) : (
            <Progress part={part} />
          )}
        </a>
      </td>
    );
  });
  return (
    <tr>
      <th scope="row" class="run-name">
        <a class="strong" href={link("/run", { run: name })}>
          {name}
        </a>
        {agent && <span class="muted small">{`${agent} on ${dataset}`}</span>}
      </th>
      {problem ? (
        <td colSpan={cells.length} class="error run-name">
          {problem}
        </td>
      ) : (
        cells
      )}
      <td class={cost_usd === undefined ? "number absent" : "number"} data-label="Cost">
        {cost_usd === undefined ? "–" : dollars(cost_usd)}
      </td>
      <td class="muted small nowrap updated">
        {new Date(updated).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" })}
      </td>
    </tr>
  );
}

export function RunsView({ query }: ViewProps): JSX.Element {
  const runs = useApi<RunListing[]>("runs", {}, () => true);
  const hasWords = matcher(query.q ?? "");
  const table = (all: RunListing[]): JSX.Element => {
    const found = all.filter(({ name, agent, dataset }) =>
      hasWords([name, agent, dataset].join(" ").toLowerCase()),
    );
    const page = pageOf(found, Number(query.page) || 1);
    if (found.length === 0) return <Empty>No run matches. Try fewer words.</Empty>;
    return (
      <>
        {tablesOf(page.items).map(({ columns, runs }, at) => (
          <div key={columns[0]?.title} class="card">
            <Scrolling label={at === 0 ? "Runs" : "Runs of other suites"}>
              <table class="runs">
                <Head names={["Run", ...columns.map(({ title }) => title), "#Cost", "Updated"]} />
                <tbody>
                  {runs.map((run) => (
                    <Row key={run.name} run={run} columns={columns} />
                  ))}
                </tbody>
              </table>
            </Scrolling>
          </div>
        ))}
        <Pager of={page} unit="runs" />
      </>
    );
  };
  return (
    <>
      <Title>Runs</Title>
      <Loaded from={runs}>
        {(all) =>
          all.length === 0 ? (
            <NoRuns text="There are no runs yet." />
          ) : (
            <>
              <div class="filters">
                <Search label="Search runs" value={query.q} />
              </div>
              {table(all)}
            </>
          )
        }
      </Loaded>
    </>
  );
}
