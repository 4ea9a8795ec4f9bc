import type { JSX } from "preact";

/** A table that scrolls by itself on a narrow screen, by keyboard too. */
export function Scrolling({ label, children }: { label: string; children: JSX.Element }): JSX.Element {
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls must take the focus
    <section class="scrolling" aria-label={label} tabIndex={0}>
      {children}
    </section>
  );
}

/** A name that starts with # heads a column of numbers. */
export function Head({ names }: { names: string[] }): JSX.Element {
  return (
    <thead>
      <tr>
        {names.map((name) => (
          <th key={name} scope="col" class={name.startsWith("#") ? "number" : undefined}>
            {name.replace("#", "")}
          </th>
        ))}
      </tr>
    </thead>
  );
}
