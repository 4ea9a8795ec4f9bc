import { type Command, Option } from "commander";
import { runWorker } from "../../library/queue-worker.js";
import { interruptSignal } from "../interrupt.js";
import { extraBodyFlag, extraHeaderFlag, modelSettings } from "../model-flags.js";
import {
  addConnectionFlags,
  type EnvironmentFlags,
  environmentOptions,
  type SuiteFlags,
  suiteOption,
  wholeNumber,
} from "../options.js";
import { exitWhenFlushed, printNotice } from "../output.js";

interface Flags extends EnvironmentFlags, SuiteFlags {
  queue: string;
  concurrency?: number;
  agent?: string;
  agentCmd?: string;
  baseUrl?: string;
  maxRetries?: number;
}

export function define(command: Command): void {
  addConnectionFlags(command)
    .addOption(
      new Option("--queue <url>", "the Redis that runners use").env("TOOLGAUGE_QUEUE").makeOptionMandatory(),
    )
    .option("--concurrency <n>", "tasks at a time (default: 4)", wholeNumber(1, 1024))
    .addOption(suiteOption("this machine's copy of a suite file or module, for runs of that suite"))
    .option("--agent <file>", "this machine's copy of the agent, for runs of an agent file")
    .option("--agent-cmd <command>", "the command that runs may ask for")
    .option("--base-url <url>", "the model's server (default: the provider's variable)")
    .option("--max-retries <n>", "retries of a failed model request (default: 5)", wholeNumber(0, 100))
    .addOption(extraHeaderFlag())
    .addOption(extraBodyFlag())
    .action(async (flags: Flags) => {
      await runWorker({
        ...flags,
        ...environmentOptions(flags),
        ...modelSettings(flags),
        agentCommand: flags.agentCmd,
        signal: interruptSignal(),
        onEvent: printNotice,
      });
      await exitWhenFlushed();
    });
}
