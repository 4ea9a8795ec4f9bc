import { Argument, type Command } from "commander";
import { importVakra } from "../../authoring/vakra/import-vakra.js";
import { count } from "../../formats/figures.js";
import { dataFolder } from "../../library/open-dataset.js";
import { collect } from "../options.js";
import { print, printJson, printNotice } from "../output.js";

export function define(command: Command): void {
  command
    .addArgument(new Argument("<source>", "what to import").choices(["vakra"]))
    .argument("<checkout>", "your copy of the IBM/vakra repository; it is read, never run")
    .option("--data <dir>", "the dataset to write into (default: TOOLGAUGE_DATA or ./data)")
    .option("--domain <name...>", "import only these domains", collect)
    .option("--json", "print the result as JSON")
    .action(
      async (
        _source: string,
        checkout: string,
        flags: { data?: string; domain?: string[]; json?: boolean },
      ) => {
        const folder = dataFolder(flags);
        const report = await importVakra(checkout, folder, flags.domain);
        for (const { file, line, reason } of report.problems) printNotice(`${file}:${line}: ${reason}`);
        if (report.problems.length > 0) process.exitCode = 1;
        if (flags.json) return printJson(report);
        print(
          `Imported ${count(report.imported)} of ${count(report.endpoints)} endpoints in ${report.domains.length} domain(s) into ${folder}`,
        );
        print(
          `Also ${count(report.universes)} capability 1 universes, ${report.retrieverSets} retriever sets with ${report.retrieverDescriptions} descriptions, ${report.recruitingTools} BPO tools, ${report.judgePrompts} judge prompts and ${report.checksums} checksums`,
        );
      },
    );
}
