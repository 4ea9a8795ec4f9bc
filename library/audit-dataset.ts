import { auditSuite, type IdleScore } from "../benchmark/audit/audit-suite.js";
import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { createJudge, type JudgeOptions } from "../evaluator/model-judge.js";
import { AUDIT_FORMAT, type Finding } from "../formats/findings.js";
import { formatVersionFor } from "../formats/suite-key.js";
import { ALL_CAPABILITIES, type Capability } from "../formats/vakra/capabilities.js";
import type { ConnectionOptions } from "../suites/vakra/tools/connector.js";
import { VakraSuite } from "../suites/vakra/vakra-suite.js";
import { InputError, suggest } from "../util/errors.js";
import { type DataOptions, openDataset } from "./open-dataset.js";
import { openSuite, ownSuiteIn, type SuiteOptions } from "./open-suite.js";
import { refuseVakraOptions, toolChoices } from "./vakra-options.js";

export interface AuditOptions extends SuiteOptions, DataOptions, ConnectionOptions {
  capabilities?: Capability[];
  domains?: string[];
  /** False checks only the tasks, and scores no idle agent. */
  agents?: boolean;
  judge?: JudgeOptions;
  concurrency?: number;
  /** The capability is undefined for a suite that is not VAKRA's. */
  onProgress?(capability: Capability | undefined, done: number, total: number): void;
}

export interface Audit {
  format: typeof AUDIT_FORMAT;
  version: number;
  dataset: string;
  tasks: number;
  clean: boolean;
  findings: Finding[];
  agents: IdleScore[];
  /** What could not be checked. */
  notes?: string[];
}

/** A suite, and those of its domains that have gold. */
interface Part {
  suite: MountedSuite;
  domains: string[];
}

export async function auditDataset(options: AuditOptions = {}): Promise<Audit> {
  const parts = await partsToAudit(options);
  const known = [...new Set(parts.flatMap(({ domains }) => domains))];
  const unknown = options.domains?.find((domain) => !known.includes(domain));
  if (unknown !== undefined)
    throw new InputError(`There is no domain "${unknown}" to audit.`, suggest(unknown, known));
  const judge = options.judge && (await createJudge(options.judge));
  const audits = [];
  for (const { suite, domains } of parts) {
    const chosen = domains.filter((domain) => options.domains?.includes(domain) ?? true);
    const auditing = auditSuite(suite, chosen, {
      withAgents: options.agents !== false,
      judge,
      concurrency: options.concurrency,
      toolTimeoutSeconds: options.toolTimeoutSeconds,
      onProgress: (done, total) => options.onProgress?.(suite.key.capability, done, total),
    });
    audits.push(await auditing.finally(() => suite.close()));
  }
  const findings = audits.flatMap((audit) => audit.findings);
  const agents = audits.flatMap((audit) => audit.agents);
  const notes = audits.flatMap((audit) => audit.notes);
  const [{ suite: first }] = parts;
  return {
    format: AUDIT_FORMAT,
    version: formatVersionFor(first.key),
    dataset: first.origin.name,
    tasks: audits.reduce((sum, { tasks }) => sum + tasks, 0),
    clean: findings.length === 0 && !agents.some(({ too_high }) => too_high),
    findings,
    agents,
    ...(notes.length > 0 && { notes }),
  };
}

async function partsToAudit(options: AuditOptions): Promise<[Part, ...Part[]]> {
  const own = ownSuiteIn(options);
  if (own !== undefined) {
    const suite = await openSuite(own);
    refuseVakraOptions(options, suite.id);
    return [{ suite, domains: suite.chooseDomains(undefined) }];
  }
  const dataset = await openDataset(options, options);
  const [first, ...others] = (options.capabilities ?? ALL_CAPABILITIES)
    .map((capability) => new VakraSuite(dataset, capability, { tools: toolChoices(options), isReplay: true }))
    .map((suite) => ({ suite, domains: suite.domains().filter((domain) => suite.hasGold(domain)) }))
    .filter(({ domains }) => domains.length > 0);
  if (first) return [first, ...others];
  throw new InputError(
    `The ${dataset.split} split of ${dataset.manifest.name} has no gold to audit.`,
    "Check --data, --split and --capability.",
  );
}
