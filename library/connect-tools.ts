import type { ToolArguments, ToolDefinition, ToolResult } from "../formats/tools.js";
import type { Capability } from "../formats/vakra/capabilities.js";
import { type ConnectionOptions, Connector } from "../suites/vakra/tools/connector.js";
import { type DataOptions, openDataset } from "./open-dataset.js";

export interface ConnectOptions extends DataOptions, ConnectionOptions {
  /** The default is 2. */
  capability?: Capability;
  domain: string;
}

export interface ToolClient {
  list(): Promise<ToolDefinition[]>;
  call(name: string, args?: ToolArguments): Promise<ToolResult>;
  close(): Promise<void>;
}

/**
 * An MCP connection to one domain's tools. Close it when done.
 * @throws InputError when the dataset has no such domain.
 * @throws HarnessFault when the server cannot be reached.
 * @example const tools = await connectTools({ capability: 2, domain: "hockey" });
 */
export async function connectTools(options: ConnectOptions): Promise<ToolClient> {
  const { capability = 2, domain } = options;
  const dataset = await openDataset(options, { capabilities: [capability], domains: [domain] });
  const connector = new Connector(dataset, options);
  const connection = await connector.connect(capability, domain).catch(async (error) => {
    await connector.close();
    throw error;
  });
  let ready: Promise<void> | undefined;
  return {
    list: () => connection.list(),
    call: async (name, args) => {
      ready ??= connector.checkReady(capability, domain);
      await ready;
      return connection.call(name, args);
    },
    close: async () => {
      await connection.close();
      await connector.close();
    },
  };
}
