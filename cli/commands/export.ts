import { join } from "node:path";
import { Argument, type Command } from "commander";
import { exportTraceCore } from "../../library/verify.js";
import { print, printJson } from "../output.js";

export function define(command: Command): void {
  command
    .addArgument(new Argument("<format>", "what to write").choices(["tracecore"]))
    .argument("<run>", "a scored run")
    .option("--output <dir>", "where to write runs/ and baselines/ (default: tracecore/ in the run)")
    .option("--data <dir>", "not needed: the run holds everything")
    .option("--json", "print the counts as JSON")
    .action(
      (
        _format: string,
        run: string,
        { output = join(run, "tracecore"), json }: { output?: string; json?: boolean },
      ) => {
        const { exported, unscored } = exportTraceCore(run, output);
        if (json) printJson({ output, exported, unscored });
        else
          print(
            `Wrote ${exported} artifact(s) and their bundles to ${output}${unscored > 0 ? `; left out ${unscored} unscored task(s)` : ""}`,
          );
      },
    );
}
