import type { Command } from "commander";
import { openDataset } from "../../library/open-dataset.js";
import { openSuite, ownSuiteIn } from "../../library/open-suite.js";
import {
  addConnectionFlags,
  addDomainFlags,
  type DomainFlags,
  type EnvironmentFlags,
  environmentOptions,
  requireDomain,
  type SuiteFlags,
  suiteOption,
} from "../options.js";
import { listSuiteTools, listTools } from "../tool-list.js";

export function define(command: Command): void {
  addConnectionFlags(addDomainFlags(command))
    .addOption(suiteOption("list the tools of this suite file or module"))
    .option("--json", "print names, descriptions and schemas as JSON")
    .action(async (flags: DomainFlags & EnvironmentFlags & SuiteFlags & { json?: boolean }) => {
      const own = ownSuiteIn(flags);
      if (own !== undefined) {
        const choices = {
          domains: flags.domain ? [flags.domain] : undefined,
          toolTimeoutSeconds: flags.toolTimeout,
        };
        return listSuiteTools(await openSuite(own), choices, flags.json ?? false);
      }
      const domain = requireDomain(flags.domain, (await openDataset(flags)).toolDomains(flags.capability));
      await listTools(
        [{ ...environmentOptions(flags), capability: flags.capability, domain }],
        flags.json ?? false,
      );
    });
}
