import type { JSX } from "preact";
import type { About } from "../../api.js";
import { link, type Query, type ViewProps } from "../address.js";
import { WithDomain } from "../domain-picker.js";
import { Title } from "../states.js";
import { Bench } from "./bench.js";
import { type Target, useSession } from "./use-session.js";

function Tools({ target, query, about }: { target: Target; query: Query; about: About }): JSX.Element {
  return <Bench session={useSession(target)} target={target} query={query} about={about} />;
}

export function ToolsView({ query }: ViewProps): JSX.Element {
  return (
    <>
      <Title>Tools</Title>
      <WithDomain query={query} of="tools">
        {(place, fields, about) => (
          <>
            <div class="filters">
              {fields}
              {place.capability === 1 && (
                <p class="muted small">
                  This is the first task's table. For another, <a href={link("/tasks", place)}>open its task</a>
                  .
                </p>
              )}
            </div>
            <Tools key={JSON.stringify(place)} target={place} query={query} about={about} />
          </>
        )}
      </WithDomain>
    </>
  );
}
