import type { Command } from "commander";
import { aboutSuite } from "../../formats/suite-key.js";
import type { JsonSchema, ToolArguments } from "../../formats/tools.js";
import { connectTools } from "../../library/connect-tools.js";
import { openDataset } from "../../library/open-dataset.js";
import { InputError } from "../../util/errors.js";
import { isRecord } from "../../util/json.js";
import { parseJsonDocument } from "../../util/json-file.js";
import {
  addConnectionFlags,
  addDomainFlags,
  type DomainFlags,
  type EnvironmentFlags,
  environmentOptions,
  requireDomain,
} from "../options.js";
import { print, printJson, printNotice } from "../output.js";

interface Flags extends DomainFlags, EnvironmentFlags {
  args?: string;
  task?: string;
  json?: boolean;
}

export function define(command: Command): void {
  addConnectionFlags(addDomainFlags(command))
    .argument("<tool>", "the tool's name")
    .argument("[arguments...]", "name=value pairs, or one JSON object")
    .option("--args <json>", "the arguments as a JSON object")
    .option("--task <uuid>", "capability 1: load this task's starting table first")
    .option("--json", "print { text, isError } as JSON")
    .action(call);
}

async function call(name: string, words: string[], flags: Flags): Promise<void> {
  const domain = requireDomain(flags.domain, (await openDataset(flags)).toolDomains(flags.capability));
  const client = await connectTools({ ...environmentOptions(flags), capability: flags.capability, domain });
  try {
    if (aboutSuite(flags).startsWithTable && name !== "get_data") {
      const start = await client.call("get_data", { tool_universe_id: flags.task });
      if (start.isError) throw new InputError(start.text);
    }
    const tool = (await client.list()).find((candidate) => candidate.name === name);
    const given = [flags.args ?? [], words].flat().map((word) => parseArgument(word, tool?.inputSchema));
    const result = await client.call(name, Object.assign({}, ...given));
    if (result.isError && !tool) throw new InputError(result.text);
    if (flags.json) printJson(result);
    else (result.isError ? printNotice : print)(result.text);
    if (result.isError) process.exitCode = 1;
  } finally {
    await client.close();
  }
}

function parseArgument(word: string, schema: JsonSchema | undefined): ToolArguments {
  const [, name, text] = /^(\w+)=(.*)$/s.exec(word) ?? [];
  if (name === undefined || text === undefined) {
    const value = word.trimStart().startsWith("{") ? parseJsonDocument(word, "The argument object") : undefined;
    if (isRecord(value)) return value;
    throw new InputError(`"${word}" is not an argument.`, "Write name=value, or one JSON object.");
  }
  const isText =
    schema?.properties?.[name]?.type === "string" ||
    !/^(-?(0|[1-9]\d*)(\.\d+)?|true|false|null|\[.*\]|\{.*\})$/s.test(text);
  return { [name]: isText ? text : parseJsonDocument(text, `The value of ${name}`) };
}
