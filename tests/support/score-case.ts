import { toGoldTable } from "../../evaluator/rules/reading/values.js";
import { DECLINED } from "../../formats/stated-answer.js";
import type { ToolArguments } from "../../formats/tools.js";
import { judgeAnswer } from "../../suites/vakra/scoring/judge-answer.js";
import { conclude } from "../../suites/vakra/scoring/score-task.js";

export type Call = [tool: string, args: ToolArguments, result: unknown, description?: string];

/** Scores an answer after calls that are gold's own. */
export async function scoreCase(
  query: string,
  gold: unknown,
  answer: string,
  calls: Call[] = [["look_up", {}, { result: gold }]],
): Promise<ReturnType<typeof conclude>> {
  const played = calls.map(([name, args, data, description]) => {
    const call = { name, arguments: args };
    return { ...call, text: JSON.stringify(data), isError: false, observation: { ...call, data, description } };
  });
  const replay = { calls: gold === DECLINED ? [] : played };
  const task = {
    uuid: "t0",
    turnId: 0,
    query,
    answer: gold,
    history: [],
    calls: played,
    responses: [],
    additionalInstructions: "",
  };
  const table = toGoldTable(gold === DECLINED ? [] : gold);
  return conclude(await judgeAnswer({ gold: task, table, goldReplay: replay, answer, replay }));
}
