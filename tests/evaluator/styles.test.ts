import { expect, test } from "vitest";
import { Connector } from "../../environment/mcp/connectors.js";
import { DomainSessions } from "../../environment/mcp/sessions.js";
import { Replayer } from "../../evaluator/replay.js";
import { scoreTask } from "../../evaluator/score-task.js";
import { openDataset } from "../../index.js";
import { STYLES, wrongVersions } from "../support/answer-styles.js";

test("right answers pass in every style, and minimally wrong ones do not", { timeout: 400_000 }, async () => {
  const starter = await openDataset();
  const connector = new Connector(starter);
  const [right, wrong] = [[], []];
  for (const capability of [1, 2, 3, 4]) {
    for (const domain of starter.taskDomains(capability)) {
      const sessions = new DomainSessions(connector, capability, domain);
      const all = [...starter.gold(capability, domain).values()].filter(({ calls }) => calls.length > 0);
      for (const gold of all) {
        // The agent's calls are gold's, so one replay serves every wording.
        const replay = await new Replayer(sessions, gold.uuid).gold(gold);
        const scorer = { replayer: { gold: async () => replay, attempt: async () => replay } };
        const judged = async (answer) => {
          const { status, reason } = await scoreTask(
            gold,
            { outcome: "answered", turns: [{ turnId: gold.turnId, answer, calls: gold.calls }] },
            scorer,
          );
          return { passed: status === "passed", answer, reason, gold: String(gold.answer) };
        };
        const other =
          all.find(({ template, uuid }) => template === gold.template && uuid !== gold.uuid)?.answer[0][0] ??
          "Nobody Known";
        for (const style of Object.values(STYLES)) right.push(await judged(style(gold.answer, gold.query)));
        for (const answer of wrongVersions(gold.answer, other)) wrong.push(await judged(answer));
      }
      await sessions.close();
    }
  }
  await connector.close();
  const [missed, admitted] = [right.filter(({ passed }) => !passed), wrong.filter(({ passed }) => passed)];
  console.log(
    `${right.length - missed.length} of ${right.length} right answers pass, and ${admitted.length} of ${wrong.length} wrong ones`,
  );
  if (process.env.SHOW)
    for (const list of [missed, admitted])
      console.log(
        list
          .filter((_, at) => at % Math.ceil(list.length / 22) === 0)
          .map((one) => JSON.stringify(one).slice(15, 250))
          .join("\n"),
      );
  expect(missed.length / right.length, JSON.stringify(missed.slice(0, 5))).toBeLessThanOrEqual(0.02);
  expect(admitted.length / wrong.length, JSON.stringify(admitted.slice(0, 5))).toBeLessThanOrEqual(0.005);
});
