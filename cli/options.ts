import { type Command, Option } from "commander";
import { RETRIEVER_KINDS, type RetrieverOptions } from "../environment/retrieval/retriever.js";
import type { JudgeOptions } from "../evaluator/model-judge.js";
import { DEFAULT_JUDGE_SECONDS } from "../evaluator/verdict.js";
import { type Scoring, VAKRA_VERSIONS } from "../formats/report.js";
import { type Capability, parseCapability } from "../formats/vakra/capabilities.js";
import type { Split } from "../formats/vakra/dataset.js";
import type { VakraOptions } from "../suites/vakra/official/rules.js";
import type { VakraScoringOptions } from "../suites/vakra/scoring/vakra-scorer.js";
import type { ConnectionKind, ConnectionOptions } from "../suites/vakra/tools/connector.js";
import { InputError } from "../util/errors.js";
import { addModelFlags, modelSettings } from "./model-flags.js";
import { decimal, seconds, wholeNumber } from "./numbers.js";

export { decimal, seconds, wholeNumber };

/** For a flag that may be repeated, or given a list with commas. */
export function collect(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((item) => item.trim())];
}

export function collectCapabilities(text: string, earlier: Capability[] = []): Capability[] {
  return [...earlier, ...collect(text).map(parseCapability)];
}

export interface DataFlags {
  data?: string;
  split?: Split;
}

export function addDataFlags(command: Command): Command {
  return command
    .option("--data <dir>", "the dataset (default: TOOLGAUGE_DATA, ./data, or the starter suite)")
    .addOption(
      new Option("--split <name>", "which tasks to use (default: test, or train if only it has them)").choices([
        "test",
        "train",
      ]),
    );
}

export interface SuiteFlags {
  suite?: string;
}

export function suiteOption(description: string): Option {
  return new Option("--suite <name|file>", description);
}

export interface EnvironmentFlags extends DataFlags, RetrieverOptions {
  toolTimeout?: number;
  connection?: ConnectionKind;
  mcpConfig?: string;
}

/** The flags of a command that serves tools. */
export function addEnvironmentFlags(command: Command): Command {
  return addDataFlags(command)
    .option("--tool-timeout <seconds>", "the time limit of one tool call (default: 30)", seconds)
    .addOption(
      new Option("--retriever <kind>", "capability 4's document search (default: fts5)")
        .choices(RETRIEVER_KINDS)
        .env("TOOLGAUGE_RETRIEVER"),
    )
    .option("--chroma-url <url>", "the Chroma server (default: CHROMA_URL, or that of toolgauge chroma)")
    .option("--embedder <name>", "the embedder of Chroma's index (default: the one that it records)");
}

/** The flags of a command that calls tools. */
export function addConnectionFlags(command: Command): Command {
  return addEnvironmentFlags(command)
    .addOption(
      new Option("--connection <kind>", "how to reach the tools (default: in-process)").choices([
        "in-process",
        "stdio",
        "http",
      ]),
    )
    .addOption(
      new Option(
        "--mcp-config <file|url>",
        "use another MCP server: a URL, VAKRA's connection file, or a file with mcpServers",
      ).conflicts("connection"),
    );
}

export function environmentOptions(flags: EnvironmentFlags): DataFlags & ConnectionOptions {
  const { data, split, connection, mcpConfig, retriever, chromaUrl, embedder } = flags;
  return {
    data,
    split,
    connection,
    mcpConfig,
    retriever,
    chromaUrl,
    embedder,
    toolTimeoutSeconds: flags.toolTimeout,
  };
}

export interface DomainFlags {
  capability: Capability;
  domain?: string;
}

/** The flags that pick one tool set. */
export function addDomainFlags(command: Command): Command {
  return command
    .addOption(
      new Option("--capability <n>", "1 to 4").argParser(parseCapability).default(2).env("CAPABILITY_ID"),
    )
    .addOption(new Option("--domain <name>", "the domain").env("MCP_DOMAIN"));
}

/** The domain asked for, or the only one there is. */
export function requireDomain(domain: string | undefined, available: string[]): string {
  const chosen = domain || (available.length === 1 ? available[0] : undefined);
  if (chosen) return chosen;
  const choices = available.length > 0 ? `, one of: ${available.join(", ")}` : "";
  throw new InputError("No domain was chosen.", `Add --domain${choices}.`);
}

export interface JudgeFlags {
  judge?: string;
  judgeProvider?: string;
  judgeReview?: boolean;
  judgeModel?: string;
  judgeBaseUrl?: string;
  judgeVotes?: number;
  judgeTimeout?: number;
  maxRetries?: number;
  prices?: string;
}

export function addJudgeFlags(command: Command): Command {
  command
    .option("--judge <name>", "a model judge: self for the run's own model, or a provider")
    .addOption(new Option("--judge-provider <name>", "the same as --judge").conflicts("judge"))
    .option("--judge-model <name>", "that model")
    .option("--judge-base-url <url>", "that model's server");
  return addModelFlags(command, "judge")
    .option(
      "--judge-timeout <seconds>",
      "the time limit of one verdict (default: 300, or a longer --timeout)",
      seconds,
    )
    .option("--judge-votes <k>", "ask it up to k times, and take the majority (default: 1)", wholeNumber(1, 99))
    .option("--judge-review", "have it check every verdict on prose, and report where it overrules the rules")
    .option("--max-retries <n>", "retries of a failed model request (default: 5)", wholeNumber(0, 100))
    .option(
      "--prices <file>",
      "dollars per million tokens, by model (default: TOOLGAUGE_PRICES, then list prices)",
    );
}

export interface ScoringFlags extends JudgeFlags {
  scoring?: Scoring;
  vakraVersion?: string;
  k?: number;
  policyJudgePath?: string;
  exclude?: string;
  allowChangedData?: boolean;
  failUnder?: number;
  json?: boolean;
}

export function addScoringFlags(command: Command): Command {
  return addJudgeFlags(command)
    .addOption(new Option("--scoring <mode>", "how to score").choices(["strict", "vakra"]).default("strict"))
    .addOption(
      vakraOption("--vakra-version <commit>", `score exactly as VAKRA at ${VAKRA_VERSIONS.join(" or ")}`),
    )
    .addOption(vakraOption("--k <n>", "VAKRA's scoring: judge groundedness n times").argParser(wholeNumber(1)))
    .addOption(
      vakraOption("--policy-judge-path <file>", 'VAKRA\'s scoring: a policy judge in Python, or "builtin"'),
    )
    .option("--exclude <file>", "leave the tasks that this audit flags out of the score")
    .option("--allow-changed-data", "score a run although its dataset has changed since")
    .option(
      "--fail-under <score>",
      "exit with 1 below this score: a fraction, or a percentage such as 80%",
      scoreThreshold,
    )
    .option("--json", "print the result as JSON");
}

function vakraOption(flags: string, description: string): Option {
  return new Option(flags, description).implies({ scoring: "vakra" });
}

export function scoringOptions(flags: ScoringFlags): Pick<VakraScoringOptions, "scoring" | keyof VakraOptions> {
  const { scoring, vakraVersion, k, policyJudgePath } = flags;
  return { scoring, vakraVersion, groundednessK: k, policyJudgePath };
}

function scoreThreshold(text: string): number {
  const value = decimal(0, 100)(text.replace(/%$/, ""));
  return text.endsWith("%") || value > 1 ? value / 100 : value;
}

/** The judge that VAKRA uses, whose key it reads from API_KEY. */
const VAKRA_JUDGE = {
  provider: "openai",
  model: "openai/gpt-oss-120b",
  baseUrl: "https://api.groq.com/openai/v1",
};

/** With only a model named, the judge uses the agent's provider. */
export function judgeOptions(
  flags: ScoringFlags & { provider?: string; baseUrl?: string; timeout?: number },
): JudgeOptions | undefined {
  const judgeProvider = flags.judge?.toLowerCase() ?? flags.judgeProvider;
  const { judgeReview: review, judgeModel, judgeBaseUrl, judgeVotes: votes, maxRetries, prices } = flags;
  const timeoutSeconds =
    flags.judgeTimeout ?? ((flags.timeout ?? 0) > DEFAULT_JUDGE_SECONDS ? flags.timeout : undefined);
  const chosen = { ...modelSettings(flags, "judge"), votes, review, maxRetries, prices, timeoutSeconds };
  if (!judgeProvider && !judgeModel && !judgeBaseUrl) {
    const apiKey = process.env.API_KEY;
    if (flags.scoring === "vakra" && apiKey) return { ...VAKRA_JUDGE, apiKey, ...chosen };
    if (review)
      throw new InputError("--judge-review needs a model judge.", "Add --judge self, or name a provider.");
    return undefined;
  }
  const provider = judgeProvider ?? (judgeBaseUrl ? "openai" : flags.provider);
  if (!provider) throw new InputError("The judge has a model but no provider.", "Add --judge-provider.");
  const baseUrl = judgeBaseUrl ?? (judgeProvider ? undefined : flags.baseUrl);
  return {
    provider,
    model: judgeModel,
    baseUrl,
    apiKey: process.env.JUDGE_API_KEY || undefined,
    ...chosen,
  };
}
