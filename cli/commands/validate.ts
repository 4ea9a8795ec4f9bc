import { dirname } from "node:path";
import type { Command } from "commander";
import { ALL_CAPABILITIES, type Capability, parseCapability } from "../../formats/vakra/capabilities.js";
import { validateOutput } from "../../library/validate-output.js";
import type { FileReport } from "../../suites/vakra/submissions/validate-file.js";
import type { Finding } from "../../suites/vakra/submissions/warnings.js";
import { writeJsonFile } from "../../util/write-file.js";
import { addDataFlags, type DataFlags } from "../options.js";
import { print, printJson } from "../output.js";

interface Flags extends DataFlags {
  capability?: Capability;
  all?: boolean;
  outputDir: string;
  strict?: boolean;
  summary?: string;
  agentUrl?: string;
  json?: boolean;
}

const MAX_SHOWN = 50;

export function define(command: Command): void {
  addDataFlags(command)
    .argument("[paths...]", "submission files, or folders of them")
    .option("-c, --capability <n>", "check every capability_N_* folder under --output-dir", parseCapability)
    .option("-a, --all", "do that for all four capabilities")
    .option("--output-dir <dir>", "where those folders are", "output")
    .option("--strict", "exit with 1 on warnings too")
    .option("--summary <file>", "also write a leaderboard entry: model, agent, scores and settings")
    .option("--agent-url <url>", "the agent's page, for that entry")
    .option("--json", "print the findings as JSON")
    .action(validate);
}

async function validate(paths: string[], flags: Flags): Promise<void> {
  const capabilities = flags.all ? ALL_CAPABILITIES : flags.capability ? [flags.capability] : [];
  const validation = await validateOutput(paths, { ...flags, capabilities });
  const { valid, files, notes } = validation;
  const total = (kind: "errors" | "warnings"): number =>
    files.reduce((sum, file) => sum + file[kind].length, 0);
  const passed = valid && !(flags.strict && total("warnings") > 0);
  process.exitCode = passed ? 0 : 1;
  if (flags.summary && passed) {
    const { leaderboardEntry } = await import("../../library/leaderboard-entry.js");
    const { data, split, agentUrl } = flags;
    const entry = await leaderboardEntry([...new Set(files.map(({ path }) => dirname(path)))], {
      data,
      split,
      agentUrl,
    });
    writeJsonFile(flags.summary, entry);
    notes.push(
      `Wrote the leaderboard entry to ${flags.summary}${entry.partial.length > 0 ? `. Its scores are partial: ${entry.partial.join("; ")}` : ""}.`,
    );
    if (entry.verification !== "verified")
      notes.push("The entry is marked as not verified. Run toolgauge verify on its folders to see why.");
  }
  if (flags.json) return printJson(validation);
  const verdict =
    files.length === 0
      ? "No files to validate. Name a run's folder, or use --all."
      : `${passed ? "PASSED" : "FAILED"}: ${files.length} file(s), ${total("errors")} error(s), ${total("warnings")} warning(s).`;
  print([...files.flatMap(describeFile), ...notes.map((note) => `note: ${note}`), verdict].join("\n"));
}

function describeFile({ path, records, errors, warnings }: FileReport): string[] {
  const lines = (label: string, findings: Finding[]): string[] => [
    ...findings.slice(0, MAX_SHOWN).map((finding) => `      ${label}: ${describe(finding)}`),
    ...(findings.length > MAX_SHOWN ? [`      and ${findings.length - MAX_SHOWN} more; --json lists all`] : []),
  ];
  return [
    `${errors.length > 0 ? "FAIL" : "OK  "}  ${path}  (${records} record(s))`,
    ...lines("error", errors),
    ...lines("warning", warnings),
  ];
}

function describe({ record, uuid, field, message }: Finding): string {
  if (record === undefined) return message;
  return `record ${record}${uuid ? ` (uuid ${uuid})` : ""}: ${field ? `${field} ` : ""}${message}`;
}
