import type { ComponentChildren, JSX } from "preact";
import { aboutSuite, keyOf, type SuiteKey } from "../../formats/suite-key.js";
import type { About, SuiteListing } from "../api.js";
import { go, type Query, type QueryValues, withQuery } from "./address.js";
import { Choice, type Option, plainOptions } from "./controls.js";
import { useApi } from "./requests.js";
import { Empty, Loaded } from "./states.js";

export type Place = Pick<SuiteKey, keyof SuiteKey> & { domain: string };

/** The chosen suite, and what a copied call needs to reach its tools. */
export type Chosen = SuiteListing & Pick<About, "flags">;

/** For a breadcrumb. A suite file's one domain has the suite's name, which is said once. */
export function trailOf(suite: SuiteKey, domain: string | undefined): string {
  return [...new Set([aboutSuite(suite).shortTitle, domain])].map((name) => ` › ${name}`).join("");
}

/** A suite as an address names it. */
const nameOf = (key: SuiteKey | Query): string => String(key.capability ?? key.suite ?? "");

/** Gives its children the suite and domain that the address names, or defaults, and the fields that change them. */
export function WithDomain({
  query,
  of,
  children,
}: {
  query: Query;
  of: "tools" | "tasks";
  children: (place: Place, fields: JSX.Element, suite: Chosen) => ComponentChildren;
}): JSX.Element {
  const domainsOf = (suite: SuiteListing): string[] => (of === "tools" ? suite.toolDomains : suite.taskDomains);
  const body = ({ suites, dataset, flags }: About): ComponentChildren => {
    const wanted = nameOf(query);
    if (wanted && !suites.some((suite) => nameOf(suite) === wanted))
      return (
        <Empty>The explorer was not started with this suite. Name it with toolgauge explore --suite.</Empty>
      );
    const offered = suites.filter((suite) => domainsOf(suite).length > 0);
    const named = (name: string): SuiteListing | undefined => offered.find((suite) => nameOf(suite) === name);
    // Tools that need no table are the easier start.
    const chosen = named(wanted) ?? offered.find((suite) => !aboutSuite(suite).startsWithTable) ?? offered[0];
    if (!chosen) return <Empty>{`The dataset ${dataset} has no ${of}. Check --data and --split.`}</Empty>;
    const domain = query.domain ?? (domainsOf(chosen)[0] as string);
    const move = (suite: SuiteListing, to: string): void => {
      const place: QueryValues = { ...keyOf(suite), domain: domainsOf(suite).find((name) => name === to) };
      go(withQuery(location.pathname, place));
    };
    const fields = (
      <>
        <Choice
          label={suites.length > 1 ? "Capability" : "Suite"}
          value={nameOf(chosen)}
          options={offered.map((suite): Option => [nameOf(suite), aboutSuite(suite).shortTitle])}
          onChange={(to) => move(named(to) ?? chosen, domain)}
        />
        <Choice
          label="Domain"
          value={domain}
          options={plainOptions(domainsOf(chosen))}
          onChange={(to) => move(chosen, to)}
        />
      </>
    );
    return children({ ...keyOf(chosen), domain }, fields, { ...chosen, flags });
  };
  return <Loaded from={useApi<About>("about")}>{body}</Loaded>;
}
