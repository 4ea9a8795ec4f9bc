import { Console } from "node:console";
import { type Command, Option } from "commander";
import type { Progress } from "../../benchmark/runner.js";
import type { Capability } from "../../formats/capabilities.js";
import { hasUsage, usageText } from "../../formats/figures.js";
import { openDataset } from "../../library/open-dataset.js";
import { capabilitiesOf } from "../../library/prepare-run.js";
import { type RunOptions, type RunResult, runBenchmark } from "../../library/run-benchmark.js";
import { runTitle } from "../../views/run-facts.js";
import { interruptSignal } from "../interrupt.js";
import {
  addConnectionFlags,
  addScoringFlags,
  collect,
  collectCapabilities,
  decimal,
  type EnvironmentFlags,
  environmentOptions,
  judgeOptions,
  type ScoringFlags,
  seconds,
  wholeNumber,
} from "../options.js";
import { exitWhenFlushed, print, printJson, remark } from "../output.js";
import { ProgressDisplay } from "../progress.js";
import { isUnder, scoreTable } from "../score-table.js";
import { listTools } from "../tool-list.js";

type SharedNames =
  | "agent"
  | "provider"
  | "model"
  | "baseUrl"
  | "output"
  | "overwrite"
  | "concurrency"
  | "parallel"
  | "evaluate"
  | "maxSamplesPerDomain"
  | "topKTools"
  | "maxIterations";

interface Flags extends EnvironmentFlags, ScoringFlags, Pick<RunOptions, SharedNames> {
  capability?: Capability[];
  domain?: string[];
  temperature?: number | "default";
  timeout?: number;
  resume?: boolean | string;
  restart?: boolean;
  listTools?: boolean;
}

export function define(command: Command): void {
  command
    .option(
      "--capability <n...>",
      "1 API chaining, 2 tool selection, 3 multi-hop, 4 multi-turn",
      collectCapabilities,
    )
    .option("--domain <name...>", "the domains to run (default: all)", collect)
    .option("--max-samples-per-domain <n>", "run only the first tasks of each domain", wholeNumber(1))
    .option("--agent <name|file>", "baseline (default), react, oracle, noop, or your own .ts or .js file")
    .option(
      "--provider <name>",
      "run the ReAct agent on a model of openai, anthropic, ollama, litellm, watsonx or rits",
    )
    .option("--model <name>", "the model (default: the provider's)")
    .option("--base-url <url>", "the model's server, such as any OpenAI-compatible one")
    .option("--temperature <t>", 'a number, or "default" to leave it to the model (default: 0)', (text) =>
      text === "default" ? text : decimal(0, 2)(text),
    )
    .option(
      "--top-k-tools <n>",
      "offer only the best-matching tools; 0 offers all (default: 128)",
      wholeNumber(0),
    )
    .option("--shortlist-embedder <name>", "rank the tools with an embedder (default: by their words)")
    .option("--max-iterations <n>", "rounds of tool calls for each task (default: 20)", wholeNumber(1))
    .addOption(
      new Option("--timeout <seconds>", "the time limit of one task (default: 300)")
        .argParser(seconds)
        .env("AGENT_TIMEOUT_SECONDS"),
    )
    .option("--repeats <k>", "run every task k times, and report pass@k and pass^k", wholeNumber(1, 1000))
    .option("--concurrency <n>", "tasks at a time (default: 4)", wholeNumber(1, 1024))
    .option("--parallel", "run the capabilities side by side")
    .option("--output <dir>", "where to write (default: output/capability_N_<time>)")
    .option("--resume [dir]", "go on with the run in --output, or with the latest")
    .option("--restart", "VAKRA's name for --resume")
    .option("--overwrite", "replace an earlier run in --output")
    .option("--no-evaluate", "do not score the run")
    .option("--list-tools", "list the domains' tools and exit");
  addScoringFlags(addConnectionFlags(command)).action(run);
}

async function run(flags: Flags): Promise<void> {
  const options: RunOptions = {
    ...flags,
    ...environmentOptions(flags),
    domains: flags.domain,
    temperature: flags.temperature === "default" ? null : flags.temperature,
    timeoutSeconds: flags.timeout,
    output: typeof flags.resume === "string" ? flags.resume : flags.output,
    resume: Boolean(flags.resume ?? flags.restart),
    judge: judgeOptions(flags),
  };
  if (flags.listTools) return listAllTools(options, flags.json);
  // What an agent logs must not end up in the result on stdout.
  globalThis.console = new Console(process.stderr);
  const signal = interruptSignal();
  const results = await runBenchmark({ ...options, signal, onProgress: progressPrinter() });
  if (flags.json)
    printJson(results.length === 1 ? asJson(results[0] as RunResult) : { runs: results.map(asJson) });
  else print(results.map(describe).join("\n\n"));
  const unfinished = results.filter(({ stopped }) => stopped);
  for (const { stopped, finished, total, folder } of unfinished) {
    remark(
      `\nOnly ${finished} of ${total} tasks finished. ${stopped}\nGo on with: benchmark-runner --resume ${folder}`,
    );
  }
  const isLow = isUnder(
    flags.failUnder,
    results.map(({ evaluation }) => evaluation),
  );
  process.exitCode = unfinished.length > 0 || isLow || signal.aborted ? 1 : 0;
  await exitWhenFlushed();
}

function asJson({ evaluation, ...run }: RunResult): object {
  return { ...run, ...evaluation, dataset: { ...evaluation?.dataset, ...run.dataset } };
}

function describe(result: RunResult): string {
  if (result.evaluation) return scoreTable(result.evaluation);
  const { finished, total, folder, usage, notScored } = result;
  return [
    runTitle(result),
    `${finished} of ${total} tasks finished, in ${folder}`,
    ...(hasUsage(usage) ? [`Agent: ${usageText(usage)}`] : []),
    notScored,
  ].join("\n");
}

function progressPrinter(): (progress: Progress) => void {
  const displays = new Map<string, ProgressDisplay>();
  return ({ capability, folder, finished, total, entry, remarks = [] }) => {
    const display = displays.get(folder) ?? new ProgressDisplay(`capability ${capability}`);
    displays.set(folder, display);
    for (const text of remarks) display.say(text);
    if (!entry)
      display.say(`${finished > 0 ? "Resuming" : "Running"} ${total - finished} task(s) into ${folder}`);
    else if (entry.outcome !== "answered")
      display.say(`${entry.domain} ${entry.uuid}: ${entry.outcome.replace("_", " ")}: ${entry.error}`);
    display.update(finished, total);
  };
}

async function listAllTools(options: RunOptions, json = false): Promise<void> {
  const dataset = await openDataset(options);
  const targets = capabilitiesOf(options).flatMap((capability) =>
    (options.domains ?? dataset.taskDomains(capability)).map((domain) => ({ ...options, capability, domain })),
  );
  await listTools(targets, json);
}
