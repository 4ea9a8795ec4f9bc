import { useEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../../util/errors.js";
import { type QueryValues, withQuery } from "./address.js";

const POLL_MS = 1500;

async function request<T>(address: string, init: RequestInit = {}): Promise<T> {
  const response = await fetch(address, init).catch(() => {
    throw new Error("The explorer's server does not answer. Start it again with toolgauge explore.");
  });
  const body = await response.json();
  if (!response.ok) throw new Error(body.detail ?? response.statusText);
  return body;
}

export function send<T>(
  method: "POST" | "PUT",
  address: string,
  body: unknown,
  init: RequestInit = {},
): Promise<T> {
  return request(address, {
    ...init,
    method,
    headers: { "content-type": "application/json" },
    body: JSON.stringify(body),
  });
}

export interface Loading<T> {
  /** While a new address loads, this is still the last one's. */
  data?: T;
  error?: string;
  isStale: boolean;
  retry(): void;
}

/** Loads an address, and again every moment while `isLive` holds of what came. */
export function useApi<T>(route: string, values: QueryValues = {}, isLive?: (data: T) => boolean): Loading<T> {
  const address = withQuery(`/api/${route}`, values);
  const [state, setState] = useState<{ address?: string; data?: T; error?: string }>({});
  const [tries, setTries] = useState(0);
  useEffect(() => {
    const leaving = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    const load = async (): Promise<void> => {
      const outcome = await request<T>(address, { signal: leaving.signal }).then(
        (data) => ({ data, error: undefined }),
        (error) => ({ data: undefined, error: messageOf(error) }),
      );
      if (leaving.signal.aborted) return;
      setState({ address, ...outcome });
      if (outcome.data !== undefined && isLive?.(outcome.data)) timer = setTimeout(load, POLL_MS);
    };
    void load();
    return () => {
      leaving.abort();
      clearTimeout(timer);
    };
  }, [address, tries]);
  return { ...state, isStale: state.address !== address, retry: () => setTries(tries + 1) };
}

export interface Action {
  isBusy: boolean;
  isDone?: boolean;
  error?: string;
  run(work: () => Promise<unknown>): void;
}

/** The state of something that the user set off. Only the latest counts. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, "run">>({ isBusy: false });
  const started = useRef(0);
  const run = (work: () => Promise<unknown>): void => {
    const own = ++started.current;
    setState({ isBusy: true });
    void work()
      .then(
        () => ({ isDone: true }),
        (error) => ({ error: messageOf(error) }),
      )
      .then((outcome) => own === started.current && setState({ isBusy: false, ...outcome }));
  };
  return { ...state, run };
}
