import type { JSX } from "preact";
import { count, dollars, percent, span } from "../../../formats/figures.js";
import { ALL_CAPABILITIES } from "../../../formats/vakra/capabilities.js";
import { Head, IntervalBar, Scrolling } from "../../../views/run-summary.js";
import type { PartListing, RunListing } from "../../api.js";
import { pageOf } from "../../paging.js";
import { matcher } from "../../search.js";
import { link, type ViewProps } from "../address.js";
import { capabilityName, Pager, Search } from "../controls.js";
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

function Row({
  run: { name, agent, dataset, updated, cost_usd, parts, problem },
}: {
  run: RunListing;
}): JSX.Element {
  const cells = ALL_CAPABILITIES.map((capability) => {
    const part = parts.find((candidate) => candidate.capability === capability);
    if (!part)
      return (
        <td key={capability} class="muted absent">
          –
        </td>
      );
    return (
      <td key={capability} data-label={capabilityName(capability)}>
        <a class="score" href={link("/run", { run: name, capability })}>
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
      <div class="card">
        <Scrolling label="Runs">
          <table class="runs">
            <Head names={["Run", ...ALL_CAPABILITIES.map(capabilityName), "#Cost", "Updated"]} />
            <tbody>
              {page.items.map((run) => (
                <Row key={run.name} run={run} />
              ))}
            </tbody>
          </table>
        </Scrolling>
        <Pager of={page} unit="runs" />
      </div>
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
