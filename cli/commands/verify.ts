import type { Command } from "commander";
import { verify } from "../../library/verify.js";
import { oneLine } from "../../util/printable.js";
import {
  addConnectionFlags,
  type EnvironmentFlags,
  environmentOptions,
  type SuiteFlags,
  suiteOption,
} from "../options.js";
import { print, printJson } from "../output.js";

export function define(command: Command): void {
  addConnectionFlags(command)
    .argument("<paths...>", "runs, TraceCore artifacts or bundles, or folders of them")
    .addOption(suiteOption("the run's suite file or module (default: the one that its journal names)"))
    .option("--json", "print the verdicts as JSON")
    .action(async (paths: string[], flags: EnvironmentFlags & SuiteFlags & { json?: boolean }) => {
      const checked = [];
      for (const path of paths)
        checked.push(...(await verify(path, { ...environmentOptions(flags), suite: flags.suite })));
      const failed = checked.filter(({ problem }) => problem).length;
      process.exitCode = failed > 0 ? 1 : 0;
      if (flags.json) return printJson({ verified: failed === 0, checked });
      for (const { path, problem, unchecked = [], content_sha256 } of checked) {
        if (problem) print(oneLine(`FAIL  ${path}: ${problem}`));
        else if (content_sha256) print(`OK    ${path}: content hash ${content_sha256}`);
        for (const text of unchecked) print(`      Not checked: ${oneLine(text)}`);
      }
      print(`${checked.length - failed} of ${checked.length} verified.`);
    });
}
