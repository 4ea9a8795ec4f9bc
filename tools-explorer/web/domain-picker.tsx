import type { ComponentChildren, JSX } from "preact";
import { aboutSuite } from "../../formats/suite-key.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import type { About } from "../api.js";
import { go, type Query, withQuery } from "./address.js";
import { Choice, type Option, plainOptions } from "./controls.js";
import { useApi } from "./requests.js";
import { Empty, Loaded } from "./states.js";

export type Place = { capability: Capability; domain: string };

/** Gives its children the capability and domain that the address names, or defaults, and the fields that change them. */
export function WithDomain({
  query,
  of,
  children,
}: {
  query: Query;
  of: "tools" | "tasks";
  children: (place: Place, fields: JSX.Element, about: About) => ComponentChildren;
}): JSX.Element {
  const body = (about: About): ComponentChildren => {
    const offered = about.capabilities
      .map(({ capability, toolDomains, taskDomains }) => ({
        capability,
        domains: of === "tools" ? toolDomains : taskDomains,
      }))
      .filter(({ domains }) => domains.length > 0);
    const named = (wanted: string | undefined): (typeof offered)[number] | undefined =>
      offered.find(({ capability }) => String(capability) === wanted);
    const chosen = named(query.capability) ?? named("2") ?? offered[0];
    if (!chosen) return <Empty>{`The dataset ${about.dataset} has no ${of}. Check --data and --split.`}</Empty>;
    const { capability, domains } = chosen;
    const domain = query.domain ?? (domains[0] as string);
    const move = (to: Query): void => go(withQuery(location.pathname, to));
    const fields = (
      <>
        <Choice
          label="Capability"
          value={capability}
          options={offered.map((some): Option => [String(some.capability), aboutSuite(some).shortTitle])}
          onChange={(to) =>
            move({ capability: to, domain: named(to)?.domains.find((name) => name === domain) })
          }
        />
        <Choice
          label="Domain"
          value={domain}
          options={plainOptions(domains)}
          onChange={(to) => move({ capability: String(capability), domain: to })}
        />
      </>
    );
    return children({ capability, domain }, fields, about);
  };
  return <Loaded from={useApi<About>("about")}>{body}</Loaded>;
}
