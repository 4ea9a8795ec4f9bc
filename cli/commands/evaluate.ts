import type { Command } from "commander";
import { type Capability, parseCapability } from "../../formats/vakra/capabilities.js";
import { evaluateRun } from "../../library/evaluate-run.js";
import { InputError } from "../../util/errors.js";
import { interruptSignal } from "../interrupt.js";
import {
  addConnectionFlags,
  addScoringFlags,
  collect,
  type EnvironmentFlags,
  environmentOptions,
  judgeOptions,
  type ScoringFlags,
  type SuiteFlags,
  scoringOptions,
  suiteOption,
  wholeNumber,
} from "../options.js";
import { print, printJson } from "../output.js";
import { isUnder, scoreTable } from "../score-table.js";

interface Flags extends SuiteFlags, EnvironmentFlags, ScoringFlags {
  capability?: Capability;
  predRoot?: string;
  gtRoot?: string;
  output?: string;
  domain?: string[];
  domains?: string[];
  concurrency?: number;
}

export function define(command: Command): void {
  command
    .argument("[run]", "the folder of a run, or of prediction files")
    .option("--capability <n>", "1 to 4, or VAKRA's name for one (default: the run's)", parseCapability)
    .addOption(suiteOption("the run's suite file or module (default: the one that its journal names)"))
    .option("--pred-root <dir>", "VAKRA's way to name the folder")
    .option("--gt-root <dir>", "a folder of gold files (default: the dataset's)")
    .option("--output <file>", "where to write the results (default: report/results.json in the run)")
    .option("--domain <name...>", "score only these domains", collect)
    .option("--domains <name...>", "VAKRA's name for --domain", collect)
    .option("--concurrency <n>", "tasks at a time (default: 8)", wholeNumber(1, 1024));
  addScoringFlags(addConnectionFlags(command)).action(evaluate);
}

async function evaluate(run: string | undefined, flags: Flags): Promise<void> {
  const folder = run ?? flags.predRoot;
  if (!folder) throw new InputError("No run was named.", "Give its folder: toolgauge evaluate RUN");
  const evaluations = await evaluateRun(folder, {
    ...environmentOptions(flags),
    suite: flags.suite,
    capability: flags.capability,
    goldFolder: flags.gtRoot,
    resultsPath: flags.output,
    domains: flags.domain ?? flags.domains,
    concurrency: flags.concurrency,
    ...scoringOptions(flags),
    exclude: flags.exclude,
    allowChangedData: flags.allowChangedData,
    judge: judgeOptions(flags),
    signal: interruptSignal(),
  });
  if (flags.json) printJson(evaluations.length === 1 ? evaluations[0] : { runs: evaluations });
  else print(evaluations.map(scoreTable).join("\n\n"));
  if (isUnder(flags.failUnder, evaluations)) process.exitCode = 1;
}
