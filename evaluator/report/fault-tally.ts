import { isInjectedFault } from "../../environment/faults.js";
import type { FaultScores, TaskReport } from "../../formats/report.js";
import { canonicalJson } from "../../util/json.js";
import type { ToolUse } from "../scorer.js";

/** What injected faults did to a run. */
export class FaultTally {
  private readonly totals = { tasks: 0, injected: 0, hit: 0, recovered: 0, repeated: 0, lost: 0 };

  add({ status, checks }: Pick<TaskReport, "status" | "checks">, toolUse: ToolUse): void {
    const { totals } = this;
    const toolOfHitCall = new Map<string, string>();
    const worked = new Set<string>();
    for (const { name, arguments: args, text } of toolUse.calls) {
      const call = canonicalJson([name, args]);
      if (isInjectedFault(text)) {
        totals.injected++;
        toolOfHitCall.set(call, name);
      } else {
        if (worked.has(call) && !toolUse.changesState) totals.repeated++;
        worked.add(call);
      }
    }
    const lost = [...toolOfHitCall].filter(([call]) => !worked.has(call));
    // Where a suite names no calls, any lost one may have been needed.
    const wasNeeded = lost.some(([, tool]) => toolUse.needed?.some(({ name }) => name === tool) ?? true);
    totals.tasks++;
    totals.hit += toolOfHitCall.size;
    totals.recovered += toolOfHitCall.size - lost.length;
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
