import type { JSX } from "preact";
import { capitalised, count, percent, scoreText, span } from "../formats/figures.js";
import type { Estimate, Results } from "../formats/report.js";
import { scoringName } from "../formats/report.js";
import { aboutSuite } from "../formats/suite-key.js";
import {
  boundText,
  causeCounts,
  factsOf,
  failedWithoutCause,
  overallRow,
  passedText,
  rulesWarning,
  type ScoreRow,
  scoreRows,
} from "./run-facts.js";
import { Head, Scrolling } from "./table.js";
import { ToolTable } from "./tool-table.js";

/** A score as a dot on a line from 0 to 100%, with its interval as a band. */
export function IntervalBar({ value, interval: [low, high] }: Estimate): JSX.Element {
  return (
    <span class="interval" aria-hidden="true">
      <span class="band" style={{ left: percent(low), width: percent(high - low) }} />
      <span class="dot" style={{ left: percent(value) }} />
    </span>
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
  const causes = causeCounts(results);
  const notes = [rulesWarning(results) ?? [], results.notes].flat();
  const withoutCause = failedWithoutCause(summary);
  const most = Math.max(withoutCause, ...causes.map(({ tasks }) => tasks));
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
          {most === 0 && <p class="muted">Every task passed.</p>}
          <ul class="causes">
            {causes.map(({ cause, label, tasks, status }) => (
              <li key={cause}>
                {causeLink ? <a href={causeLink(cause)}>{label}</a> : <span>{label}</span>}
                <span class="number">{count(tasks)}</span>
                <span class={`bar ${status}`} style={{ width: percent(tasks / most) }} />
              </li>
            ))}
            {withoutCause > 0 && (
              <li>
                <span>no cause given</span>
                <span class="number">{count(withoutCause)}</span>
                <span class="bar failed" style={{ width: percent(withoutCause / most) }} />
              </li>
            )}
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
