import type { JSX } from "preact";
import { indentJson } from "./indent-json.js";

/** The tools' state when the agent had stopped. It is JSON, which may have been cut short. */
export function EndState({ state }: { state?: string }): JSX.Element | null {
  if (state === undefined) return null;
  return (
    <details class="end-state">
      <summary class="caption">End state</summary>
      <pre>{indentJson(state)}</pre>
    </details>
  );
}
