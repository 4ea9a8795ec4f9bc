import type { JSX } from "preact";
import { capitalised, hasUsage, percent, usageText } from "../formats/figures.js";
import { CAUSE_LABELS, checksByName, type TaskReport, type Verdict } from "../formats/report.js";
import { aboutSuite, type SuiteKey } from "../formats/suite-key.js";
import { Calls, type Difference } from "./calls.js";
import { EndState } from "./end-state.js";
import { figureText } from "./run-facts.js";

const USUAL_CHECKS = ["finished", "policy", "tool_use", "correct", "grounded"];
const AS_STATUS: Record<string, string> = { pass: "passed", fail: "failed", undecided: "unscored" };

export const checkName = (key: string): string => capitalised(key.replaceAll("_", " "));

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

/** What came before the question: the instructions, and earlier turns. */
export function Context({
  task,
  suite,
}: {
  task: Pick<TaskReport, "history" | "instructions">;
  suite: SuiteKey;
}): JSX.Element {
  const { hasPolicies } = aboutSuite(suite);
  return (
    <div class="context">
      {task.instructions && (
        <p class={hasPolicies ? "note" : "earlier"}>
          <strong>{hasPolicies ? "Policy:" : "Instructions:"}</strong> {task.instructions}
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

type Shown = TaskReport["gold"];

function Answer({ text }: { text: string }): JSX.Element {
  return (
    <p class="answer">
      <span class="muted">Answer: </span>
      {text ? <strong>{text}</strong> : <span class="muted">none</span>}
    </p>
  );
}

/** One attempt's answer and calls. */
export function Side({
  title,
  calls,
  answer,
  difference,
}: Shown & { title: string; difference?: Difference }): JSX.Element {
  return (
    <div class="side">
      <p class="caption">{title}</p>
      <Answer text={answer} />
      <Calls calls={calls} difference={difference} />
    </div>
  );
}

export const hasGold = ({ answer, calls }: Shown, suite: SuiteKey): boolean =>
  aboutSuite(suite).hasFullGold || answer !== "" || calls.length > 0;

/** A suite may leave out the answer, the calls or both. That does not mean that a right attempt has none. */
export function GoldSide({
  gold,
  suite,
  difference,
}: {
  gold: Shown;
  suite: SuiteKey;
  difference?: Difference;
}): JSX.Element | null {
  if (!hasGold(gold, suite)) return null;
  const { hasFullGold } = aboutSuite(suite);
  return (
    <div class="side gold">
      <p class="caption">Gold</p>
      {hasFullGold || gold.answer !== "" ? (
        <Answer text={gold.answer} />
      ) : (
        <p class="answer muted">The suite gives no gold answer.</p>
      )}
      {hasFullGold || gold.calls.length > 0 ? (
        <Calls calls={gold.calls} difference={difference} />
      ) : (
        <p class="muted">The suite gives no gold calls.</p>
      )}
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
  return [...new Set([...USUAL_CHECKS, ...verdicts.keys()])].flatMap((key) => {
    const verdict = verdicts.get(key);
    return verdict ? { ...verdict, key, name: checkName(key) } : [];
  });
}

/** Partial credit and the suite's own figures, where it gives any. */
function Figures({ task: { value, metrics = {} } }: { task: TaskReport }): JSX.Element | null {
  const figures = Object.entries(metrics).map(([name, figure]) => `${checkName(name)} ${figureText(figure)}`);
  if (value !== undefined) figures.unshift(`Partial credit ${percent(value)}`);
  return figures.length > 0 ? <p class="figures">{figures.join(" · ")}</p> : null;
}

/** Each check's verdict and reason. */
export function Verdicts({ task }: { task: TaskReport }): JSX.Element {
  const checks = namedChecks(task);
  if (checks.length === 0) return <p class="note">{task.reason}</p>;
  // A suite may give a reason that none of its checks shows.
  const isUnexplained = task.status !== "passed" && checks.every(({ result }) => result === "pass");
  return (
    <>
      <ul class="checks">
        {checks.map(({ key, name, result, reason, by, overruled }) => (
          <li key={key}>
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
      {isUnexplained && <p class="note">{task.reason}</p>}
      <Figures task={task} />
    </>
  );
}

/** Each check's verdict, and the agent's calls beside gold's. The question is left to the caller. */
export function TaskDetail({
  task,
  suite,
  who = "Agent",
}: {
  task: TaskReport;
  suite: SuiteKey;
  who?: string;
}): JSX.Element {
  const [own, gold] = differences(task);
  return (
    <div class="detail">
      <Verdicts task={task} />
      <div class="sides">
        <Side title={who} calls={task.calls} answer={task.answer} difference={own} />
        <GoldSide gold={task.gold} suite={suite} difference={gold} />
      </div>
      <EndState state={task.state} />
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
