import { type Command, InvalidArgumentError, Option } from "commander";
import type { MountedSuite } from "../../benchmark/mounted-suite.js";
import { DEFAULT_TOOL_TIMEOUT_SECONDS } from "../../environment/episode.js";
import type { ListenOptions } from "../../environment/http/app.js";
import { createJudge } from "../../evaluator/model-judge.js";
import { MAX_CALLS_PER_TASK } from "../../formats/limits.js";
import { ALL_CAPABILITIES, type Capability, parseCapability } from "../../formats/vakra/capabilities.js";
import { type AgentApiOptions, agentApi } from "../../hosting/agent-api.js";
import { serveAgentApi } from "../../hosting/api-server.js";
import type { HostedSuite } from "../../hosting/challenges.js";
import { API_ROOT, DEFAULT_LIMITS } from "../../hosting/contract.js";
import { episodeContextFor } from "../../hosting/run-settings.js";
import { openDataset } from "../../library/open-dataset.js";
import { openSuite, ownSuiteIn } from "../../library/open-suite.js";
import { refuseVakraOptions } from "../../library/vakra-options.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import { serve } from "../../suites/vakra/tools/http-server.js";
import { VakraSuite } from "../../suites/vakra/vakra-suite.js";
import { whenInterrupted } from "../interrupt.js";
import {
  addEnvironmentFlags,
  addJudgeFlags,
  collect,
  type EnvironmentFlags,
  environmentOptions,
  type JudgeFlags,
  judgeOptions,
  type SuiteFlags,
  seconds,
  suiteOption,
  wholeNumber,
} from "../options.js";
import { print, printNotice } from "../output.js";
import { stateOption } from "../state-option.js";

interface Flags extends EnvironmentFlags, JudgeFlags, SuiteFlags {
  state: string;
  runs: string;
  publicUrl?: string;
  rateLimit: number;
  maxInstances: number;
  instanceTtl: number;
  maxToolCalls: number;
  host?: string;
  port: number;
  capability?: Capability;
  domain?: string[];
}

function httpUrl(text: string): string {
  if (/^https?:\/\/[^?#]+$/.test(text) && URL.canParse(text)) return text.replace(/\/+$/, "");
  throw new InvalidArgumentError("Give an address such as https://bench.example.org.");
}

async function apiOptions(flags: Flags): Promise<AgentApiOptions> {
  const judging = judgeOptions(flags);
  return {
    state: flags.state,
    runs: flags.runs,
    publicUrl: flags.publicUrl,
    judge: judging && (await createJudge(judging)),
    toolTimeoutSeconds: flags.toolTimeout ?? DEFAULT_TOOL_TIMEOUT_SECONDS,
    limits: {
      requestsPerMinute: flags.rateLimit,
      openInstances: flags.maxInstances,
      instanceSeconds: flags.instanceTtl,
      toolCalls: flags.maxToolCalls,
    },
    warn: printNotice,
  };
}

function listenOptions({ host, port, publicUrl }: Flags): ListenOptions {
  return { host, port, publicUrl, token: process.env.TOOLGAUGE_TOKEN || undefined };
}

const contractLine = (flags: Flags, url: string): string =>
  `  API   ${flags.publicUrl ?? url}${API_ROOT}/contract.md`;

/** A dataset's tools over REST and MCP, and its four capabilities through the agent API. */
async function serveDataset(flags: Flags): Promise<void> {
  const dataset = await openDataset(flags);
  const environment = new Environment(dataset, environmentOptions(flags));
  const { retriever, chromaUrl } = flags;
  // Only Chroma has an embedder. With another retriever, serve ignores the flag.
  const tools = { retriever, chromaUrl, embedder: retriever === "chroma" ? flags.embedder : undefined };
  const hosted = ALL_CAPABILITIES.map((capability): HostedSuite => {
    const suite = new VakraSuite(dataset, capability, { tools });
    return { suite, domains: suite.domains().filter((domain) => flags.domain?.includes(domain) ?? true) };
  });
  const stopped = whenInterrupted();
  const server = await serve(environment, {
    ...listenOptions(flags),
    capability: flags.capability,
    domains: flags.domain,
    extension: agentApi(hosted, await apiOptions(flags)),
  });
  print(`Serving ${dataset.manifest.name} at ${server.url}`);
  printNotice(`  REST  ${server.url}/openapi.json\n  MCP   ${server.url}/mcp/<capability>/<domain>`);
  printNotice(contractLine(flags, server.url));
  await stopped;
  await server.close();
  await Promise.all(hosted.map(({ suite }) => suite.close()));
  environment.close();
}

async function serveSuite(suite: MountedSuite, flags: Flags): Promise<void> {
  const stopped = whenInterrupted();
  try {
    refuseVakraOptions(flags, suite.id);
    const domains = suite.chooseDomains(flags.domain);
    const options = await apiOptions(flags);
    const { toolsHash, notices = [] } = await suite.prepare(episodeContextFor(options), domains);
    const server = await serveAgentApi({ suite, domains, toolsHash }, options, listenOptions(flags));
    print(`Serving ${suite.id} at ${server.url}`);
    for (const line of [contractLine(flags, server.url), ...notices]) printNotice(line);
    await stopped;
    await server.close();
  } finally {
    await suite.close();
  }
}

export function define(command: Command): void {
  const { requestsPerMinute, openInstances, instanceSeconds, toolCalls } = DEFAULT_LIMITS;
  addEnvironmentFlags(command)
    .addOption(suiteOption("host the tasks of this suite file or module, through the agent API alone"))
    .addOption(
      new Option("--port <n>", "0 picks a free one")
        .argParser(wholeNumber(0, 65535))
        .default(8000)
        .env("MCP_PORT"),
    )
    .addOption(
      new Option("--host <address>", "any but loopback needs TOOLGAUGE_TOKEN (default: 127.0.0.1)").env(
        "MCP_HOST",
      ),
    )
    .addOption(
      new Option("--domain <name...>", "the domains to serve (default: all)")
        .argParser(collect)
        .env("MCP_DOMAIN"),
    )
    .addOption(
      new Option("--capability <n>", "the capability behind /mcp (default: 2)")
        .argParser(parseCapability)
        .env("CAPABILITY_ID"),
    )
    .addOption(stateOption())
    .option("--runs <dir>", "where the agent API writes each run group's run", "output")
    .option("--public-url <url>", "the address that remote agents use, where a proxy stands in front", httpUrl)
    .option(
      "--rate-limit <n>",
      "requests a minute, for each owner and each instance",
      wholeNumber(1),
      requestsPerMinute,
    )
    .option("--max-instances <n>", "running instances of one owner", wholeNumber(1), openInstances)
    .option("--instance-ttl <seconds>", "how long an instance lives", seconds, instanceSeconds)
    .option(
      "--max-tool-calls <n>",
      "tool calls of one instance",
      wholeNumber(1, MAX_CALLS_PER_TASK),
      toolCalls,
    );
  addJudgeFlags(command).action(async (flags: Flags) => {
    const own = ownSuiteIn(flags);
    await (own === undefined ? serveDataset(flags) : serveSuite(await openSuite(own), flags));
  });
}
