import type { Command } from "commander";
import {
  addChecksums,
  type ChecksumVerdict,
  checksumsPath,
  readChecksums,
} from "../../formats/vakra/checksums.js";
import { openDataset } from "../../library/open-dataset.js";
import { verifyTools } from "../../suites/vakra/tools/checksums.js";
import { Connector } from "../../suites/vakra/tools/connector.js";
import { InputError } from "../../util/errors.js";
import { addConnectionFlags, type EnvironmentFlags, environmentOptions } from "../options.js";
import { print, printJson } from "../output.js";

interface Flags extends EnvironmentFlags {
  write?: boolean;
  json?: boolean;
}

export function define(command: Command): void {
  addConnectionFlags(command)
    .option("--write", "record the tools as they are now")
    .option("--json", "print the verdicts as JSON")
    .action(checksums);
}

async function checksums(flags: Flags): Promise<void> {
  const dataset = await openDataset(flags);
  const recorded = readChecksums(checksumsPath(dataset.root));
  const connector = new Connector(dataset, environmentOptions(flags));
  const verdicts: ChecksumVerdict[] = [];
  try {
    for (const capability of [2, 3, 4] as const) {
      for (const domain of dataset.catalogDomains()) {
        const expected = recorded[capability]?.[domain];
        const isWanted = expected || (flags.write && dataset.taskDomains(capability).includes(domain));
        if (isWanted) verdicts.push(await verifyTools(dataset, connector, capability, domain, expected));
      }
    }
  } finally {
    await connector.close();
  }
  if (flags.write) {
    for (const { capability, domain, actual } of verdicts)
      addChecksums(dataset.root, { [capability]: { [domain]: actual } });
    return print(`Recorded ${verdicts.length} checksum(s) in ${checksumsPath(dataset.root)}`);
  }
  if (verdicts.length === 0)
    throw new InputError(`${dataset.root} has no checksums.`, "Record them with --write.");
  const count = (result: string): number => verdicts.filter((verdict) => verdict.result === result).length;
  if (count("mismatch") > 0) process.exitCode = 1;
  if (flags.json) return printJson(verdicts);
  for (const { capability, domain, result, explanation } of verdicts)
    if (explanation) print(`${result} ${capability}/${domain}: ${explanation}`);
  print(
    `${count("match")} of ${verdicts.length} checksums match, ${count("stale")} are stale, ${count("mismatch")} differ.`,
  );
}
