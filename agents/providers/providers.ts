import { HarnessFault, InputError, suggest } from "../../formats/errors.js";
import { publicUrl, registerEnvironmentSecrets, registerSecret } from "../../formats/secrets.js";
import type { ChatModel, Completion, Endpoint } from "./chat-model.js";
import { DEFAULT_MAX_RETRIES, type RetryOptions, withRetries } from "./retry.js";

export interface ModelOptions {
  provider: string;
  model?: string;
  baseUrl?: string;
  apiKey?: string;
  /** Null leaves it to the provider. The default is 0 wherever the provider takes one. */
  temperature?: number | null;
  maxRetries?: number;
}

interface Provider {
  load(): Promise<{ connect(endpoint: Endpoint): Completion }>;
  defaultModel: string;
  defaultTemperature: number | null;
  keyVariable: string;
  urlVariables: string[];
  defaultUrl?: string;
  /** Whether the default address needs a key. A server elsewhere may need none. */
  needsKey: boolean;
  maxTools?: number;
  /** One of these must be set too. */
  scopeVariables?: string[];
}

const OPENAI_COMPATIBLE = { load: () => import("./openai.js"), defaultTemperature: 0, maxTools: 128 };

const PROVIDERS: Record<string, Provider> = {
  openai: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "gpt-4.1",
    keyVariable: "OPENAI_API_KEY",
    urlVariables: ["OPENAI_BASE_URL", "OPENAI_API_BASE"],
    defaultUrl: "https://api.openai.com/v1",
    needsKey: true,
  },
  anthropic: {
    load: () => import("./anthropic.js"),
    defaultModel: "claude-sonnet-5-5",
    defaultTemperature: null,
    keyVariable: "ANTHROPIC_API_KEY",
    urlVariables: ["ANTHROPIC_BASE_URL"],
    defaultUrl: "https://api.anthropic.com",
    needsKey: true,
  },
  ollama: {
    load: () => import("./ollama.js"),
    defaultModel: "llama3.1:8b",
    defaultTemperature: 0,
    keyVariable: "OLLAMA_API_KEY",
    urlVariables: ["OLLAMA_BASE_URL", "OLLAMA_HOST"],
    defaultUrl: "http://127.0.0.1:11434",
    needsKey: false,
  },
  litellm: {
    ...OPENAI_COMPATIBLE,
    defaultModel: "GCP/gemini-2.0-flash",
    keyVariable: "LITELLM_API_KEY",
    urlVariables: ["LITELLM_BASE_URL"],
    needsKey: false,
  },
  watsonx: {
    ...OPENAI_COMPATIBLE,
    load: () => import("./watsonx.js"),
    defaultModel: "openai/gpt-oss-120b",
    keyVariable: "WATSONX_APIKEY",
    urlVariables: ["WATSONX_URL"],
    defaultUrl: "https://us-south.ml.cloud.ibm.com",
    needsKey: true,
    scopeVariables: ["WATSONX_PROJECT_ID", "WATSONX_SPACE_ID"],
  },
  rits: {
    ...OPENAI_COMPATIBLE,
    load: () => import("./rits.js"),
    defaultModel: "llama-3-3-70b-instruct",
    keyVariable: "RITS_API_KEY",
    urlVariables: ["RITS_BASE_URL"],
    defaultUrl: "https://inference-3scale-apicast-production.apps.rits.fmaas.res.ibm.com",
    needsKey: true,
  },
};

export const KEY_VARIABLES: string[] = Object.values(PROVIDERS).map(({ keyVariable }) => keyVariable);

function providerNamed(name: string): Provider {
  if (Object.hasOwn(PROVIDERS, name)) return PROVIDERS[name] as Provider;
  const choices = suggest(name, Object.keys(PROVIDERS));
  throw new InputError(
    `There is no provider "${name}".`,
    `${choices} For any OpenAI-compatible server, use openai with --base-url.`,
  );
}

/** Where a provider is and how to retry it, from the options and then the environment. */
export function resolveEndpoint(options: ModelOptions): { endpoint: Endpoint; retry: RetryOptions } {
  const provider = providerNamed(options.provider);
  const { keyVariable, urlVariables, defaultUrl } = provider;
  const baseUrl = options.baseUrl ?? urlVariables.map((name) => process.env[name]).find(Boolean) ?? defaultUrl;
  if (!baseUrl) throw new InputError(`${options.provider} needs an address.`, `Set ${urlVariables[0]}.`);
  // OLLAMA_HOST is often a bare host, which its SDK completes.
  if (options.provider !== "ollama" && !(/^https?:\/\//.test(baseUrl) && URL.canParse(baseUrl))) {
    throw new InputError(`"${publicUrl(baseUrl)}" is not a URL.`, "Start it with http:// or https://.");
  }
  if (/\/\/[^/]*@/.test(baseUrl)) {
    throw new InputError("The base URL holds a user name or password.", `Put the key in ${keyVariable}.`);
  }
  const apiKey = (options.apiKey ?? process.env[keyVariable])?.trim() || undefined;
  if (!apiKey && provider.needsKey && (baseUrl === defaultUrl || provider.scopeVariables)) {
    throw new InputError(
      `${options.provider} needs a key.`,
      `Set ${keyVariable} in the environment or in .env.`,
    );
  }
  if (/[^ -~]/.test(apiKey ?? "")) {
    throw new InputError(`${keyVariable} holds a character that no key has.`, "Copy the key again.");
  }
  if (provider.scopeVariables?.every((name) => !process.env[name])) {
    throw new InputError(
      `${options.provider} needs to know whom to bill.`,
      `Set ${provider.scopeVariables.join(" or ")}.`,
    );
  }
  registerEnvironmentSecrets();
  registerSecret(options.apiKey);
  const temperature = options.temperature === undefined ? provider.defaultTemperature : options.temperature;
  return {
    endpoint: { model: options.model ?? provider.defaultModel, baseUrl, apiKey, temperature },
    retry: {
      server: `The ${options.provider} server at ${publicUrl(baseUrl)}`,
      keyAdvice: `Check ${keyVariable}.`,
      maxRetries: options.maxRetries ?? DEFAULT_MAX_RETRIES,
    },
  };
}

/** A provider's model. Only that provider's SDK is loaded. */
export async function createModel(options: ModelOptions): Promise<ChatModel> {
  const { endpoint, retry } = resolveEndpoint(options);
  const provider = providerNamed(options.provider);
  const complete = (await provider.load()).connect(endpoint);
  return {
    provider: options.provider,
    model: endpoint.model,
    temperature: endpoint.temperature,
    maxTools: provider.maxTools,
    complete: (request) =>
      withRetries(
        // The SDKs leave a listener on each signal that they are given, so each attempt gets its own.
        async () => {
          await request.pace?.();
          return complete({ ...request, signal: request.signal && AbortSignal.any([request.signal]) });
        },
        { ...retry, signal: request.signal },
      ),
  };
}

/** A model by name only, for a process that replays recorded replies or hands its tasks to workers. */
export function offlineModel({ provider, model, temperature }: ModelOptions): ChatModel {
  const { defaultModel, defaultTemperature, maxTools } = providerNamed(provider);
  const complete = (): Promise<never> =>
    Promise.reject(new HarnessFault("This process asks no model.", { fatal: true }));
  return {
    provider,
    model: model ?? defaultModel,
    temperature: temperature === undefined ? defaultTemperature : temperature,
    maxTools,
    complete,
  };
}
