import type { JSX } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import { count } from "../../formats/figures.js";
import type { Page } from "../api.js";
import { change } from "./address.js";
import { useShortcuts } from "./shortcuts.js";

export type Option = [value: string, label: string];

export const plainOptions = (values: string[]): Option[] => values.map((value) => [value, value]);

export function Choice(props: {
  label: string;
  value: string | number | undefined;
  options: Option[];
  /** The label of the empty choice, where there is one. */
  none?: string;
  onChange(value: string): void;
}): JSX.Element {
  const options: Option[] = props.none ? [["", props.none], ...props.options] : props.options;
  return (
    <label class="field">
      <span>{props.label}</span>
      <select
        aria-label={props.label}
        value={props.value ?? ""}
        onChange={(event) => props.onChange(event.currentTarget.value)}
      >
        {options.map(([value, label]) => (
          <option key={value} value={value}>
            {label}
          </option>
        ))}
      </select>
    </label>
  );
}

/** Keeps its text in the address as `q`. The key / leads to it. */
export function Search(props: { label: string; value?: string; onEnter?(): void }): JSX.Element {
  const field = useRef<HTMLInputElement>(null);
  useShortcuts({ "/": () => field.current?.select() });
  return (
    <label class="field wide">
      <span>{props.label}</span>
      <input
        ref={field}
        type="search"
        maxLength={500}
        placeholder="Press / to search"
        value={props.value ?? ""}
        onInput={(event) => change({ q: event.currentTarget.value })}
        onKeyDown={(event) => {
          if (event.key !== "Enter") return;
          event.preventDefault();
          props.onEnter?.();
        }}
      />
    </label>
  );
}

export function Toggle<T extends string>(props: {
  label: string;
  value: T | undefined;
  options: [value: T, label: string][];
  onChange(value: T): void;
}): JSX.Element {
  return (
    <fieldset class="toggle" aria-label={props.label}>
      {props.options.map(([value, label]) => (
        <button
          key={value}
          type="button"
          aria-pressed={value === props.value}
          onClick={() => props.onChange(value)}
        >
          {label}
        </button>
      ))}
    </fieldset>
  );
}

/** Without `onTurn`, the page's number is kept in the address. */
export function Pager({
  of: { page, size, total },
  unit,
  onTurn = (to) => change({ page: to }),
}: {
  of: Page<unknown>;
  unit: string;
  onTurn?(page: number): void;
}): JSX.Element | null {
  const last = Math.max(1, Math.ceil(total / size));
  if (last === 1 && page === 1) return null;
  const range = `${count(Math.min(total, (page - 1) * size + 1))} to ${count(Math.min(total, page * size))}`;
  const turn = (label: string, to: number): JSX.Element => (
    <button type="button" aria-disabled={to === page} onClick={() => onTurn(to)}>
      {label}
    </button>
  );
  return (
    <div class="pager">
      <span class="muted">{`${range} of ${count(total)} ${unit}`}</span>
      {last > 3 && turn("First", 1)}
      {turn("Previous", Math.max(1, Math.min(last, page - 1)))}
      {turn("Next", Math.min(last, page + 1))}
      {last > 3 && turn("Last", last)}
    </div>
  );
}

export function Copy({ label, text }: { label: string; text(): string }): JSX.Element {
  const [outcome, setOutcome] = useState<string>();
  useEffect(() => {
    const timer = setTimeout(() => setOutcome(undefined), 1500);
    return () => clearTimeout(timer);
  }, [outcome]);
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(text()).then(
      () => setOutcome("Copied"),
      () => setOutcome("The browser refused"),
    );
  return (
    <button type="button" aria-live="polite" onClick={copy}>
      {outcome ?? label}
    </button>
  );
}
