import type { JSX } from "preact";
import { capitalised, hasUsage, percent, usageText } from "../formats/figures.js";
import { CAUSE_LABELS, checksByName, type TaskReport, type Verdict } from "../formats/report.js";
import { Calls, type Difference } from "./calls.js";

export const CHECK_NAMES: Record<string, string> = {
  finished: "Finished",
  policy: "Policy",
  tool_use: "Tool use",
  correct: "Correct",
  grounded: "Grounded",
};
const AS_STATUS: Record<string, string> = { pass: "passed", fail: "failed", undecided: "unscored" };

export function Badge({ word }: { word: string }): JSX.Element {
  return <span class={`badge ${AS_STATUS[word] ?? word}`}>{word.replace("_", " ")}</span>;
}

export function TaskLine({
  task,
}: {
  task: Pick<TaskReport, "cause" | "question" | "domain"> & { status: string };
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

/** What came before the question: the policy, and earlier turns. */
export function Context({ task }: { task: Pick<TaskReport, "history" | "instructions"> }): JSX.Element {
  return (
    <div class="context">
      {task.instructions && (
        <p class="note">
          <strong>Policy:</strong> {task.instructions}
        </p>
      )}
      {task.history.map(({ query, answer }, at) => (
        <p key={at} class="earlier">
          <span class="muted">Turn {at + 1}:</span> {query} <span class="muted">→ {answer}</span>
        </p>
      ))}
    </div>
  );
}

export function Side({
  title,
  calls,
  answer,
  difference,
  isGold,
}: TaskReport["gold"] & { title: string; difference?: Difference; isGold?: boolean }): JSX.Element {
  return (
    <div class={isGold ? "side gold" : "side"}>
      <p class="caption">{title}</p>
      <p class="answer">
        <span class="muted">Answer: </span>
        {answer ? <strong>{answer}</strong> : <span class="muted">none</span>}
      </p>
      <Calls calls={calls} difference={difference} />
    </div>
  );
}

/** Where the agent's calls and gold's part. A call that failed before then met an injected fault, and gold has no such call. */
export function differences({
  status,
  first_difference: at,
  calls,
  gold,
}: TaskReport): [Difference?, Difference?] {
  if (status === "passed" || at === null) return [];
  const goldAt = calls.slice(0, at).filter(({ is_error }) => !is_error).length;
  return [
    { at, label: "First difference", other: gold.calls[goldAt] },
    { at: goldAt, label: "Gold at this point", other: calls[at] },
  ];
}

/** The usual checks in their order, and then a suite's own. */
export function namedChecks({
  checks,
}: Pick<TaskReport, "checks">): (Verdict & { key: string; name: string })[] {
  const verdicts = new Map(Object.entries(checksByName(checks)));
  return [...new Set([...Object.keys(CHECK_NAMES), ...verdicts.keys()])].flatMap((key) => {
    const verdict = verdicts.get(key);
    return verdict ? { ...verdict, key, name: capitalised(key.replaceAll("_", " ")) } : [];
  });
}

export function Verdicts({ task }: { task: TaskReport }): JSX.Element {
  const checks = namedChecks(task);
  if (checks.length === 0) return <p class="note">{task.reason}</p>;
  return (
    <ul class="checks">
      {checks.map(({ name, result, reason, by, overruled }) => (
        <li key={name}>
          <Badge word={result} /> <strong>{name}</strong>
          <span>
            {reason}
            {by && <span class="muted"> (model judge)</span>}
            {overruled && (
              <span class="muted">{` It overruled the rules' ${overruled.result}: ${overruled.reason}`}</span>
            )}
          </span>
        </li>
      ))}
    </ul>
  );
}

/** A suite may give a reason that none of its checks shows. */
function isUnexplained(task: TaskReport): boolean {
  const checks = namedChecks(task);
  return task.status !== "passed" && checks.length > 0 && checks.every(({ result }) => result === "pass");
}

/** Each check's verdict, and the agent's calls beside gold's. The question is left to the caller. */
export function TaskDetail({ task, who = "Agent" }: { task: TaskReport; who?: string }): JSX.Element {
  const [own, gold] = differences(task);
  return (
    <div class="detail">
      <Verdicts task={task} />
      {isUnexplained(task) && <p class="note">{task.reason}</p>}
      <div class="sides">
        <Side title={who} calls={task.calls} answer={task.answer} difference={own} />
        <Side title="Gold" {...task.gold} difference={gold} isGold />
      </div>
      {task.state !== undefined && (
        <details class="end-state">
          <summary>End state</summary>
          <pre>{task.state}</pre>
        </details>
      )}
      <p class="muted small">
        {[
          task.uuid,
          task.value !== undefined && `partial credit ${percent(task.value)}`,
          task.duration_s !== undefined && `${task.duration_s} s`,
          hasUsage(task.usage) && usageText(task.usage),
        ]
          .filter(Boolean)
          .join(" · ")}
      </p>
    </div>
  );
}
