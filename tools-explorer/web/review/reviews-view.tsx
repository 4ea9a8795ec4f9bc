import type { JSX } from "preact";
import { count } from "../../../formats/figures.js";
import { Head, Scrolling } from "../../../views/table.js";
import { checkName } from "../../../views/task-detail.js";
import type { Finding, ReviewList } from "../../api.js";
import { link, type Query, type ViewProps, withQuery } from "../address.js";
import { Pager } from "../controls.js";
import { useApi } from "../requests.js";
import { partOf } from "../runs/run-view.js";
import { Empty, Loaded, Title } from "../states.js";

const FINDINGS: Record<Finding, [label: string, tone: string]> = {
  agrees: ["right", "passed"],
  disputes: ["wrong", "failed"],
  settles: ["decided", ""],
  outdated: ["outdated", "unscored"],
};

function Reviews({ list, part }: { list: ReviewList; part: Query }): JSX.Element {
  const { reviews, agreed, disputed, calibrationRows } = list;
  if (reviews.total === 0)
    return (
      <Empty>
        Nothing is reviewed yet. <a href={link("/run", part)}>Open a task</a> and press <kbd>R</kbd> if its
        verdict is right, or <kbd>W</kbd> if it is wrong.
      </Empty>
    );
  return (
    <div class="card">
      <div class="heading">
        <p>{`${count(reviews.total)} reviewed. Verdicts marked right: ${count(agreed)}. Marked wrong: ${count(disputed)}.`}</p>
        {calibrationRows > 0 && (
          <a class="button primary" href={withQuery("/api/reviews/labels.jsonl", part)} download>
            {`Export ${count(calibrationRows)} for calibrate`}
          </a>
        )}
      </div>
      <Scrolling label="Reviews">
        <table>
          <Head names={["Task", "Verdict", "#Quality, 1 to 4", "Notes"]} />
          <tbody>
            {reviews.items.map(
              ({ domain, uuid, question, mark, finding, notes, mean_quality_score_1_to_4 }) => (
                <tr key={`${domain}/${uuid}`}>
                  <th scope="row" class="run-name">
                    <a href={link("/run/task", { ...part, domain, uuid })}>{question}</a>
                  </th>
                  <td class="nowrap">
                    {finding && <span class={`badge ${FINDINGS[finding][1]}`}>{FINDINGS[finding][0]}</span>}{" "}
                    {mark ? `${checkName(mark.check)} should ${mark.should_pass ? "pass" : "fail"}` : "–"}
                  </td>
                  <td class="number">{mean_quality_score_1_to_4?.toFixed(1) ?? "–"}</td>
                  <td class="run-name">{notes}</td>
                </tr>
              ),
            )}
          </tbody>
        </table>
      </Scrolling>
      <Pager of={reviews} unit="reviews" />
      <p class="muted small">
        The export has the marks on Correct and Grounded. Measure the judge with{" "}
        <code>toolgauge calibrate labels.jsonl</code>.
      </p>
    </div>
  );
}

export function ReviewsView({ query }: ViewProps): JSX.Element {
  const reviews = useApi<ReviewList>("reviews", query);
  return (
    <>
      <p class="trail">
        <a href={link("/run", partOf(query))}>{query.run}</a>
      </p>
      <Title>Reviews</Title>
      <Loaded from={reviews}>{(list) => <Reviews list={list} part={partOf(query)} />}</Loaded>
    </>
  );
}
