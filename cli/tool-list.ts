import type { ToolDefinition } from "../formats/tools.js";
import { type ConnectOptions, connectTools } from "../library/connect-tools.js";
import { print, printJson } from "./output.js";

/** Prints the tools of each domain. As JSON, one domain gives its array of tools, and several give one entry each. */
export async function listTools(targets: ConnectOptions[], json: boolean): Promise<void> {
  const lists = [];
  for (const target of targets) {
    const client = await connectTools(target);
    const tools = await client.list().finally(() => client.close());
    lists.push({ capability: target.capability, domain: target.domain, tools });
  }
  if (json) return printJson(lists.length === 1 ? lists[0]?.tools : lists);
  for (const { capability, domain, tools } of lists) {
    print(`Capability ${capability}, ${domain}: ${tools.length} tools\n\n${tools.map(describe).join("\n")}\n`);
  }
}

function describe({ name, description, inputSchema }: ToolDefinition): string {
  const parameters = Object.entries(inputSchema.properties ?? {}).map(
    ([parameter, { type = "any" }]) =>
      `${parameter}${inputSchema.required?.includes(parameter) ? "" : "?"}: ${type}`,
  );
  return `${name}(${parameters.join(", ")})\n    ${description.replace(/\s+/g, " ")}`;
}
