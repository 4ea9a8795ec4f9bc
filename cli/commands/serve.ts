import { type Command, Option } from "commander";
import { Environment } from "../../environment/environment.js";
import { serve } from "../../environment/http/server.js";
import { type Capability, parseCapability } from "../../formats/capabilities.js";
import { openDataset } from "../../library/open-dataset.js";
import { whenInterrupted } from "../interrupt.js";
import {
  addEnvironmentFlags,
  collect,
  type EnvironmentFlags,
  environmentOptions,
  wholeNumber,
} from "../options.js";
import { print, remark } from "../output.js";

interface Flags extends EnvironmentFlags {
  host?: string;
  port: number;
  capability?: Capability;
  domain?: string[];
}

export function define(command: Command): void {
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
    .action(async (flags: Flags) => {
      const environment = new Environment(await openDataset(flags), environmentOptions(flags));
      const stopped = whenInterrupted();
      const server = await serve(environment, {
        ...flags,
        domains: flags.domain,
        token: process.env.TOOLGAUGE_TOKEN || undefined,
      });
      print(`Serving ${environment.dataset.manifest.name} at ${server.url}`);
      remark(`  REST  ${server.url}/openapi.json\n  MCP   ${server.url}/mcp/<capability>/<domain>`);
      await stopped;
      await server.close();
      environment.close();
    });
}
