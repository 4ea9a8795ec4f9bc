// A call as text to paste elsewhere. Whatever it holds stays data there.

import { aboutSuite } from "../../../formats/suite-key.js";
import type { ToolCall } from "../../../formats/tools.js";
import { shellWord } from "../../../util/shell-word.js";
import type { About } from "../../api.js";
import type { Target } from "./use-session.js";

export function asCommand(
  shared: About["flags"],
  { capability, domain, uuid }: Target,
  call: ToolCall,
): string {
  const task = aboutSuite({ capability }).startsWithTable ? uuid : undefined;
  const flags = { ...shared, capability, domain, task };
  const words = [
    ...Object.entries(flags).flatMap(([flag, value]) => (value ? `--${flag}=${value}` : [])),
    ...(call.name.startsWith("-") ? ["--"] : []),
    call.name,
    JSON.stringify(call.arguments),
  ];
  return `toolgauge call ${words.map(shellWord).join(" ")}`;
}

/** As a suite file's `setup` and `solution` take it. */
export function asStep({ name, arguments: args }: ToolCall): string {
  return JSON.stringify({ call: name, arguments: args });
}

/** Makes the calls in order, and prints the last one's result. */
export function asCode(shared: About["flags"], { capability, domain }: Target, calls: ToolCall[]): string {
  const lines = calls.map(
    ({ name, arguments: args }) => `await tools.call(${JSON.stringify(name)}, ${JSON.stringify(args)});`,
  );
  return [
    'import { connectTools } from "toolgauge";',
    "",
    `const tools = await connectTools(${JSON.stringify({ ...shared, capability, domain })});`,
    ...lines.slice(0, -1),
    `const result = ${lines.at(-1)}`,
    "console.log(result.text);",
    "await tools.close();",
    "",
  ].join("\n");
}
