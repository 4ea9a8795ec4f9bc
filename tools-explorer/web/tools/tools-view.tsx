import type { JSX } from "preact";
import { aboutSuite } from "../../../formats/suite-key.js";
import { link, type Query, type ViewProps } from "../address.js";
import { type Chosen, WithDomain } from "../domain-picker.js";
import { Title } from "../states.js";
import { Bench } from "./bench.js";
import { type Target, useSession } from "./use-session.js";

function Tools({ target, query, suite }: { target: Target; query: Query; suite: Chosen }): JSX.Element {
  return <Bench session={useSession(target, suite)} target={target} query={query} suite={suite} />;
}

export function ToolsView({ query }: ViewProps): JSX.Element {
  return (
    <>
      <Title>Tools</Title>
      <WithDomain query={query} of="tools">
        {(place, fields, suite) => (
          <>
            <div class="filters">
              {fields}
              {(suite.hasState || aboutSuite(suite).startsWithTable) && (
                <p class="muted small">
                  {`This is the first task's ${suite.hasState ? "state" : "table"}. For another, `}
                  <a href={link("/tasks", place)}>open its task</a>.
                </p>
              )}
            </div>
            <Tools key={JSON.stringify(place)} target={place} query={query} suite={suite} />
          </>
        )}
      </WithDomain>
    </>
  );
}
