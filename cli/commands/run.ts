import { type Command, Option } from "commander";
import type { Progress } from "../../benchmark/runner.js";
import { hasUsage, usageText } from "../../formats/figures.js";
import { aboutSuite } from "../../formats/suite-key.js";
import type { Capability } from "../../formats/vakra/capabilities.js";
import { openDataset } from "../../library/open-dataset.js";
import { type RunOptions, type RunResult, runBenchmark } from "../../library/run-benchmark.js";
import { targetsOf } from "../../library/run-targets.js";
import { PROVIDER_NAMES } from "../../models/providers.js";
import { oneLine } from "../../util/printable.js";
import { runTitle } from "../../views/run-facts.js";
import { interruptSignal } from "../interrupt.js";
import { addModelFlags, modelSettings } from "../model-flags.js";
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
  scoringOptions,
  seconds,
  suiteOption,
  wholeNumber,
} from "../options.js";
import { exitWhenFlushed, print, printJson, printNotice } from "../output.js";
import { ProgressDisplay } from "../progress.js";
import { isUnder, scoreTable } from "../score-table.js";
import { listSuiteTools, listTools } from "../tool-list.js";

type SharedNames =
  | "suite"
  | "agent"
  | "provider"
  | "model"
  | "baseUrl"
  | "output"
  | "overwrite"
  | "agentStaysUp"
  | "keepGoing"
  | "concurrency"
  | "parallel"
  | "evaluate"
  | "maxSamplesPerDomain"
  | "topKTools"
  | "maxIterations";

interface Flags extends EnvironmentFlags, ScoringFlags, Pick<RunOptions, SharedNames> {
  capability?: Capability[];
  domain?: string[];
  repair?: boolean;
  timeout?: number;
  resume?: boolean | string;
  restart?: boolean;
  listTools?: boolean;
  agentCmd?: string;
  allowModel?: string[];
  faultKind?: string[];
  faultTool?: string[];
  phoenix?: boolean;
  phoenixEndpoint?: string;
  phoenixProject?: string;
  otlpEndpoint?: string;
}

const PHOENIX = "http://localhost:6006/v1/traces";

export function define(command: Command): void {
  command
    .option(
      "--capability <n...>",
      "1 API chaining, 2 tool selection, 3 multi-hop, 4 multi-turn",
      collectCapabilities,
    )
    .addOption(suiteOption("a suite file or module, or a name from toolgauge suites"))
    .option("--domain <name...>", "the domains to run (default: all)", collect)
    .option("--max-samples-per-domain <n>", "run only the first tasks of each domain", wholeNumber(1))
    .option("--agent <name|file>", "baseline (default), react, oracle, noop, or your own .ts or .js file")
    .option("--agent-cmd <command>", "an agent in any language: a process for each task")
    .option("--agent-stays-up", "keep that command's processes up, and give them tasks as JSON lines")
    .option("--provider <name>", `run the ReAct agent on a model of ${PROVIDER_NAMES.join(", ")}`)
    .option("--model <name>", "the model (default: the provider's)")
    .option("--base-url <url>", "the model's server, such as any OpenAI-compatible one")
    .option("--no-repair", "do not repair calls that the model wrote as text, or garbled");
  addModelFlags(command)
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
    .option("--max-tool-calls <n>", "the most tool calls of one task", wholeNumber(0))
    .option("--max-steps <n>", "the most model requests of one task", wholeNumber(0))
    .option("--max-tokens <n>", "the most tokens of one task, in and out", wholeNumber(0))
    .option("--max-cost <dollars>", "the budget of the whole run", decimal(0, 1e9))
    .option(
      "--requests-per-minute <n>",
      "the most model requests a minute, over all tasks",
      decimal(0.001, 1e9),
    )
    .option("--allow-model <name...>", "the only models that the agent may ask", collect)
    .option("--fault-rate <p>", "the chance that a tool call fails, from 0 to 1", decimal(0, 1))
    .option("--fault-kind <name...>", "error, rate_limit or timeout (default: all)", collect)
    .option("--fault-tool <name...>", "the tools that fail; * stands for anything (default: all)", collect)
    .option("--seed <n>", "decides which tool calls fail (default: 0)", wholeNumber(0))
    .option("--replay <run>", "repeat that run with its recorded model replies, and no key")
    .option("--queue <url>", "hand the tasks to workers through this Redis")
    .option("--otlp-endpoint <url>", "send OpenTelemetry spans there")
    .option("--phoenix", "send them to Phoenix")
    .option("--phoenix-endpoint <url>", `Phoenix's address (default: ${PHOENIX})`)
    .option("--phoenix-project <name>", "its project (default: toolgauge)")
    .option("--repeats <k>", "run every task k times, and report pass@k and pass^k", wholeNumber(1, 1000))
    .option("--concurrency <n>", "tasks at a time (default: 4)", wholeNumber(1, 1024))
    .option("--parallel", "run the capabilities side by side")
    .option("--output <dir>", "where to write (default: output/<suite>_<time>)")
    .option("--resume [dir]", "go on with the run in --output, or with the latest")
    .option("--restart", "VAKRA's name for --resume")
    .option("--overwrite", "replace an earlier run in --output")
    .option("--keep-going", "go on although the first tasks all crash alike")
    .option("--no-evaluate", "do not score the run")
    .option("--list-tools", "list the domains' tools and exit");
  addScoringFlags(addConnectionFlags(command)).action(run);
}

async function run(flags: Flags): Promise<void> {
  const endpoint = flags.otlpEndpoint ?? flags.phoenixEndpoint ?? (flags.phoenix ? PHOENIX : undefined);
  const options: RunOptions = {
    ...flags,
    ...environmentOptions(flags),
    ...scoringOptions(flags),
    domains: flags.domain,
    agentCommand: flags.agentCmd,
    allowModels: flags.allowModel,
    faultKinds: flags.faultKind,
    faultTools: flags.faultTool,
    tracing: endpoint ? { endpoint, project: flags.phoenixProject } : undefined,
    onWarning: (text) => printNotice(oneLine(text)),
    ...modelSettings(flags),
    repairCalls: flags.repair,
    timeoutSeconds: flags.timeout,
    output: typeof flags.resume === "string" ? flags.resume : flags.output,
    resume: Boolean(flags.resume ?? flags.restart),
    judge: judgeOptions(flags),
  };
  if (flags.listTools) return listAllTools(options, flags.json);
  const signal = interruptSignal();
  const results = await runBenchmark({ ...options, signal, onProgress: progressPrinter() });
  if (flags.json)
    printJson(results.length === 1 ? asJson(results[0] as RunResult) : { runs: results.map(asJson) });
  else print(results.map(describe).join("\n\n"));
  const unfinished = results.filter(({ stopped }) => stopped);
  for (const { stopped, finished, total, folder } of unfinished) {
    printNotice(
      `\nOnly ${finished} of ${total} tasks finished. ${oneLine(stopped ?? "")}\nGo on with: benchmark-runner --resume ${folder}`,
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
  const sealed = `Content hash: ${result.content_sha256}`;
  if (result.evaluation) return `${scoreTable(result.evaluation)}\n${sealed}`;
  const { finished, total, folder, usage, notes, notScored } = result;
  return [
    runTitle(result),
    `${finished} of ${total} tasks finished, in ${folder}`,
    ...(hasUsage(usage) ? [`Agent: ${usageText(usage)}`] : []),
    ...notes,
    notScored,
    sealed,
  ].join("\n");
}

function progressPrinter(): (progress: Progress) => void {
  const displays = new Map<string, ProgressDisplay>();
  return (progress) => {
    const { folder, finished, total, entry, remarks = [] } = progress;
    const display = displays.get(folder) ?? new ProgressDisplay(aboutSuite(progress).label);
    displays.set(folder, display);
    for (const text of remarks) display.say(text);
    if (!entry)
      display.say(`${finished > 0 ? "Resuming" : "Running"} ${total - finished} task(s) into ${folder}`);
    else if (entry.outcome !== "answered")
      display.say(`${entry.domain} ${entry.uuid}: ${entry.outcome.replaceAll("_", " ")}: ${entry.error}`);
    display.update(finished, total);
  };
}

async function listAllTools(options: RunOptions, json = false): Promise<void> {
  const targets = await targetsOf(options);
  const capabilities = targets.flatMap(({ key }) => key.capability ?? []);
  const own = targets.find(({ key }) => key.suite !== undefined);
  if (own) return listSuiteTools((await own.open(undefined)).suite, options, json);
  const dataset = await openDataset(options, { capabilities, domains: options.domains });
  const toolSets = capabilities.flatMap((capability) =>
    (options.domains ?? dataset.taskDomains(capability)).map((domain) => ({ ...options, capability, domain })),
  );
  await listTools(toolSets, json);
}
