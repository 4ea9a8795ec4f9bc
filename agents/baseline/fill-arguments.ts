import type { JsonSchema, ToolArguments, ToolDefinition } from "../../formats/tools.js";
import { fold } from "../../util/words.js";
import type { Literals } from "../literals.js";

export interface Filling {
  args: ToolArguments;
  /** How many of the literals found no parameter. */
  unused: number;
}

const isYear = (value: number): boolean => Number.isInteger(value) && value >= 1800 && value <= 2100;

/** Hands literals to a tool's parameters by type and name. Undefined when a required one stays empty. */
export function fillArguments(tool: ToolDefinition, question: string, literals: Literals): Filling | undefined {
  const left: Literals = { numbers: [...literals.numbers], texts: [...literals.texts] };
  const args: ToolArguments = {};
  for (const [name, schema] of Object.entries(tool.inputSchema.properties ?? {})) {
    const value = schema.type === "string" ? takeText(name, schema, question, left) : takeNumber(name, left);
    if (value !== undefined) args[name] = value;
    else if (tool.inputSchema.required?.includes(name)) return undefined;
  }
  return { args, unused: left.numbers.length + left.texts.length };
}

function takeNumber(name: string, left: Literals): number | undefined {
  const wantsYear = /year|season/i.test(name);
  const found = take(left.numbers, (value) => isYear(value) === wantsYear);
  return found ?? (/^(limit|top)/.test(name) ? 1 : undefined);
}

function takeText(name: string, schema: JsonSchema, question: string, left: Literals): string | undefined {
  const choices = /one of:? ([^.]+)/i.exec(schema.description ?? "")?.[1]?.split(/, (?:or )?| or /);
  if (choices) {
    const choice = choices.find((option) => fold(question).includes(fold(option)));
    take(left.texts, (text) => text === choice);
    return choice;
  }
  if (/year/i.test(name)) return take(left.numbers, isYear)?.toString();
  if (/first_?name/i.test(name)) {
    const [first, ...rest] = take(left.texts, (text) => text.includes(" "))?.split(" ") ?? [];
    if (first) left.texts.unshift(rest.join(" "));
    if (first) return first;
  }
  return left.texts.shift();
}

function take<T>(items: T[], fits: (item: T) => boolean): T | undefined {
  const position = items.findIndex(fits);
  return position < 0 ? undefined : items.splice(position, 1)[0];
}
