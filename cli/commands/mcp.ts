import type { Command } from "commander";
import { Environment } from "../../environment/environment.js";
import { answerCallsDirectly } from "../../environment/mcp/direct-calls.js";
import { ServerStdioTransport } from "../../environment/mcp/line-transport.js";
import { createMcpServer } from "../../environment/mcp/server.js";
import { openDataset } from "../../library/open-dataset.js";
import {
  addDomainFlags,
  addEnvironmentFlags,
  type DomainFlags,
  type EnvironmentFlags,
  environmentOptions,
  requireDomain,
} from "../options.js";
import { remark } from "../output.js";

export function define(command: Command): void {
  addEnvironmentFlags(addDomainFlags(command)).action(async (flags: DomainFlags & EnvironmentFlags) => {
    const dataset = await openDataset(flags);
    const environment = new Environment(dataset, environmentOptions(flags));
    const domain = requireDomain(flags.domain, dataset.toolDomains(flags.capability));
    const tools = await environment.open(flags.capability, domain);
    const server = createMcpServer(tools);
    server.onerror = (error) => remark(error.message);
    server.onclose = () => environment.close();
    const transport = new ServerStdioTransport();
    await server.connect(transport);
    answerCallsDirectly(transport, tools);
  });
}
