import type { JSX } from "preact";
import { hasUsage, usageText } from "../formats/figures.js";
import { CAUSE_LABELS, type Checks, type ShownCall, type TaskReport } from "../formats/report.js";

const CHECK_NAMES: Record<keyof Checks, string> = {
  finished: "Finished",
  policy: "Policy",
  tool_use: "Tool use",
  correct: "Correct",
  grounded: "Grounded",
};
const AS_STATUS: Record<string, string> = { pass: "passed", fail: "failed", undecided: "unscored" };

export function Badge({ word }: { word: string }): JSX.Element {
  return <span class={`badge ${AS_STATUS[word] ?? word}`}>{word}</span>;
}

export function TaskLine({
  task,
}: {
  task: Pick<TaskReport, "status" | "cause" | "question" | "domain">;
}): JSX.Element {
  return (
    <span class="task-line">
      <Badge word={task.status} />
      <span class="question">{task.question}</span>
      <span class="muted">
        {task.cause && `${CAUSE_LABELS[task.cause]} · `}
        {task.domain}
      </span>
    </span>
  );
}

export function Dialogue({
  task,
}: {
  task: Pick<TaskReport, "history" | "question" | "instructions">;
}): JSX.Element {
  return (
    <div class="dialogue">
      {task.instructions && (
        <p class="note">
          <strong>Policy:</strong> {task.instructions}
        </p>
      )}
      {task.history.map(({ query, answer }) => (
        <p key={query} class="earlier">
          {query} <span class="muted">→ {answer}</span>
        </p>
      ))}
      <p class="asked">{task.question}</p>
    </div>
  );
}

export function Calls({ calls, marked }: { calls: ShownCall[]; marked?: number | null }): JSX.Element {
  return (
    <ol class="calls">
      {calls.map(({ name, arguments: args, result, is_error }, at) => (
        <li key={at} class={at === marked ? "differs" : undefined}>
          {at === marked && <span class="mark">first difference</span>}
          <code class="strong">{name}</code> <code>{JSON.stringify(args)}</code>
          {result !== undefined && (
            <pre class={is_error ? "error" : undefined}>{result.replace(/\n\s*/g, " ")}</pre>
          )}
        </li>
      ))}
      {marked === calls.length && (
        <li class="differs">
          <span class="mark">first difference</span> No further call was made.
        </li>
      )}
      {calls.length === 0 && marked !== 0 && <li class="muted none">No calls.</li>}
    </ol>
  );
}

/** The agent's calls beside gold's, and each check's verdict. */
export function TaskDetail({ task }: { task: TaskReport }): JSX.Element {
  const checks = Object.entries(CHECK_NAMES).flatMap(([key, name]) => {
    const verdict = task.checks[key as keyof Checks];
    return verdict ? { name, ...verdict } : [];
  });
  const marked = task.status === "passed" ? null : task.first_difference;
  return (
    <div class="detail">
      <Dialogue task={task} />
      <div class="sides">
        <div>
          <p class="side">Agent</p>
          <Calls calls={task.calls} marked={marked} />
          <p class="answer">{task.answer || <span class="muted">No answer.</span>}</p>
        </div>
        <div>
          <p class="side">Gold</p>
          <Calls calls={task.gold.calls} />
          <p class="answer">{task.gold.answer}</p>
        </div>
      </div>
      <ul class="checks">
        {checks.length === 0 && <li>{task.reason}</li>}
        {checks.map(({ name, result, reason, by }) => (
          <li key={name}>
            <Badge word={result} /> <strong>{name}</strong>
            <span>
              {reason}
              {by && <span class="muted"> (model judge)</span>}
            </span>
          </li>
        ))}
      </ul>
      <p class="muted small">
        {[
          task.uuid,
          task.duration_s !== undefined && `${task.duration_s} s`,
          hasUsage(task.usage) && usageText(task.usage),
        ]
          .filter(Boolean)
          .join(" · ")}
      </p>
    </div>
  );
}
