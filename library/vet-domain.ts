import { join } from "node:path";
import { removeTasks } from "../authoring/generate/staging.js";
import type { DomainSummary } from "../authoring/pipeline/build-domain.js";
import type { Finding } from "../formats/findings.js";
import { readTaskReports } from "../formats/report-files.js";
import { ALL_CAPABILITIES } from "../formats/vakra/capabilities.js";
import type { Dataset } from "../formats/vakra/dataset.js";
import { HarnessFault } from "../util/errors.js";
import { auditDataset } from "./audit-dataset.js";
import { runBenchmark } from "./run-benchmark.js";

/** `dropped` counts the draws and tasks that were left out, by flaw. */
export type VettedDomain = Omit<DomainSummary, "unusedTemplates" | "dropped"> & {
  dropped: Record<string, number>;
};

type Flawed = Pick<Finding, "capability" | "uuid" | "detail"> & { kind: string };

/** Takes out the tasks that the audit flags, and those whose own gold would not be scored as right. */
export async function vet(
  staged: Dataset,
  { unusedTemplates: _, ...built }: DomainSummary,
  { toolTimeoutSeconds, onStep }: { toolTimeoutSeconds?: number; onStep?(step: string): void },
): Promise<{ summary: VettedDomain; flawed: Map<string, Flawed> }> {
  const { domain } = built;
  const summary: VettedDomain = built;
  const flawed = new Map<string, Flawed>();
  // One task at a time needs one query process, where each further one would hold its own pages.
  const shared = { concurrency: 1, data: staged.root, domains: [domain], toolTimeoutSeconds };
  for (const capability of ALL_CAPABILITIES.filter((one) => built.tasks[one])) {
    onStep?.(`Auditing capability ${capability} of ${domain}`);
    const { findings } = await auditDataset({ ...shared, capabilities: [capability], agents: false });
    const output = join(staged.root, "..", `oracle-${domain}-${capability}`);
    await runBenchmark({ ...shared, capability, agent: "oracle", output });
    const reports = [...readTaskReports(output)];
    // A busy machine must not decide which tasks are kept.
    const fault = reports.find(({ cause }) => cause === "harness_fault");
    if (fault) throw new HarnessFault(`The new tasks could not be checked. ${fault.reason}`);
    const unscorable = reports
      .filter(({ status }) => status !== "passed")
      .map(({ uuid, reason }) => ({ capability, uuid, kind: "unscorable", detail: reason }));
    const found = new Map([...unscorable, ...findings].map((flaw) => [flaw.uuid, flaw]));
    for (const [uuid, flaw] of found) {
      flawed.set(uuid, flaw);
      summary.dropped[flaw.kind] = (summary.dropped[flaw.kind] ?? 0) + 1;
    }
    summary.tasks[capability] = removeTasks(staged, capability, domain, new Set(found.keys()));
    if (summary.tasks[capability] === 0) delete summary.tasks[capability];
  }
  return { summary, flawed };
}
