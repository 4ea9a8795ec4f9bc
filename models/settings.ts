// The choices that shape a model's replies, and the form in which a run records them.

import type { RecordedModelSettings } from "../formats/model-records.js";
import { InputError, requireWhole } from "../util/errors.js";
import { isRecord } from "../util/json.js";
import { HIDDEN, looksSecret, registerSecret } from "../util/secrets.js";
import type { EndpointOptions } from "./endpoint.js";
import { defined } from "./loose-json.js";
import { providerNamed } from "./providers.js";

export interface ModelSettings {
  /** Which of OpenAI's APIs to speak. The default is Chat Completions, unless the model needs Responses. */
  api?: "chat" | "responses";
  /** In the provider's own words, such as "low" or "high". */
  reasoningEffort?: string;
  /** Tokens, for the providers that take a number instead of an effort. */
  thinkingBudget?: number;
  maxOutputTokens?: number;
  modelSeed?: number;
  /** Ollama's window, in tokens. The default is one that fits the request. */
  contextWindow?: number;
  /** Laid over the body of each request. */
  extraBody?: Record<string, unknown>;
  extraHeaders?: Record<string, string>;
  /** False leaves a call that the model wrote as text, or garbled, as it is. */
  repairCalls?: boolean;
}

export interface ModelOptions extends EndpointOptions, ModelSettings {
  model?: string;
  /** Null leaves it to the provider. The default is 0 wherever the provider takes one. */
  temperature?: number | null;
  maxRetries?: number;
  /** The most tools that the server takes, or 0 for any number. The default is what the provider is known to take. */
  maxTools?: number;
}

const RECORDED_NAMES = {
  api: "api",
  reasoningEffort: "reasoning_effort",
  thinkingBudget: "thinking_budget",
  maxOutputTokens: "max_output_tokens",
  modelSeed: "seed",
  contextWindow: "context_window",
  extraBody: "extra_body",
  extraHeaders: "extra_headers",
  repairCalls: "repair_calls",
} as const satisfies Record<keyof ModelSettings, keyof RecordedModelSettings>;

const NAMES = Object.keys(RECORDED_NAMES) as (keyof ModelSettings)[];
/** The harness writes these itself, and could not read the reply to others. */
const RESERVED_FIELDS = ["model", "messages", "input", "tools"];
const LEAST_THINKING_BUDGET = 1024;

/** Only the settings among these options, and only those that were chosen. */
export function settingsIn(options: ModelSettings): ModelSettings {
  const chosen: ModelSettings = Object.fromEntries(NAMES.map((name) => [name, options[name]]));
  return defined({ ...chosen, repairCalls: options.repairCalls === false ? false : undefined });
}

/** Undefined when nothing was chosen, so that such a run's hash stays what it always was. */
export function toRecorded(options: ModelSettings): RecordedModelSettings | undefined {
  const entries = Object.entries(settingsIn(options)).map(([name, value]) => [
    RECORDED_NAMES[name as keyof ModelSettings],
    isRecord(value) ? withSecretsHidden(value, name) : value,
  ]);
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

export function fromRecorded(recorded: RecordedModelSettings = {}): ModelSettings {
  return defined(Object.fromEntries(NAMES.map((name) => [name, recorded[RECORDED_NAMES[name]]])));
}

function withSecretsHidden(value: unknown, name: string): unknown {
  if (Array.isArray(value)) return value.map((item) => withSecretsHidden(item, name));
  if (isRecord(value))
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, withSecretsHidden(item, key)]));
  if (typeof value !== "string" || !looksSecret(name, value)) return value;
  registerSecret(value.replace(/^(Bearer|Basic) /i, ""));
  return HIDDEN;
}

/** Refuses settings that could not be sent, since a run would record what never applied. */
export function checkSettings(options: ModelOptions): void {
  checkValues(options);
  const { provider: name, api, thinkingBudget, maxOutputTokens, modelSeed, contextWindow } = options;
  const { apis, thinkingFields } = providerNamed(name);
  const spoken = api ?? apis[0];
  if (!apis.includes(spoken))
    throw new InputError(`${name} has no "${api}" API.`, "Leave the choice of API out.");
  if (modelSeed !== undefined && (spoken === "messages" || spoken === "responses"))
    throw new InputError(`The ${spoken} API of ${name} takes no seed.`, "Leave the model's seed out.");
  if (contextWindow !== undefined && name !== "ollama")
    throw new InputError("Only Ollama takes a context window with a request.", "Use the provider ollama.");
  if (thinkingBudget === undefined) return;
  if (spoken !== "messages" && !(spoken === "chat" && thinkingFields)) {
    throw new InputError(
      `${name} takes no thinking budget.`,
      "Give a reasoning effort, or the server's own field as an extra body.",
    );
  }
  if (spoken === "messages" && thinkingBudget < LEAST_THINKING_BUDGET)
    throw new InputError(
      `The thinking budget is ${thinkingBudget}.`,
      `Give at least ${LEAST_THINKING_BUDGET}.`,
    );
  if (thinkingBudget >= (maxOutputTokens ?? Infinity))
    throw new InputError("The thinking budget leaves no output tokens for an answer.", "Allow more of them.");
}

function checkValues(settings: ModelSettings): void {
  const { thinkingBudget, maxOutputTokens, modelSeed, contextWindow, extraBody = {}, extraHeaders } = settings;
  if (thinkingBudget !== undefined) requireWhole("thinkingBudget", thinkingBudget, 0);
  if (maxOutputTokens !== undefined) requireWhole("maxOutputTokens", maxOutputTokens, 1);
  if (modelSeed !== undefined) requireWhole("modelSeed", modelSeed, 0);
  if (contextWindow !== undefined) requireWhole("contextWindow", contextWindow, 1);
  const reserved = RESERVED_FIELDS.find((field) => field in extraBody);
  if (reserved) throw new InputError(`An extra body cannot set "${reserved}".`, "Leave that field out.");
  for (const [name, value] of Object.entries(extraHeaders ?? {})) {
    if (/^[\w!#$%&'*+.^`|~-]+$/.test(name) && /^[\t -~]*$/.test(value)) continue;
    throw new InputError("An extra header holds a character that HTTP forbids.", 'Write it as "Name: value".');
  }
}

/** Settings that come from a journal lack the secrets that it hid. */
export function requireSecrets({ extraBody, extraHeaders }: ModelSettings): void {
  for (const [flag, value] of Object.entries({ "--extra-body": extraBody, "--extra-header": extraHeaders })) {
    if (JSON.stringify(value ?? {}).includes(JSON.stringify(HIDDEN)))
      throw new InputError(`The run's ${flag} held a secret, which is not recorded.`, `Give ${flag} again.`);
  }
}
