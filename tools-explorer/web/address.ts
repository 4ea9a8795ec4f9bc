// The address bar is the app's state: a path for the view, and a query for what it shows.
import { useLayoutEffect, useState } from "preact/hooks";
import type { ViewPath } from "../view-paths.js";

export type Query = Record<string, string | undefined>;
export type QueryValues = Record<string, string | number | undefined>;

export interface ViewProps {
  query: Query;
}

export function withQuery(path: string, parameters: QueryValues = {}): string {
  const given = Object.entries(parameters).flatMap(([name, value]) => (value ? [[name, String(value)]] : []));
  return given.length > 0 ? `${path}?${new URLSearchParams(given)}` : path;
}

export const link = (path: ViewPath, parameters?: QueryValues): string => withQuery(path, parameters);

const currentQuery = (): Query => Object.fromEntries(new URLSearchParams(location.search));

/** The present view with some of its query changed. Any change but of the page leads back to the first page. */
export const here = (changes: QueryValues): string =>
  withQuery(location.pathname, { ...currentQuery(), page: undefined, ...changes });

export function go(address: string, { replace = false } = {}): void {
  history[replace ? "replaceState" : "pushState"](null, "", address);
  dispatchEvent(new PopStateEvent("popstate"));
}

/** For filters, which should not fill the history. */
export const change = (changes: QueryValues): void => go(here(changes), { replace: true });

function followLink(event: MouseEvent): void {
  const anchor = (event.target as Element).closest("a");
  const isPlain = !(event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey);
  if (!anchor || !isPlain || anchor.hasAttribute("download") || anchor.hash) return;
  event.preventDefault();
  go(anchor.href);
}

export function useAddress(): { path: string; query: Query } {
  const read = (): ReturnType<typeof useAddress> => ({ path: location.pathname, query: currentQuery() });
  const [address, setAddress] = useState(read);
  useLayoutEffect(() => {
    addEventListener("popstate", () => setAddress(read()));
    addEventListener("click", followLink);
  }, []);
  return address;
}
