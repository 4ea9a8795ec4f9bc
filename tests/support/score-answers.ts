// Scores many answers to each task of a dataset, with one replay a task.

import { withStatedAnswer } from "../../formats/stated-answer.js";
import { withInput } from "../../suites/vakra/scoring/predictions.js";
import { Replayer } from "../../suites/vakra/scoring/replay.js";
import { scoreTask } from "../../suites/vakra/scoring/score-task.js";
import { Connector } from "../../suites/vakra/tools/connector.js";
import { DomainSessions } from "../../suites/vakra/tools/sessions.js";
import { corruptions, rightStatements } from "./stated-answers.js";

/** Calls `visit` with each gold, a function that scores an answer to it, and the other golds of its domain. */
export async function eachTask(dataset, visit, isWanted = () => true) {
  const connector = new Connector(dataset);
  for (const capability of [1, 2, 3, 4]) {
    for (const domain of dataset.taskDomains(capability)) {
      const sessions = new DomainSessions(connector, capability, domain);
      const tasks = dataset.taskIndex(capability, domain);
      const all = [...dataset.gold(capability, domain).values()].map((gold) =>
        withInput(gold, tasks.get(gold.uuid)),
      );
      for (const gold of all.filter(isWanted)) {
        const live = new Replayer(sessions, gold.uuid);
        const score = async (answer, calls = undefined) => {
          // With no calls given, the agent's are gold's, so one replay serves every wording.
          const replayer = calls ? live : { gold: () => live.gold(gold), attempt: () => live.gold(gold) };
          const turns = [{ turnId: gold.turnId, answer, calls: calls ?? gold.calls }];
          const { status, reason, checks } = await scoreTask(
            gold,
            { outcome: "answered", turns },
            { replayer },
          );
          return {
            status,
            reason,
            checks,
            answer: answer.slice(-300),
            gold: JSON.stringify(gold.answer).slice(0, 200),
          };
        };
        await visit(gold, score, all);
      }
      await sessions.close();
    }
  }
  await connector.close();
}

/** The stated golds that did not pass, and the corruptions that did not fail. */
export async function scoreStatedGold(dataset) {
  const totals = { tasks: 0, right: 0, wrong: 0, missed: [], admitted: [] };
  await eachTask(dataset, async (gold, score) => {
    totals.tasks++;
    const declines = typeof gold.answer === "string";
    const right = declines ? [withStatedAnswer("It is 7.", { declined: true })] : rightStatements(gold.answer);
    const wrong = declines
      ? [withStatedAnswer(gold.answer, { value: 7 })]
      : corruptions(gold.answer, gold.uuid);
    for (const [answers, status, faults] of [
      [right, "passed", totals.missed],
      [wrong, "failed", totals.admitted],
    ]) {
      for (const answer of answers) {
        const { checks: _, ...scored } = await score(answer);
        if (scored.status !== status) faults.push(scored);
      }
    }
    totals.right += right.length;
    totals.wrong += wrong.length;
  });
  return totals;
}

/** How model-labelled answers to a dataset's tasks fare: the count of each label and status. */
export async function scoreLabelled(dataset, rows) {
  const counts = { right: { passed: 0, failed: 0, unscored: 0 }, wrong: { passed: 0, failed: 0, unscored: 0 } };
  const visit = async (gold, score) => {
    for (const { answer, calls, right } of rows.filter(({ uuid }) => uuid === gold.uuid))
      counts[right ? "right" : "wrong"][(await score(answer, calls)).status]++;
  };
  await eachTask(dataset, visit, (gold) => rows.some(({ uuid }) => uuid === gold.uuid));
  return counts;
}
