import type { JSX } from "preact";
import type { ShownCall } from "../formats/report.js";
import { excerpt } from "../formats/tools.js";

const SHOWN_ARGUMENT = 600;
/** A result longer than this is folded, so that calls stay level with gold's. */
const UNFOLDED_RESULT = 220;

export interface Difference {
  /** The position of the call. One past the last stands for a call that was not made. */
  at: number;
  label: string;
  /** The other side's call, from which this one's name or arguments differ. */
  other?: ShownCall;
}

function Call({ call, other }: { call: ShownCall; other?: ShownCall }): JSX.Element {
  const isSameTool = other?.name === call.name;
  const marked = (differs: boolean, text: string): JSX.Element | string =>
    differs ? <mark>{text}</mark> : text;
  const result = call.result?.replace(/\n\s*/g, " ");
  const resultClass = call.is_error ? "error" : undefined;
  return (
    <>
      <code class="strong">{marked(other !== undefined && !isSameTool, call.name)}</code>
      <span class="arguments">
        {Object.entries(call.arguments).map(([name, value]) => {
          const text = JSON.stringify(value);
          const differs = isSameTool && JSON.stringify(other.arguments[name]) !== text;
          return (
            <code key={name}>
              <span class="muted">{name}=</span>
              {marked(differs, excerpt(text, SHOWN_ARGUMENT))}{" "}
            </code>
          );
        })}
      </span>
      {result !== undefined && result.length <= UNFOLDED_RESULT && <pre class={resultClass}>{result}</pre>}
      {result !== undefined && result.length > UNFOLDED_RESULT && (
        <details class="folded">
          <summary>
            <code class={resultClass}>{result}</code>
          </summary>
        </details>
      )}
    </>
  );
}

export function Calls({ calls, difference }: { calls: ShownCall[]; difference?: Difference }): JSX.Element {
  const { at: marked, label, other } = difference ?? {};
  return (
    <ol class="calls">
      {calls.map((call, at) => (
        <li key={at} class={at === marked ? "differs" : undefined}>
          {at === marked && <span class="mark">{label}</span>}
          <Call call={call} other={at === marked ? other : undefined} />
        </li>
      ))}
      {marked === calls.length && (
        <li class="differs none">
          <span class="mark">{label}</span> {marked === 0 ? "No call." : "No further call."}
        </li>
      )}
      {calls.length === 0 && marked !== 0 && <li class="muted none">No calls.</li>}
    </ol>
  );
}
