import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { count } from "../../../formats/figures.js";
import { aboutSuite } from "../../../formats/suite-key.js";
import { Scrolling } from "../../../views/table.js";
import type { ResultPage, Step, Workbench } from "../../api.js";
import { withQuery } from "../address.js";
import { Choice, Copy, type Option, Pager, Toggle } from "../controls.js";
import type { Chosen } from "../domain-picker.js";
import { useApi } from "../requests.js";
import { Loaded } from "../states.js";
import { asCode, asCommand, asStep } from "./snippets.js";
import type { Target } from "./use-session.js";

function Content({ result, onTurn }: { result: ResultPage; onTurn(page: number): void }): JSX.Element {
  if (result.as === "text")
    return (
      <>
        <Scrolling label="Result as text">
          <pre>{result.characters.items[0]}</pre>
        </Scrolling>
        <Pager of={result.characters} unit="characters" onTurn={onTurn} />
      </>
    );
  if (result.as === "passages")
    return (
      <>
        {result.passages.items.map(({ id, distance, text }, at) => (
          <p key={at} class="answer">
            <span class="muted small">{`${id} · distance ${distance}\n`}</span>
            {text}
          </p>
        ))}
        <Pager of={result.passages} unit="passages" onTurn={onTurn} />
      </>
    );
  if (result.rows.total === 0) return <p class="muted">The result has no rows.</p>;
  return (
    <>
      <Scrolling label="Result as a table">
        <table>
          <thead>
            <tr>
              {result.columns.map((column, at) => (
                <th key={at} scope="col">
                  {column}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {result.rows.items.map((cells, row) => (
              <tr key={row}>
                {cells.map((cell, at) => (
                  <td key={at}>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </Scrolling>
      <Pager of={result.rows} unit="rows" onTurn={onTurn} />
      {result.note && <p class="muted small">{result.note}</p>}
    </>
  );
}

function Result({ id, step }: { id: { session: string; step: string }; step: Step }): JSX.Element {
  const [view, setView] = useState<{ as: "table" | "text"; page: number }>({
    as: step.isError ? "text" : "table",
    page: 1,
  });
  const result = useApi<ResultPage>("session/result", { ...id, ...view });
  const facts = [step.handle, `${step.duration_ms.toFixed(1)} ms`, `${count(step.characters)} characters`];
  return (
    <div class="result">
      <div class="heading">
        <p role="status" class="muted">
          {step.isError && <span class="badge failed">error</span>} {facts.filter(Boolean).join(" · ")}
        </p>
        {result.data?.hasTable && (
          <Toggle
            label="Show the result as"
            value={view.as}
            options={[
              ["table", result.data.as === "passages" ? "Passages" : "Table"],
              ["text", "Text"],
            ]}
            onChange={(as) => setView({ as, page: 1 })}
          />
        )}
      </div>
      <Loaded from={result}>
        {(found) => <Content result={found} onTurn={(page) => setView({ ...view, page })} />}
      </Loaded>
    </div>
  );
}

/** The ways to copy the last of these steps. */
function CopyCall({ suite, target, steps }: { suite: Chosen; target: Target; steps: Step[] }): JSX.Element {
  const step = steps.at(-1) as Step;
  if (suite.hasState) return <Copy label="Copy as JSON" text={() => asStep(step)} />;
  // A command starts afresh, so of all handles it has only the starting table's.
  const needsEarlierCalls = steps
    .slice(1, -1)
    .some(({ handle }) => handle && Object.values(step.arguments).includes(handle));
  const needed = aboutSuite(suite).startsWithTable ? steps : [step];
  return (
    <>
      {!needsEarlierCalls && <Copy label="Copy as command" text={() => asCommand(suite.flags, target, step)} />}
      <Copy label="Copy as code" text={() => asCode(suite.flags, target, needed)} />
    </>
  );
}

/** The newest result, or an earlier one that is chosen. */
export function Results(props: {
  bench: Workbench;
  target: Target;
  suite: Chosen;
  startOver(): void;
}): JSX.Element {
  const { bench, target, suite, startOver } = props;
  const { steps } = bench;
  const [chosen, setChosen] = useState<{ at: number; among: Step[] }>();
  const at = chosen?.among === steps ? chosen.at : steps.length - 1;
  const step = steps[at] as Step;
  const id = { session: bench.id, step: String(at) };
  const options = steps.map(
    ({ name, arguments: args }, position): Option => [
      String(position),
      `${position + 1}. ${name} ${JSON.stringify(args)}`.slice(0, 90),
    ],
  );
  return (
    <div class="card">
      <div class="filters">
        <Choice
          label="Result of call"
          value={at}
          options={options}
          onChange={(to) => setChosen({ at: Number(to), among: steps })}
        />
        <button type="button" onClick={startOver}>
          Start over
        </button>
      </div>
      <Result key={`${bench.id} ${at}`} id={id} step={step} />
      <div class="filters">
        <CopyCall suite={suite} target={target} steps={steps.slice(0, at + 1)} />
        <a class="button" href={withQuery("/api/session/result.txt", id)} download>
          Download
        </a>
      </div>
    </div>
  );
}
