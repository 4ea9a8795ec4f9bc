import type { JSX } from "preact";
import { count } from "../formats/figures.js";
import type { ToolFigures } from "../formats/report.js";
import { TOOL_COLUMNS, toolCells } from "./run-facts.js";
import { Head, Scrolling } from "./table.js";

const [TOOL, CALLS, ERRORS, MISTAKES] = TOOL_COLUMNS;

function Row({ tool }: { tool: ToolFigures }): JSX.Element {
  const [name, calls, errors, mistakes] = toolCells(tool);
  return (
    <tr>
      <th scope="row">{name}</th>
      <td class="number">{calls}</td>
      <td class={tool.errors > 0 ? "number error" : "number"}>{errors}</td>
      <td data-label={MISTAKES}>{mistakes}</td>
    </tr>
  );
}

/** Each tool's calls, its errors, and the tools in whose place it was called. */
export function ToolTable({ tools }: { tools: ToolFigures[] }): JSX.Element {
  const called = tools.filter(({ calls }) => calls > 0);
  const unused = tools.filter(({ calls }) => calls === 0);
  return (
    <div class="card tool-figures">
      <p class="strong">Tools</p>
      {called.length > 0 && (
        <>
          <p class="muted small">
            A tool was mistaken for another when a failed task called it, and never called the one that it
            needed.
          </p>
          <Scrolling label="Calls by tool">
            <table>
              <Head names={[TOOL, `#${CALLS}`, `#${ERRORS}`, MISTAKES]} />
              <tbody>
                {called.map((tool) => (
                  <Row key={tool.name} tool={tool} />
                ))}
              </tbody>
            </table>
          </Scrolling>
        </>
      )}
      {unused.length > 0 && (
        <details>
          <summary class="muted">{`${count(unused.length)} tool(s) never called`}</summary>
          <p>{unused.map(({ name }) => name).join(", ")}</p>
        </details>
      )}
    </div>
  );
}
