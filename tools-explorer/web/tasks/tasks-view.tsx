import type { JSX } from "preact";
import type { Page, TaskListing } from "../../api.js";
import { link, type Query, type ViewProps } from "../address.js";
import { Pager, Search } from "../controls.js";
import { type Place, WithDomain } from "../domain-picker.js";
import { useApi } from "../requests.js";
import { Empty, Loaded, Title } from "../states.js";

function TaskList({ place, query: { q, page } }: { place: Place; query: Query }): JSX.Element {
  const tasks = useApi<Page<TaskListing>>("tasks", { ...place, q, page });
  return (
    <Loaded from={tasks}>
      {(found) => (
        <>
          {found.total === 0 && <Empty>No task matches. Try fewer words.</Empty>}
          <div class="rows">
            {found.items.map(({ uuid, question, turns, hasPolicy }) => (
              <a key={uuid} class="task" href={link("/task", { ...place, uuid })}>
                <span class="task-line">
                  <span class="question">{question}</span>
                  {hasPolicy && <span class="badge unscored">policy</span>}
                  {turns > 1 && <span class="badge">{turns} turns</span>}
                </span>
              </a>
            ))}
          </div>
          <Pager of={found} unit="tasks" />
        </>
      )}
    </Loaded>
  );
}

export function TasksView({ query }: ViewProps): JSX.Element {
  return (
    <>
      <Title>Tasks</Title>
      <WithDomain query={query} of="tasks">
        {(place, fields) => (
          <>
            <div class="filters">
              {fields}
              <Search label="Search questions" value={query.q} />
            </div>
            <TaskList place={place} query={query} />
          </>
        )}
      </WithDomain>
    </>
  );
}
