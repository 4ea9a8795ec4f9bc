import type { JSX } from "preact";
import { count } from "../formats/figures.js";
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

/** A result may be an excerpt, so only its start can tell. A line such as `[FILE] a.txt` is not JSON. */
const JSON_START = /^\s*(["{]|\[\s*(["{[\]\d-]|true|false|null))/;

/** JSON goes on one line, with letters in place of its escapes for all but ASCII. Other text stays as it is. */
export function readable(result: string): string {
  if (!JSON_START.test(result)) return result;
  return result
    .replace(/\n\s*/g, " ")
    .replace(/\\\\|\\u(?!00[0-9])([0-9a-f]{4})/g, (whole, code?: string) =>
      code ? String.fromCharCode(Number.parseInt(code, 16)) : whole,
    );
}

function Result({ text, isError }: { text: string; isError?: boolean }): JSX.Element {
  const shown = readable(text);
  const tone = isError ? "error" : undefined;
  const [, handle, rows] = /^\{"handle": "(\w+)", "num_records": (\d+)/.exec(text) ?? [];
  if (!handle && shown.length <= UNFOLDED_RESULT) return <pre class={tone}>{shown}</pre>;
  return (
    <details class="folded">
      <summary>
        <code class={tone}>{handle ? `${handle}: ${count(Number(rows))} row(s)` : shown}</code>
      </summary>
      {handle && <pre>{shown}</pre>}
    </details>
  );
}

function Call({ call, other }: { call: ShownCall; other?: ShownCall }): JSX.Element {
  const isSameTool = other?.name === call.name;
  const marked = (differs: boolean, text: string): JSX.Element | string =>
    differs ? <mark>{text}</mark> : text;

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
      {call.result !== undefined && <Result text={call.result} isError={call.is_error} />}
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
