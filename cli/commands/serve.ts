import { type Command, InvalidArgumentError, Option } from "commander";
import { createJudge } from "../../evaluator/model-judge.js";
import { MAX_CALLS_PER_TASK } from "../../formats/limits.js";
import { type Capability, parseCapability } from "../../formats/vakra/capabilities.js";
import type { Dataset } from "../../formats/vakra/dataset.js";
import { agentApi } from "../../hosting/agent-api.js";
import { API_ROOT, DEFAULT_LIMITS } from "../../hosting/contract.js";
import { openDataset } from "../../library/open-dataset.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import { type ServerExtension, serve } from "../../suites/vakra/tools/http-server.js";
import { whenInterrupted } from "../interrupt.js";
import {
  addEnvironmentFlags,
  addJudgeFlags,
  collect,
  type EnvironmentFlags,
  environmentOptions,
  type JudgeFlags,
  judgeOptions,
  seconds,
  wholeNumber,
} from "../options.js";
import { print, remark } from "../output.js";
import { stateOption } from "../state-option.js";

interface Flags extends EnvironmentFlags, JudgeFlags {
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

async function agentApiFor(dataset: Dataset, flags: Flags): Promise<ServerExtension> {
  const judging = judgeOptions(flags);
  return agentApi(dataset, {
    ...environmentOptions(flags),
    state: flags.state,
    runs: flags.runs,
    domains: flags.domain,
    publicUrl: flags.publicUrl,
    judge: judging && (await createJudge(judging)),
    limits: {
      requestsPerMinute: flags.rateLimit,
      openInstances: flags.maxInstances,
      instanceSeconds: flags.instanceTtl,
      toolCalls: flags.maxToolCalls,
    },
    warn: remark,
  });
}

export function define(command: Command): void {
  const { requestsPerMinute, openInstances, instanceSeconds, toolCalls } = DEFAULT_LIMITS;
  addEnvironmentFlags(command)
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
    const environment = new Environment(await openDataset(flags), environmentOptions(flags));
    const stopped = whenInterrupted();
    const server = await serve(environment, {
      ...flags,
      domains: flags.domain,
      extension: await agentApiFor(environment.dataset, flags),
      token: process.env.TOOLGAUGE_TOKEN || undefined,
    });
    print(`Serving ${environment.dataset.manifest.name} at ${server.url}`);
    remark(`  REST  ${server.url}/openapi.json\n  MCP   ${server.url}/mcp/<capability>/<domain>`);
    remark(`  API   ${flags.publicUrl ?? server.url}${API_ROOT}/contract.md`);
    await stopped;
    await server.close();
    environment.close();
  });
}
