import { serveStdio } from "@modelcontextprotocol/server/stdio";
import type { Command } from "commander";
import { ServerStdioTransport } from "../../environment/mcp/line-transport.js";
import { createConnectionServer } from "../../environment/mcp/server.js";
import { openDataset } from "../../library/open-dataset.js";
import { Environment } from "../../suites/vakra/tools/environment.js";
import {
  addDomainFlags,
  addEnvironmentFlags,
  type DomainFlags,
  type EnvironmentFlags,
  environmentOptions,
  requireDomain,
} from "../options.js";
import { printNotice } from "../output.js";

export function define(command: Command): void {
  addEnvironmentFlags(addDomainFlags(command)).action(async (flags: DomainFlags & EnvironmentFlags) => {
    const wanted = { capabilities: [flags.capability], domains: flags.domain ? [flags.domain] : [] };
    // A runner passes its split as a variable, since a connection file's command is fixed.
    const split = flags.split ?? (process.env.TOOLGAUGE_SPLIT === "train" ? "train" : undefined);
    const dataset = await openDataset({ data: flags.data, split }, wanted);
    const environment = new Environment(dataset, environmentOptions(flags));
    const domain = requireDomain(flags.domain, dataset.toolDomains(flags.capability));
    const tools = await environment.open(flags.capability, domain);
    const transport = new ServerStdioTransport(() => environment.close());
    serveStdio(() => createConnectionServer(tools), {
      transport,
      onerror: (error) => printNotice(error.message),
    });
  });
}
