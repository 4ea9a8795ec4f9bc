// Scores an attempt from its journal entry alone. Nothing here may reach a server.
import { checkPolicy } from "../../../evaluator/policy.js";
import { type Score, type ScoringContext, scoreOfChecks } from "../../../evaluator/score.js";
import { fail } from "../../../evaluator/verdict.js";
import type { TaskEntry } from "../../../formats/journal.js";
import type { NamedChecks } from "../../../formats/report.js";
import type { SuiteTask } from "../../../formats/suite-file/schema.js";
import { answerText, type Task } from "../../../formats/task.js";
import { endStateSchema } from "../end-state.js";
import { goldCalls } from "../oracle.js";
import { checkAnswer } from "./check-answer.js";
import { checkCalls } from "./check-calls.js";
import { checkRubric } from "./check-rubric.js";
import { checkState, wasMetAtStart } from "./check-state.js";
import { plainAnswer } from "./exact-answer.js";

const MET_AT_START =
  "The state was already as expected before the agent started, so the task shows nothing. " +
  "Look for state that an earlier run left outside {scratch}. If nothing should change, check `unchanged: true`.";

export async function scoreTask(
  written: SuiteTask,
  task: Task,
  attempt: TaskEntry,
  context: ScoringContext,
): Promise<Score> {
  const { expect } = written;
  const gold = { answer: goldAnswer(plainAnswer(expect.answer)), calls: goldCalls(written) };
  const state = endStateSchema.safeParse(attempt.state).data ?? [];
  const calls = expect.calls && checkCalls(expect.calls, attempt.calls, gold.calls);
  const checks: NamedChecks = {};
  if (expect.policy) checks.policy = checkPolicy(expect.policy, attempt.calls);
  if (calls) checks.calls = calls.verdict;
  if (expect.state) checks.state = checkState(expect.state, state);

  // A task that is sure to fail is not worth a model's verdict.
  const isLost = (): boolean =>
    attempt.outcome !== "answered" || Object.values(checks).some((verdict) => verdict?.result === "fail");
  if (expect.answer !== undefined)
    checks.correct = await checkAnswer(expect.answer, task, attempt, isLost() ? undefined : context.judge);
  if (expect.rubric && !isLost())
    checks.rubric = await checkRubric(expect.rubric, task, attempt, context.judge);
  else if (expect.rubric && Object.keys(checks).length === 0)
    checks.rubric = fail("The agent gave no answer to judge.");

  const score = scoreOfChecks(checks, {
    policy: "policy",
    calls: calls?.cause,
    state: "wrong_state",
    correct: "wrong_answer",
    rubric: "rubric",
  });
  // No judge can settle a state check, so the task is the suite's to mend.
  if (score.status === "unscored" && checks.state?.result === "undecided" && attempt.outcome === "answered")
    return { ...score, cause: "invalid_task", reason: checks.state.reason, gold };
  if (score.status === "passed" && restsOnState(written) && wasMetAtStart(expect.state ?? [], state))
    return { status: "unscored", cause: "invalid_task", reason: MET_AT_START, checks, gold };
  return { ...score, gold };
}

const goldAnswer = (answer: unknown): string =>
  Array.isArray(answer) && answer.length === 0 ? "[]" : answerText(answer);

/** Whether only the state shows that the agent did its work. A task that rules tools out may be about doing nothing. */
function restsOnState({ expect, solution }: SuiteTask): boolean {
  const isAboutRestraint = Boolean(expect.policy?.forbid ?? expect.policy?.allow) && !solution?.length;
  return expect.answer === undefined && !expect.calls && !expect.rubric && !isAboutRestraint;
}
