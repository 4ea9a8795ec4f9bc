import type { Command } from "commander";
import { MAX_IDLE_SCORE } from "../../benchmark/audit/audit-suite.js";
import { count, percent } from "../../formats/figures.js";
import { aboutSuite } from "../../formats/suite-key.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import { type Audit, auditDataset } from "../../library/audit-dataset.js";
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
  type SuiteFlags,
  suiteOption,
  wholeNumber,
} from "../options.js";
import { print, printJson, table } from "../output.js";
import { ProgressDisplay } from "../progress.js";

interface Flags extends SuiteFlags, EnvironmentFlags, JudgeFlags {
  capability?: Capability[];
  domain?: string[];
  agents: boolean;
  concurrency?: number;
  output?: string;
  json?: boolean;
}

const MAX_LISTED = 30;

export function define(command: Command): void {
  command
    .option("--capability <n...>", "only these capabilities", collectCapabilities)
    .addOption(suiteOption("audit this suite file or module"))
    .option("--domain <name...>", "only these domains", collect)
    .option("--no-agents", "check the tasks, but score no idle agents")
    .option("--concurrency <n>", "tasks at a time (default: 4)", wholeNumber(1, 1024))
    .option("--output <file>", "write the findings there, for --exclude")
    .option("--json", "print the findings as JSON, also fit for --exclude");
  addJudgeFlags(addConnectionFlags(command)).action(async (flags: Flags) => {
    const displays = new Map<string, ProgressDisplay>();
    const audit = await auditDataset({
      ...environmentOptions(flags),
      suite: flags.suite,
      capabilities: flags.capability,
      domains: flags.domain,
      agents: flags.agents,
      concurrency: flags.concurrency,
      judge: judgeOptions(flags),
      onProgress: (capability, done, total) => {
        const label = aboutSuite({ capability, suite: flags.suite }).label;
        const display = displays.get(label) ?? new ProgressDisplay(label);
        displays.set(label, display);
        display.update(done, total);
      },
    });
    if (flags.output) writeJsonFile(flags.output, audit);
    if (flags.json) printJson(audit);
    else print(describe(audit));
    process.exitCode = audit.clean ? 0 : 1;
  });
}

function describe({ dataset, tasks, findings, agents, notes = [] }: Audit): string {
  const labels = [...new Set(agents.map((agent) => aboutSuite(agent).label))];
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
      .slice(0, MAX_LISTED)
      .map(
        ({ capability, suite, domain, uuid, kind, detail }) =>
          `${kind}  ${capability ?? suite}/${domain} ${uuid}: ${detail}`,
      ),
    ...(findings.length > MAX_LISTED
      ? [`and ${findings.length - MAX_LISTED} more; --output or --json has them all`]
      : []),
    ...(rows.length > 0 ? ["", table([["idle agent", ...labels], ...rows]), ""] : []),
    ...agents
      .filter(({ too_high }) => too_high)
      .map(
        (idle) =>
          `The idle agent "${idle.agent}" scores over ${percent(MAX_IDLE_SCORE)} unearned on ${aboutSuite(idle).label}.`,
      ),
    ...notes.map((note) => `Not checked: ${note}`),
    `${count(tasks)} tasks of ${dataset}: ${kinds.join(", ") || "no flaw found"}.`,
  ]
    .join("\n")
    .trim();
}
