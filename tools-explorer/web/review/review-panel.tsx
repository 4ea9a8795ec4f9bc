import type { JSX } from "preact";
import { useRef, useState } from "preact/hooks";
import { checksByName, type NamedChecks, type TaskReport } from "../../../formats/report.js";
import type { Scale } from "../../../formats/reviews.js";
import type { SuiteKey } from "../../../formats/suite-key.js";
import { checkName } from "../../../views/task-detail.js";
import type { ReviewForm } from "../../api.js";
import { markableChecks } from "../../markable-checks.js";
import { link, type Query } from "../address.js";
import { Choice, type Option, Toggle } from "../controls.js";
import { useApi } from "../requests.js";
import { partOf } from "../runs/run-view.js";
import { useShortcuts } from "../shortcuts.js";
import { Loaded, Problem } from "../states.js";
import { useReview } from "./use-review.js";

/** The check that settled the task's outcome, which is the one most likely to be disputed. */
function decidingCheck(markable: readonly string[], verdicts: NamedChecks): string | undefined {
  const first = (result: string): string | undefined =>
    markable.find((check) => verdicts[check]?.result === result);
  return first("fail") ?? first("undecided") ?? (markable.includes("correct") ? "correct" : markable.at(-1));
}

interface Reviewed {
  task: TaskReport;
  suite: SuiteKey;
  id: Query;
}

const ratingsOf = ({ documents }: Scale): string[] => [..."1234", ...(documents ? ["0"] : [])];

function Form({ task, suite, id, form }: Reviewed & { form: ReviewForm }): JSX.Element {
  const { scales, review: saved, isOutdated, mostNoteCharacters } = form;
  const markable = markableChecks(suite, task);
  const verdicts = checksByName(task.checks);
  const { review, edit, saving } = useReview(id, {
    mark: isOutdated ? undefined : saved?.mark,
    ratings: saved?.ratings ?? {},
    notes: saved?.notes ?? "",
  });
  const [check, setCheck] = useState(review.mark?.check ?? decidingCheck(markable, verdicts));
  const [turn, setTurn] = useState(0);
  const notes = useRef<HTMLTextAreaElement>(null);

  const result = verdicts[check ?? ""]?.result ?? "undecided";
  const marked = review.mark?.check === check ? review.mark?.should_pass : undefined;
  const mark = (should_pass: boolean): void => {
    if (check !== undefined) edit({ mark: marked === should_pass ? undefined : { check, should_pass } });
  };
  // R stands for right and W for wrong: of the verdict, or where there is none, of the answer.
  const right = result !== "fail";
  const labels = result === "undecided" ? ["Should pass", "Should fail"] : ["Right", "Wrong"];
  const rate = (at: number, rating: string): void => {
    const scale = scales[at];
    if (!scale || !ratingsOf(scale).includes(rating)) return;
    edit({ ratings: { ...review.ratings, [scale.key]: Number(rating) } });
    setTurn((at + 1) % scales.length);
  };
  useShortcuts({
    r: () => mark(right),
    w: () => mark(!right),
    t: () => notes.current?.focus(),
    ...Object.fromEntries([..."01234"].map((rating) => [rating, () => rate(turn, rating)])),
  });
  const reached = markable.filter((name) => verdicts[name]);
  const checks = [...new Set([reached, check ?? []].flat())].map(
    (name): Option => [name, `${checkName(name)}: ${verdicts[name]?.result ?? "not reached"}`],
  );
  return (
    <>
      {check === undefined ? (
        <p class="muted">This task has no verdict to mark.</p>
      ) : (
        <>
          <Choice label="The verdict" value={check} options={checks} onChange={setCheck} />
          <div class="toggle verdict">
            {[right, !right].map((should_pass, at) => (
              <button
                key={at}
                type="button"
                aria-pressed={marked === should_pass}
                onClick={() => mark(should_pass)}
              >
                {labels[at]} <kbd>{"RW"[at]}</kbd>
              </button>
            ))}
          </div>
        </>
      )}
      <p class="muted small">
        Task quality: <kbd>1</kbd> worst, <kbd>4</kbd> best
      </p>
      {scales.map((scale, at) => (
        <div key={scale.key} class={at === turn ? "scale current" : "scale"} title={scale.question}>
          <span>{scale.key.replaceAll("_", " ")}</span>
          <Toggle
            label={scale.question}
            value={review.ratings[scale.key]?.toString()}
            options={ratingsOf(scale).map((rating) => [rating, rating === "0" ? "n/a" : rating])}
            onChange={(rating) => rate(at, rating)}
          />
        </div>
      ))}
      <p class="hint muted small">{scales[turn]?.question}</p>
      <label class="field">
        <span>
          Notes <kbd>T</kbd>
        </span>
        <textarea
          ref={notes}
          rows={2}
          maxLength={mostNoteCharacters}
          value={review.notes}
          onInput={(event) => edit({ notes: event.currentTarget.value })}
          onKeyDown={(event) => event.key === "Escape" && event.currentTarget.blur()}
        />
      </label>
      <Problem text={saving.error} retry={() => edit({})} />
      <div class="heading small">
        <span role="status" class="muted">
          {saving.isBusy ? "Saving…" : saving.isDone ? "Saved" : ""}
        </span>
        <button type="button" onClick={() => edit({ mark: undefined, ratings: {}, notes: "" })}>
          Clear
        </button>
      </div>
    </>
  );
}

export function ReviewPanel({ task, suite, id }: Reviewed): JSX.Element {
  const form = useApi<ReviewForm>("review", id);
  return (
    <section class="card review" aria-label="Review">
      <div class="heading">
        <h2>Review</h2>
        <a class="small" href={link("/run/reviews", partOf(id))}>
          All reviews
        </a>
      </div>
      <Loaded from={form}>{(found) => <Form task={task} suite={suite} id={id} form={found} />}</Loaded>
    </section>
  );
}
