import type { TaskReport } from "../formats/report.js";
import { aboutSuite, type SuiteKey } from "../formats/suite-key.js";

/** The checks of a task on which a reviewer can put a mark. */
export function markableChecks(suite: SuiteKey, { checks }: TaskReport): readonly string[] {
  return aboutSuite(suite).decidingChecks ?? Object.keys(checks);
}
