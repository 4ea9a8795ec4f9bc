// The settings of a model, as flags. The judge has the same ones, with `judge-` before each.

import { type Command, Option } from "commander";
import { capitalised } from "../formats/figures.js";
import type { ModelOptions, ModelSettings } from "../models/settings.js";
import { InputError } from "../util/errors.js";
import { isRecord, tryParseJson } from "../util/json.js";
import { decimal, wholeNumber } from "./numbers.js";

type Owner = "judge" | undefined;

const flagOf = (name: string, owner: Owner): string => `--${owner ? `${owner}-` : ""}${name}`;

export function addModelFlags(command: Command, owner?: Owner): Command {
  const option = (name: string, help: string): Option =>
    new Option(
      flagOf(name, owner),
      owner ? `${flagOf(name.replace(/ .*/, ""), undefined)} for the judge` : help,
    );
  const temperature = (text: string): number | string => (text === "default" ? text : decimal(0, 2)(text));
  const options = [
    option("temperature <t>", 'a number, or "default" to leave it to the model (default: 0)').argParser(
      temperature,
    ),
    option(
      "api <name>",
      "which of OpenAI's APIs to speak (default: chat, unless the model needs responses)",
    ).choices(["chat", "responses"]),
    option("reasoning-effort <level>", "such as none, low, medium or high"),
    option("thinking-budget <tokens>", "for the providers that take a number instead").argParser(
      wholeNumber(0),
    ),
    option("max-output-tokens <n>", "the most tokens of one reply, thinking included").argParser(
      wholeNumber(1),
    ),
    option("model-seed <n>", "the seed of the model's sampling").argParser(
      wholeNumber(0, Number.MAX_SAFE_INTEGER),
    ),
    option("context-window <tokens>", "Ollama's window (default: one that fits)").argParser(wholeNumber(1)),
    extraBodyFlag(owner),
    extraHeaderFlag(owner),
  ];
  for (const added of options) command.addOption(added);
  return command;
}

// These two may hold a key. Commander would repeat a bad value in its error, so they throw errors of our own.
export function extraBodyFlag(owner?: Owner): Option {
  const flag = flagOf("extra-body", owner);
  return new Option(`${flag} <json>`, `further fields for each request to the ${owner ?? "model"}`).argParser(
    (text, earlier: object = {}) => {
      const fields = tryParseJson(text);
      if (isRecord(fields)) return { ...earlier, ...fields };
      throw new InputError(`${flag} is not a JSON object.`, `Write it as '{"top_k": 20}'.`);
    },
  );
}

export function extraHeaderFlag(owner?: Owner): Option {
  const flag = flagOf("extra-header", owner);
  return new Option(
    `${flag} <line>`,
    `a further header for the ${owner ?? "model"}; may be repeated`,
  ).argParser((text, earlier: object = {}) => {
    const [, name, value = ""] = /^([^:=\s]+)\s*[:=](.*)$/s.exec(text.trim()) ?? [];
    if (name) return { ...earlier, [name]: value.trim() };
    throw new InputError(`${flag} is not a header.`, 'Write it as "Name: value".');
  });
}

export function modelSettings(flags: object, owner?: Owner): ModelSettings & Pick<ModelOptions, "temperature"> {
  const given = <T>(name: string): T | undefined =>
    (flags as Record<string, T>)[owner ? owner + capitalised(name) : name];
  const temperature = given<number | "default">("temperature");
  return {
    temperature: temperature === "default" ? null : temperature,
    api: given("api"),
    reasoningEffort: given("reasoningEffort"),
    thinkingBudget: given("thinkingBudget"),
    maxOutputTokens: given("maxOutputTokens"),
    modelSeed: given("modelSeed"),
    contextWindow: given("contextWindow"),
    extraBody: given("extraBody"),
    extraHeaders: given("extraHeader"),
  };
}
