import type { PassRates, TaskReport } from "../../formats/report.js";

/** One task's part in VAKRA's pass@k and pass^k, which are over the judge's verdicts and not over runs of the agent. */
export function passRatesOf({ status, checks }: Pick<TaskReport, "status" | "checks">): PassRates {
  const later = checks.grounded?.repeats?.map(({ result }) => result === "pass") ?? [];
  const passes = [status === "passed", ...later];
  return { pass_at_k: Number(passes.some(Boolean)), pass_power_k: Number(passes.every(Boolean)) };
}
