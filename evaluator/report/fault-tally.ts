import { isInjectedFault } from "../../environment/faults.js";
import type { FaultScores } from "../../formats/report.js";
import type { TaskScore } from "../../suites/vakra/scoring/score-task.js";
import { canonicalJson } from "../../util/json.js";

/** What injected faults did to a run. */
export class FaultTally {
  private readonly totals = { tasks: 0, injected: 0, hit: 0, recovered: 0, repeated: 0, lost: 0 };

  add({ status, replay, goldReplay, checks }: TaskScore): void {
    const { totals } = this;
    const [hit, worked] = [new Map<string, string>(), new Set<string>()];
    for (const { name, arguments: args, text } of replay?.calls ?? []) {
      const call = canonicalJson([name, args]);
      if (isInjectedFault(text)) {
        totals.injected++;
        hit.set(call, name);
      } else if (worked.size === worked.add(call).size) totals.repeated++;
    }
    const lost = [...hit].filter(([call]) => !worked.has(call));
    const wasNeeded = lost.some(([, tool]) => goldReplay?.calls.some(({ name }) => name === tool));
    totals.tasks++;
    totals.hit += hit.size;
    totals.recovered += hit.size - lost.length;
    totals.lost += Number(status === "failed" && wasNeeded && checks.tool_use?.result !== "pass");
  }

  scores(): FaultScores {
    const { tasks, injected, hit, recovered, repeated, lost } = this.totals;
    return {
      injected,
      recovery_rate: hit > 0 ? recovered / hit : null,
      wasted_calls: injected + repeated,
      score_lost: lost / (tasks || 1),
    };
  }
}
