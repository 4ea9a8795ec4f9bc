import type { JSX } from "preact";
import type { Board, RankedRun, Trust } from "../formats/boards.js";
import { capitalised, dollars } from "../formats/figures.js";
import { RULES_VERSION, scoringName } from "../formats/report.js";
import type { SuiteFacts } from "../formats/suite-facts.js";
import { aboutSuite, rankedWith } from "../formats/suite-key.js";
import { IntervalBar } from "./run-summary.js";
import { Head, Scrolling } from "./table.js";

export type PlotPoint = Pick<RankedRun, "run" | "overall" | "interval"> & {
  cost_usd: number;
  isPartial: boolean;
};

type RunLink = (run: string) => string;

function Shortfall({ reasons }: { reasons: string[] }): JSX.Element | null {
  const badge = <span class="badge unscored">partial</span>;
  if (reasons.length === 0) return null;
  if (reasons.length === 1)
    return (
      <span class="muted small">
        {badge} {reasons[0]}
      </span>
    );
  return (
    <details class="muted small">
      <summary class="why">
        {badge} {reasons[0]}…
      </summary>
      {reasons.slice(1).join("; ")}
    </details>
  );
}

const DOUBTS: Partial<Record<Trust, { style: string; label: string; reason: string; ofSuite?: string }>> = {
  differs: {
    style: "failed",
    label: "does not verify",
    reason: "toolgauge verify names the difference",
  },
  unverifiable: {
    style: "unscored",
    label: "not verified",
    reason: "its journal, dataset or tools are missing or have changed",
    ofSuite:
      "its journal or suite is missing or has changed, or the suite is code that was not named with --suite",
  },
  pending: { style: "unscored", label: "not verified yet", reason: "it is being replayed" },
};

function Doubt({
  verification,
  suite,
}: Pick<RankedRun, "verification"> & Pick<Board, "suite">): JSX.Element | null {
  const doubt = verification && DOUBTS[verification];
  if (!doubt) return null;
  return (
    <span class="muted small">
      <span class={`badge ${doubt.style}`}>{doubt.label}</span> {(suite && doubt.ofSuite) || doubt.reason}
    </span>
  );
}

/** A suite that is ranked by itself needs no column beside the overall score. */
function columnsOf(board: Board): SuiteFacts["column"][] {
  const parts = rankedWith(board);
  return parts.length > 1 ? parts.map((part) => aboutSuite(part).column) : [];
}

function Row({ entry, board, runLink }: { entry: RankedRun; board: Board; runLink?: RunLink }): JSX.Element {
  const { rank, unranked, run, agent, date, overall, range, interval, scores, partial, conditions, cost_usd } =
    entry;
  const details = [unranked === "oracle" ? "replays gold, so not ranked" : agent, date, ...conditions];
  const score = (range ?? [overall]).map((end) => end.toFixed(2)).join(" to ");
  if (unranked === "unsettled") details.push("not ranked until its undecided tasks are judged");
  return (
    <tr>
      <td class="number">{rank ?? "–"}</td>
      <th scope="row" class="run-name">
        <span class="strong">{runLink ? <a href={runLink(run)}>{run}</a> : run}</span>
        <span class="muted small">{details.join(" · ")}</span>
        <Doubt verification={entry.verification} suite={board.suite} />
        <Shortfall reasons={partial} />
      </th>
      <td class="number strong nowrap">{entry.verification === "differs" ? <s>{score}</s> : score}</td>
      <td class="nowrap">
        <IntervalBar value={overall / 100} interval={[interval[0] / 100, interval[1] / 100]} />{" "}
        <span class="muted">{interval.map((end) => end.toFixed(1)).join(" to ")}</span>
      </td>
      {columnsOf(board).map(({ key }) => (
        <td key={key} class="number">
          {scores[key]?.toFixed(1) ?? "–"}
        </td>
      ))}
      <td class="number">{cost_usd === null ? "unknown" : cost_usd === 0 ? "$0" : dollars(cost_usd)}</td>
    </tr>
  );
}

/** The canvas carries its points, so that the app and an exported page draw it with the same code. */
function Plot({ entries }: { entries: RankedRun[] }): JSX.Element {
  const points = entries.flatMap(({ run, unranked, overall, interval, cost_usd, partial }): PlotPoint[] =>
    unranked !== "oracle" && cost_usd !== null
      ? [{ run, overall, interval, cost_usd, isPartial: partial.length > 0 }]
      : [],
  );
  if (!points.some(({ cost_usd }) => cost_usd > 0))
    return (
      <p class="muted small">Score is plotted against cost once a run has used a model with a known price.</p>
    );
  return (
    <div class="card">
      <p class="strong">Score against cost</p>
      <p class="muted small">Lines are 95% intervals. A hollow point is a partial run.</p>
      <div class="plot">
        <canvas
          role="img"
          aria-label="The scores and costs of the table above"
          data-points={JSON.stringify(points)}
        />
      </div>
    </div>
  );
}

export function Boards({ boards, runLink }: { boards: Board[]; runLink?: RunLink }): JSX.Element {
  const hasCapabilities = boards.length === 0 || boards.some((board) => columnsOf(board).length > 0);
  return (
    <>
      <p class="muted">
        {hasCapabilities &&
          "A dataset's score is by VAKRA's formula: the mean of the four capabilities, with 0 for one that was not run. A multi-turn task that needs both APIs and documents counts twice. "}
        {boards.some(({ suite }) => suite) && "A suite's score is the share of its tasks that passed. "}
        Only runs with the same gold, scoring and rules are ranked together.
      </p>
      {boards.map((board) => {
        const { dataset, starter, rules, gold, entries } = board;
        const scoring = scoringName(board);
        const hasNamesake =
          boards.filter(
            (other) => other.dataset === dataset && scoringName(other) === scoring && other.rules === rules,
          ).length > 1;
        const edition = hasNamesake
          ? `, gold ${Object.values(gold)
              .map((id) => id.slice(0, 6))
              .join(" ")}`
          : "";
        const hasOtherRules = rules !== null && rules !== RULES_VERSION;
        const titles = columnsOf(board).map((column) => `#${capitalised(column.title)}`);
        const title = `${board.suite === undefined ? "Dataset" : "Suite"} ${dataset}, ${scoring} scoring${hasOtherRules ? `, rules ${rules}` : ""}${edition}`;
        return (
          <div key={title}>
            <h2>{title}</h2>
            {starter && (
              <p class="note">
                This is the starter suite: its scores are not comparable with VAKRA's leaderboard.
              </p>
            )}
            {hasOtherRules && (
              <p class="note">
                These runs were scored under other rules than today's, version {RULES_VERSION}. To rank one with
                the rest, score it again with <code>toolgauge evaluate</code>.
              </p>
            )}
            <div class="card">
              <Scrolling label={title}>
                <table>
                  <Head names={["#Rank", "Run", "#Overall", "95% interval", ...titles, "#Cost"]} />
                  <tbody>
                    {entries.map((entry) => (
                      <Row key={entry.run + entry.agent} entry={entry} board={board} runLink={runLink} />
                    ))}
                  </tbody>
                </table>
              </Scrolling>
            </div>
            <Plot entries={entries} />
          </div>
        );
      })}
    </>
  );
}
