import type { Command } from "commander";
import { count, percent } from "../../formats/figures.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import { type Audit, auditDataset, MOST_IDLE_SCORE } from "../../library/audit-dataset.js";
import { writeJsonFile } from "../../util/write-file.js";
import {
  addConnectionFlags,
  addJudgeFlags,
  collect,
  collectCapabilities,
  type EnvironmentFlags,
  environmentOptions,
  type JudgeFlags,
  judgeOptions,
  wholeNumber,
} from "../options.js";
import { print, printJson, table } from "../output.js";
import { ProgressDisplay } from "../progress.js";

interface Flags extends EnvironmentFlags, JudgeFlags {
  capability?: Capability[];
  domain?: string[];
  agents: boolean;
  concurrency?: number;
  output?: string;
  json?: boolean;
}

const MOST_LISTED = 30;

export function define(command: Command): void {
  command
    .option("--capability <n...>", "only these capabilities", collectCapabilities)
    .option("--domain <name...>", "only these domains", collect)
    .option("--no-agents", "check the tasks, but score no idle agents")
    .option("--concurrency <n>", "tasks at a time (default: 4)", wholeNumber(1, 1024))
    .option("--output <file>", "write the findings there, for --exclude")
    .option("--json", "print the findings as JSON, also fit for --exclude");
  addJudgeFlags(addConnectionFlags(command)).action(async (flags: Flags) => {
    const displays: Partial<Record<Capability, ProgressDisplay>> = {};
    const audit = await auditDataset({
      ...environmentOptions(flags),
      capabilities: flags.capability,
      domains: flags.domain,
      agents: flags.agents,
      concurrency: flags.concurrency,
      judge: judgeOptions(flags),
      onProgress: (capability, done, total) => {
        displays[capability] ??= new ProgressDisplay(`capability ${capability}`);
        displays[capability].update(done, total);
      },
    });
    if (flags.output) writeJsonFile(flags.output, audit);
    if (flags.json) printJson(audit);
    else print(describe(audit));
    process.exitCode = audit.clean ? 0 : 1;
  });
}

function describe({ dataset, tasks, findings, agents }: Audit): string {
  const capabilities = [...new Set(agents.map(({ capability }) => capability))];
  const rows = [...new Set(agents.map(({ agent }) => agent))].map((name) => [
    name,
    ...agents
      .filter(({ agent }) => agent === name)
      .map(({ score, unscored }) => percent(score) + (unscored > 0 ? ` (${unscored} unscored)` : "")),
  ]);
  const kinds = [...new Set(findings.map(({ kind }) => kind))].map(
    (kind) => `${findings.filter((finding) => finding.kind === kind).length} ${kind}`,
  );
  return [
    ...findings
      .slice(0, MOST_LISTED)
      .map(
        ({ capability, domain, uuid, kind, detail }) => `${kind}  ${capability}/${domain} ${uuid}: ${detail}`,
      ),
    ...(findings.length > MOST_LISTED
      ? [`and ${findings.length - MOST_LISTED} more; --output or --json has them all`]
      : []),
    ...(rows.length > 0
      ? [
          "",
          table([["idle agent", ...capabilities.map((capability) => `capability ${capability}`)], ...rows]),
          "",
        ]
      : []),
    ...agents
      .filter(({ too_high }) => too_high)
      .map(
        ({ agent, capability }) =>
          `The idle agent "${agent}" scores over ${percent(MOST_IDLE_SCORE)} unearned on capability ${capability}.`,
      ),
    `${count(tasks)} tasks of ${dataset}: ${kinds.join(", ") || "no flaw found"}.`,
  ]
    .join("\n")
    .trim();
}
