import type { JSX } from "preact";
import { indentJson } from "./indent-json.js";

/** The tools' state when the agent had stopped. It is JSON, which may have been cut short. */
export function EndState({ state }: { state?: string }): JSX.Element | null {
  if (state === undefined) return null;
  return (
    <details class="end-state">
      <summary class="caption">End state</summary>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a block that scrolls must take the focus */}
      <pre tabIndex={0}>{indentJson(state)}</pre>
    </details>
  );
}
