// How a view looks while it loads, when it fails and when it has nothing to show.
import type { ComponentChildren, JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { Loading } from "./requests.js";

export function Title({ children }: { children: string }): JSX.Element {
  useEffect(() => {
    document.title = `${children.slice(0, 80)} · Toolgauge`;
  }, [children]);
  return <h1>{children}</h1>;
}

export function Problem({ text, retry }: { text?: string; retry?: () => void }): JSX.Element | null {
  if (!text) return null;
  return (
    <div role="alert" class="problem">
      <span>{text}</span>
      {retry && (
        <button type="button" onClick={retry}>
          Try again
        </button>
      )}
    </div>
  );
}

export function Waiting(): JSX.Element {
  return (
    <p role="status" class="empty waiting" aria-busy="true">
      Loading…
    </p>
  );
}

export function Empty({ children }: { children: ComponentChildren }): JSX.Element {
  return <div class="empty">{children}</div>;
}

export function Loaded<T>({
  from,
  children,
}: {
  from: Loading<T>;
  children: (data: T) => ComponentChildren;
}): JSX.Element {
  if (from.error && !from.isStale) return <Problem text={from.error} retry={from.retry} />;
  if (from.data === undefined) return <Waiting />;
  return <div aria-busy={from.isStale}>{children(from.data)}</div>;
}
