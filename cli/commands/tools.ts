import type { Command } from "commander";
import { openDataset } from "../../library/open-dataset.js";
import {
  addConnectionFlags,
  addDomainFlags,
  type DomainFlags,
  type EnvironmentFlags,
  environmentOptions,
  requireDomain,
} from "../options.js";
import { listTools } from "../tool-list.js";

export function define(command: Command): void {
  addConnectionFlags(addDomainFlags(command))
    .option("--json", "print names, descriptions and schemas as JSON")
    .action(async (flags: DomainFlags & EnvironmentFlags & { json?: boolean }) => {
      const domain = requireDomain(flags.domain, (await openDataset(flags)).toolDomains(flags.capability));
      await listTools(
        [{ ...environmentOptions(flags), capability: flags.capability, domain }],
        flags.json ?? false,
      );
    });
}
