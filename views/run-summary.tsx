import type { JSX } from "preact";
import { capitalised, count, percent, scoreText, span } from "../formats/figures.js";
import type { Estimate, Results, ToolFigures } from "../formats/report.js";
import { scoringName } from "../formats/report.js";
import { aboutSuite } from "../formats/suite-key.js";
import {
  boundText,
  causeCounts,
  factsOf,
  overallRow,
  passedText,
  rulesWarning,
  type ScoreRow,
  scoreRows,
  TOOL_COLUMNS,
  toolCells,
} from "./run-facts.js";

/** A score as a dot on a line from 0 to 100%, with its interval as a band. */
export function IntervalBar({ value, interval: [low, high] }: Estimate): JSX.Element {
  return (
    <span class="interval" aria-hidden="true">
      <span class="band" style={{ left: percent(low), width: percent(high - low) }} />
      <span class="dot" style={{ left: percent(value) }} />
    </span>
  );
}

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

function ScoreTable({
  label,
  heading,
  rows,
}: {
  label: string;
  heading: string;
  rows: (ScoreRow & { link?: string })[];
}): JSX.Element {
  return (
    <Scrolling label={label}>
      <table>
        <Head names={[heading, "#Score", "95% interval", "#Tasks", "#Passed", "#Failed", "#Unscored"]} />
        <tbody>
          {rows.map(({ name, link, tasks, passed, scores }) => (
            <tr key={name}>
              <th scope="row">{link ? <a href={link}>{name}</a> : name}</th>
              <td class="number strong nowrap">{scoreText(scores)}</td>
              <td class="nowrap">
                <IntervalBar value={scores.mean_dialogue_score} interval={scores.interval} />{" "}
                <span class="muted">{span(scores.interval)}</span>
              </td>
              <td class="number">{count(tasks)}</td>
              <td class="number">{count(passed)}</td>
              <td class="number">{count(scores.n_failed)}</td>
              <td class="number">{count(scores.n_unscored)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </Scrolling>
  );
}

function ToolTable({ tools }: { tools: ToolFigures[] }): JSX.Element {
  const [tool, calls, errors, mistakes] = TOOL_COLUMNS;
  return (
    <div class="card tool-figures">
      <p class="strong">Tools</p>
      <p class="muted small">
        A tool was mistaken for another when a failed task called it, and never called the one that it needed.
      </p>
      <Scrolling label="Calls by tool">
        <table>
          <Head names={[tool, `#${calls}`, `#${errors}`, mistakes]} />
          <tbody>
            {tools.map(toolCells).map((cells) => (
              <tr key={cells[0]}>
                <th scope="row">{cells[0]}</th>
                <td class="number">{cells[1]}</td>
                <td class="number">{cells[2]}</td>
                <td>{cells[3]}</td>
              </tr>
            ))}
          </tbody>
        </table>
      </Scrolling>
    </div>
  );
}

export const anchorOf = (results: Results): string => aboutSuite(results).label.replace(" ", "-");

/** The scores of a run that has several parts. */
export function PartScores({ runs }: { runs: Results[] }): JSX.Element {
  const rows = runs.map((results) => ({
    ...overallRow(aboutSuite(results).shortTitle, results),
    link: `#${anchorOf(results)}`,
  }));
  return (
    <div class="card">
      <ScoreTable label="Scores by capability" heading="Capability" rows={rows} />
    </div>
  );
}

export function RunSummary({
  results,
  causeLink,
}: {
  results: Results;
  causeLink?: (cause: string) => string;
}): JSX.Element {
  const { summary } = results;
  const causes = causeCounts(summary);
  const notes = [rulesWarning(results) ?? [], results.notes].flat();
  const most = Math.max(...causes.map(({ tasks }) => tasks));
  return (
    <>
      <div class="summary">
        <div class="card">
          <p class="headline">
            <strong>{scoreText(summary)}</strong>{" "}
            {`${passedText(summary)}${summary.score_range ? "" : " passed"}, ${scoringName(results)} scoring${boundText(summary)}`}
          </p>
          {results.settle_command && (
            <p>
              Settle it with: <code>{results.settle_command}</code>
            </p>
          )}
          <ScoreTable
            label={`${capitalised(aboutSuite(results).label)} by domain`}
            heading="Domain"
            rows={scoreRows(results)}
          />
          <dl class="facts">
            {factsOf(results).map(([label, text]) => (
              <div key={label}>
                <dt>{label}</dt>
                <dd>{text}</dd>
              </div>
            ))}
          </dl>
        </div>
        <div class="card">
          <p class="strong">Why tasks did not pass</p>
          {causes.length === 0 && <p class="muted">Every task passed.</p>}
          <ul class="causes">
            {causes.map(({ cause, label, tasks, status }) => (
              <li key={cause}>
                {causeLink ? <a href={causeLink(cause)}>{label}</a> : <span>{label}</span>}
                <span class="number">{count(tasks)}</span>
                <span class={`bar ${status}`} style={{ width: percent(tasks / most) }} />
              </li>
            ))}
          </ul>
        </div>
      </div>
      {results.tools && <ToolTable tools={results.tools} />}
      {notes.map((note) => (
        <p key={note} class="note">
          {note}
        </p>
      ))}
    </>
  );
}
