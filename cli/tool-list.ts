import type { MountedSuite } from "../benchmark/mounted-suite.js";
import { capitalised } from "../formats/figures.js";
import { aboutSuite, type SuiteKey } from "../formats/suite-key.js";
import type { ToolDefinition } from "../formats/tools.js";
import { type ConnectOptions, connectTools } from "../library/connect-tools.js";
import { type DomainTools, toolsOfSuite } from "../library/suite-tools.js";
import { print, printJson } from "./output.js";

type Listed = SuiteKey & DomainTools;

export async function listTools(targets: ConnectOptions[], json: boolean): Promise<void> {
  const lists: Listed[] = [];
  for (const target of targets) {
    const client = await connectTools(target);
    const tools = await client.list().finally(() => client.close());
    lists.push({ capability: target.capability, domain: target.domain, tools });
  }
  printLists(lists, json);
}

export async function listSuiteTools(
  suite: MountedSuite,
  { domains, toolTimeoutSeconds }: { domains?: string[]; toolTimeoutSeconds?: number },
  json: boolean,
): Promise<void> {
  const lists = await toolsOfSuite(suite, domains, toolTimeoutSeconds);
  printLists(
    lists.map((list) => ({ ...suite.key, ...list })),
    json,
  );
}

/** As JSON, one domain gives its array of tools, and several give one entry each. */
function printLists(lists: Listed[], json: boolean): void {
  if (json) {
    printJson(lists.length === 1 ? lists[0]?.tools : lists);
    return;
  }
  for (const list of lists) {
    const heading = `${capitalised(aboutSuite(list).label)}, ${list.domain}: ${list.tools.length} tools`;
    print(`${heading}\n\n${list.tools.map(describe).join("\n")}\n`);
  }
}

function describe({ name, description, inputSchema }: ToolDefinition): string {
  const parameters = Object.entries(inputSchema.properties ?? {}).map(
    ([parameter, { type = "any" }]) =>
      `${parameter}${inputSchema.required?.includes(parameter) ? "" : "?"}: ${type}`,
  );
  return `${name}(${parameters.join(", ")})\n    ${description.replace(/\s+/g, " ")}`;
}
